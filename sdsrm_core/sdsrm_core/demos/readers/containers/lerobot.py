"""A LeRobot data set: `data/chunk-*/*.parquet` has the rows, and `meta/info.json` their names."""

import json
from pathlib import Path

from sdsrm_core.files.file_errors import refuse_damage
from sdsrm_core.files.size_limits import check_file

_INFO = "meta/info.json"


def episode_files(folder: Path) -> list[Path]:
    """The Parquet files of the data set in `folder`. Empty if it is no such data set."""
    return list(folder.glob("data/*/*.parquet")) if (folder / _INFO).is_file() else []


def component_names(file: Path) -> dict[str, list[str]]:
    """The names of the entries of each list column, if `file` lies in a data set."""
    info = file.absolute().parent.parent.parent / _INFO
    if not info.is_file():
        return {}
    check_file(info)
    names = {}
    with refuse_damage(info, "the description of a LeRobot data set"):
        for column, feature in json.loads(info.read_bytes()).get("features", {}).items():
            listed = feature.get("names") or []
            if isinstance(listed, dict):  # Older data sets have {"motors": [...]}.
                listed = next(iter(listed.values()))
            names[column] = [str(name) for name in listed] if isinstance(listed, list) else []
    return names
