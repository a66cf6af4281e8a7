"""From paths to demonstrations."""

import csv
import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.recording import POSE_COLUMNS
from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike


def load_demos(
    paths: PathLike | Iterable[PathLike],
    *,
    rate: float | None = None,
    position_unit: str | None = None,
    quaternion_order: str | None = None,
    topic: str | None = None,
) -> list[Demonstration]:
    """Read the project's own CSV files. A folder means the recordings in it."""
    if any(option is not None for option in (rate, position_unit, quaternion_order, topic)):
        raise SdsrmError("The project's own CSV needs no options. Leave them out.")
    named = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    files = [file for p in named for file in (sorted(p.glob("*.csv")) if p.is_dir() else [p])]
    return [_read(file) for file in files]


def _read(path: Path) -> Demonstration:
    try:
        rows = list(csv.DictReader(path.read_text().split("\n")[:-1]))
        values = np.array([[float(row[name]) for name in POSE_COLUMNS] for row in rows])
        frames = rows[0].get("base_frame", ""), rows[0].get("tool_frame", "")
    except (OSError, ValueError, LookupError, TypeError) as error:
        raise SdsrmError(
            f"{path}: cannot be read ({error}). Give a CSV with {','.join(POSE_COLUMNS)}."
        ) from error
    return Demonstration(values[:, 0], values[:, 1:4], values[:, 4:], str(path), *frames)
