"""The skill file: a NumPy archive of a JSON manifest and the cleaned demonstrations."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.demos.cleaning import check_size
from sdsrm_core.demos.demonstration import Demonstration, stiffnesses_of
from sdsrm_core.demos.stiffness import HALVES
from sdsrm_core.files import PathLike
from sdsrm_core.files.archive import ArchiveFormat
from sdsrm_core.files.size_limits import check_counts
from sdsrm_core.skill.options import DEFAULT_SETTINGS, TrainingOptions

SKILL_FILE = ArchiveFormat("skill", 2, "sdsrm train")
_SETTINGS_IN_1 = ("method", "stiffness", "max_linear_stiffness", "max_angular_stiffness")


class SkillData(NamedTuple):
    """All that a skill is fitted from. The demonstrations are cleaned, and have its frames."""

    demos: tuple[Demonstration, ...]
    options: TrainingOptions
    warnings: tuple[str, ...]


def write_skill(path: PathLike, contents: SkillData) -> None:
    settings = {
        name: value
        for name, value in dataclasses.asdict(contents.options).items()
        if name in _SETTINGS_IN_1 or value != DEFAULT_SETTINGS[name]
    }
    arrays = {}
    for index, demo in enumerate(contents.demos):
        table = np.column_stack([demo.times, demo.positions, demo.quaternions])
        arrays[f"demonstration_{index}"] = table
        arrays |= {f"{half.name}_{index}": each for half, each in stiffnesses_of(demo).items()}
    # Earlier releases can then still read a skill that uses nothing new.
    is_version_1 = (len(settings), len(arrays)) == (len(_SETTINGS_IN_1), len(contents.demos))
    manifest = {
        "version": 1 if is_version_1 else 2,
        "base_frame": contents.demos[0].base_frame,
        "tool_frame": contents.demos[0].tool_frame,
        "options": settings,
        "warnings": contents.warnings,
        "demonstrations": [{"source": demo.source, "notes": demo.notes} for demo in contents.demos],
    }
    SKILL_FILE.write(path, manifest, arrays)


def read_skill(path: PathLike) -> SkillData:
    manifest, members = SKILL_FILE.read(path)
    try:
        return _contents(manifest, members)
    except (KeyError, TypeError, ValueError) as error:
        raise SKILL_FILE.damaged(path, error) from error


def _contents(manifest: dict[str, Any], members: dict[str, Array]) -> SkillData:
    frames = _texts([manifest["base_frame"], manifest["tool_frame"]])
    entries, settings = manifest["demonstrations"], manifest["options"]
    options = TrainingOptions(**{name: settings[name] for name in _SETTINGS_IN_1} | settings)
    halves = [half.name for half in HALVES if f"{half.name}_0" in members]
    if bool(halves) != (options.stiffness == "recorded"):
        raise ValueError("its stiffness does not match its arrays")
    if not entries or len(members) != len(entries) * (1 + len(halves)):
        raise ValueError("its list of demonstrations does not match its arrays")
    demos = []
    for index, entry in enumerate(entries):
        table = finite_array("A demonstration", members[f"demonstration_{index}"])
        if table.ndim != 2 or table.shape[1] != 8:
            raise ValueError(f"a demonstration has shape {table.shape}")
        (source,), notes = _texts([entry["source"]]), _texts(entry["notes"])
        stiffnesses = {name: members[f"{name}_{index}"] for name in halves}
        demo = Demonstration(
            table[:, 0],
            table[:, 1:4],
            table[:, 4:],
            source,
            frames[0],
            frames[1],
            notes,
            **stiffnesses,
        )
        check_size(demo)
        if not np.allclose(demo.times, np.linspace(0.0, demo.duration, len(table))):
            raise ValueError("a demonstration is not evenly sampled")
        demos.append(demo)
    check_counts("It", sum(len(demo.times) for demo in demos), len(demos))
    return SkillData(tuple(demos), options, _texts(manifest["warnings"]))


def _texts(values: object) -> tuple[str, ...]:
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise TypeError("a name or a note is not text")
    return tuple(values)
