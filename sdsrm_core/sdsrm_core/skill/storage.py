"""The skill file: a NumPy archive of a JSON manifest and the cleaned demonstrations."""

import dataclasses
import json
from typing import Any, NamedTuple

import numpy as np

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.demos.cleaning import check_size
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike, write_atomically
from sdsrm_core.files.numpy_files import read_npz
from sdsrm_core.files.size_limits import check_counts
from sdsrm_core.skill.options import TrainingOptions

FORMAT_NAME = "sdsrm-skill"
FORMAT_VERSION = 2
_OPTIONS_SINCE_2 = ("approach", "departure")


class SkillData(NamedTuple):
    """All that a skill is fitted from. The demonstrations are cleaned, and have its frames."""

    demos: tuple[Demonstration, ...]
    options: TrainingOptions
    warnings: tuple[str, ...]


def write_skill(path: PathLike, contents: SkillData) -> None:
    options, version = dataclasses.asdict(contents.options), FORMAT_VERSION
    # Earlier releases can then still read a skill that uses nothing new.
    if not any(options[name] for name in _OPTIONS_SINCE_2):
        options, version = {k: v for k, v in options.items() if k not in _OPTIONS_SINCE_2}, 1
    manifest = {
        "format": FORMAT_NAME,
        "version": version,
        "base_frame": contents.demos[0].base_frame,
        "tool_frame": contents.demos[0].tool_frame,
        "options": options,
        "warnings": contents.warnings,
        "demonstrations": [{"source": demo.source, "notes": demo.notes} for demo in contents.demos],
    }
    members: dict[str, Any] = {
        f"demonstration_{index}": np.column_stack([demo.times, demo.positions, demo.quaternions])
        for index, demo in enumerate(contents.demos)
    }
    members["manifest"] = np.frombuffer(json.dumps(manifest).encode(), dtype=np.uint8)
    with write_atomically(path) as file:
        np.savez(file, **members)


def read_skill(path: PathLike) -> SkillData:
    members = read_npz(path, kind="a skill file")
    try:
        manifest = json.loads(members["manifest"].tobytes())
        is_skill, version = manifest["format"] == FORMAT_NAME, manifest["version"]
    except (KeyError, TypeError, ValueError, RecursionError):
        is_skill = False
    if not is_skill:
        raise SdsrmError(f"{path}: is not a skill file. Make one with `sdsrm train`.")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise SdsrmError(
            f"{path}: has format version {version}, which is newer than this release's "
            f"{FORMAT_VERSION}. Upgrade sdsrm-core to open it."
        )
    try:
        if version not in range(1, FORMAT_VERSION + 1):
            raise ValueError(f"there is no format version {version!r}")
        return _contents(manifest, members)
    except (KeyError, TypeError, ValueError) as error:
        raise damaged(path, error) from error


def damaged(path: PathLike, cause: Exception) -> SdsrmError:
    """The error for a skill file whose contents are not what `write_skill` writes."""
    reason = f"{cause} is missing" if isinstance(cause, KeyError) else str(cause).rstrip(".")
    return SdsrmError(
        f"{path}: the skill file is damaged ({reason}). Restore a copy, or train it again."
    )


def _contents(manifest: dict[str, Any], members: dict[str, Array]) -> SkillData:
    frames = _texts([manifest["base_frame"], manifest["tool_frame"]])
    entries = manifest["demonstrations"]
    if not entries or len(entries) != len(members) - 1:
        raise ValueError("its list of demonstrations does not match its arrays")
    demos = []
    for index, entry in enumerate(entries):
        table = finite_array("A demonstration", members[f"demonstration_{index}"])
        if table.ndim != 2 or table.shape[1] != 8:
            raise ValueError(f"a demonstration has shape {table.shape}")
        (source,), notes = _texts([entry["source"]]), _texts(entry["notes"])
        demo = Demonstration(
            table[:, 0], table[:, 1:4], table[:, 4:], source, frames[0], frames[1], notes
        )
        check_size(demo)
        if not np.allclose(demo.times, np.linspace(0.0, demo.duration, len(table))):
            raise ValueError("a demonstration is not evenly sampled")
        demos.append(demo)
    check_counts("It", sum(len(demo.times) for demo in demos), len(demos))
    return SkillData(
        tuple(demos), TrainingOptions(**manifest["options"]), _texts(manifest["warnings"])
    )


def _texts(values: object) -> tuple[str, ...]:
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise TypeError("a name or a note is not text")
    return tuple(values)
