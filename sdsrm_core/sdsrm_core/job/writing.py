"""Writing a job file and its skills, without losing anything that is not the job's own."""

import contextlib
import itertools
import os
import re
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike, write_atomically, yaml_line
from sdsrm_core.job.reading import FORMAT_VERSION, SUFFIX, read_entries
from sdsrm_core.job.recorded_path import PART_NOTE
from sdsrm_core.job.steps import SkillStep, Step
from sdsrm_core.job.steps.step import free_name
from sdsrm_core.skill.storage import read_skill


def check_job_name(path: PathLike) -> str:
    """The NAME of a file NAME.job.yaml."""
    name = Path(path).name
    if not name.endswith(SUFFIX) or name == SUFFIX:
        raise SdsrmError(f"{path}: is no name for a job. Give one such as stack{SUFFIX}.")
    return name.removesuffix(SUFFIX)


def skills_used(path: PathLike) -> list[str]:
    """The names of the skills that the job file `path` uses, as far as that can be read."""
    values = []
    with contextlib.suppress(SdsrmError):
        steps = [entry for entry in read_entries(path) if isinstance(entry, dict)]
        values = [step.get(key) for step in steps for key in ("skill", "move_to")]
    return sorted({value.removesuffix(".skill") for value in values if isinstance(value, str)})


def own_skills(path: PathLike) -> list[Path]:
    """Of those, the files that training wrote with it. A skill that was taught alone is not."""
    numbered = re.compile(rf"{re.escape(check_job_name(path))}_\d+")
    names = filter(numbered.fullmatch, skills_used(path))
    return list(filter(is_part_of_job, (Path(path).with_name(f"{name}.skill") for name in names)))


def write_job(path: PathLike, steps: Sequence[Step]) -> None:
    """All is first written to a draft folder, so a full disk leaves the earlier job whole."""
    path = Path(path)
    files = _skill_files(path, steps)
    names = {skill: file.stem for skill, file in files.items()}
    lines = [yaml_line(_entry(step, names)) for step in steps]
    text = f"version: {FORMAT_VERSION}\nsteps:\n" + "".join(f"  - {line}" for line in lines)
    try:
        with tempfile.TemporaryDirectory(prefix=".", dir=path.parent) as drafts:
            for skill, file in files.items():
                skill.save(Path(drafts, file.name))
            with write_atomically(Path(drafts, path.name)) as draft:
                draft.write(text.encode())
            if path.is_file() and path.read_bytes() != text.encode():
                shutil.copyfile(
                    path, path.with_name(free_name(f"{path.name}.old", os.listdir(path.parent)))
                )
            for file in (*files.values(), path):
                os.replace(Path(drafts, file.name), file)
    except OSError as error:
        raise SdsrmError(
            f"{path}: cannot be written ({error.strerror}). "
            "Name a file in a folder that exists, is writable and has free space."
        ) from error


def is_part_of_job(file: Path) -> bool:
    """Whether the skill in `file` was cut from the recordings of a job."""
    try:
        return any(note.startswith(PART_NOTE) for note in read_skill(file).demos[0].notes)
    except SdsrmError:
        return False


def _skill_files(path: Path, steps: Sequence[Step]) -> dict[Any, Path]:
    """A file for each skill. A number that is in use by something else is passed over."""
    stem, own = check_job_name(path), own_skills(path)
    numbered = (path.with_name(f"{stem}_{number}.skill") for number in itertools.count(1))
    free = (
        file
        for file in numbered
        if file in own or not (os.path.lexists(file) or os.path.lexists(file.with_suffix("")))
    )
    skills = dict.fromkeys(step.skill for step in steps if isinstance(step, SkillStep))
    return dict(zip(skills, free, strict=False))


def _entry(step: Step, skill_names: dict[Any, str]) -> dict[str, Any]:
    """Options that have their default are left out."""
    entry = {"name": step.name, step.KEY: step.write(skill_names)}
    for option in step.OPTIONS:
        default = getattr(type(step), option)
        if (value := getattr(step, option)) != default:
            entry[option] = type(default)(value)  # YAML takes no NumPy number.
    return entry
