"""Saving a job whole or not at all, without replacing anything that is not the job's own."""

import itertools
import os
import secrets
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike, folder_lock, sync_folder, unwritable, write_atomically
from sdsrm_core.job.reading import FORMAT_VERSION, SUFFIX
from sdsrm_core.job.steps import SkillStep, Step
from sdsrm_core.job.steps.step import free_name
from sdsrm_core.job.stored_work import DRAFT_PREFIX, own_skills, skill_users
from sdsrm_core.skill.skill import Skill
from sdsrm_core.typed.scalars import meaning


class _Dumper(yaml.SafeDumper):
    """Quotes a name, such as 1e3, that our reader would take for a number."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        tag = super().resolve(kind, value, implicit)
        is_number = tag == self.DEFAULT_SCALAR_TAG and implicit[0] and meaning(value) != value
        return "tag:yaml.org,2002:float" if is_number else tag


def check_job_name(path: PathLike) -> str:
    """The NAME of a file NAME.job.yaml."""
    name = Path(path).name
    if not name.endswith(SUFFIX) or name == SUFFIX:
        raise SdsrmError(f"{path}: is no name for a job. Give one such as stack{SUFFIX}.")
    return name.removesuffix(SUFFIX)


def write_job(path: PathLike, steps: Sequence[Step]) -> None:
    """A process may die at any moment, and the job file then names skills of one save only."""
    path = Path(path)
    check_job_name(path)
    draft = path.with_name(DRAFT_PREFIX + secrets.token_hex(8))
    try:
        with folder_lock(path.parent, exclusive=True):
            try:
                _replace_job(path, steps, draft)
            finally:
                _remove_unused_drafts(path.parent)
    except OSError as error:
        raise unwritable(path, error) from error


def _replace_job(path: Path, steps: Sequence[Step], draft: Path) -> None:
    """Several files cannot be replaced at once, but the job file can.

    So it first switches to the new skills in the folder `draft`. Then nothing uses the earlier
    skills, and copies take their place. Last, it switches to those. All is written before the first
    switch, so a full disk changes nothing.
    """
    files = _skill_files(path, steps)
    text = _text(steps, {skill: file.stem for skill, file in files.items()})
    interim = _text(steps, {skill: f"{draft.name}/{file.stem}" for skill, file in files.items()})
    draft.mkdir()
    for skill, file in files.items():
        skill.save(draft / file.name)
        skill.save(draft / f"{file.name}.copy")
    for name, content in (("interim", interim), ("final", text)):
        with write_atomically(draft / name) as stream:
            stream.write(content)
    if path.is_file() and path.read_bytes() != text:
        kept = free_name(f"{path.name}.old", set(os.listdir(path.parent)))
        shutil.copyfile(path, path.with_name(kept))
    copies = {draft / f"{file.name}.copy": file for file in files.values()}
    for stage in ({draft / "interim": path}, copies, {draft / "final": path}):
        for source, target in stage.items():
            os.replace(source, target)
        sync_folder(path.parent)  # A power cut must not reorder the stages.


def _remove_unused_drafts(folder: Path) -> None:
    """Also those of a saver that was killed."""
    used = {file.parent.name for file in skill_users(folder)}
    for draft in folder.glob(f"{DRAFT_PREFIX}*"):
        if draft.name not in used:
            shutil.rmtree(draft, ignore_errors=True)


def _skill_files(path: Path, steps: Sequence[Step]) -> dict[Skill, Path]:
    """A file for each skill. A number that anything else has, or that a job names, is skipped."""
    stem, own, used = check_job_name(path), own_skills(path), skill_users(path.parent)
    numbered = (path.with_name(f"{stem}_{number}.skill") for number in itertools.count(1))

    def is_free(file: Path) -> bool:
        if os.path.lexists(file):
            return file in own
        others = used.get(file.resolve(), set()) - {path.parent.resolve() / path.name}
        return not (others or os.path.lexists(file.with_suffix("")))

    skills = dict.fromkeys(step.skill for step in steps if isinstance(step, SkillStep))
    return dict(zip(skills, filter(is_free, numbered), strict=False))


def _text(steps: Sequence[Step], skill_names: dict[Skill, str]) -> bytes:
    style: dict[str, Any] = {"default_flow_style": True, "sort_keys": False, "width": 1000}
    lines = [f"  - {yaml.dump(_entry(s, skill_names), Dumper=_Dumper, **style)}" for s in steps]
    return "".join([f"version: {FORMAT_VERSION}\nsteps:\n", *lines]).encode()


def _entry(step: Step, skill_names: dict[Any, str]) -> dict[str, Any]:
    """Options that have their default are left out."""
    entry = {"name": step.name, step.KEY: step.write(skill_names)}
    for option, field in step.OPTIONS.items():
        if (value := field.read(option, getattr(step, option))) != field.default:
            entry[option] = value
    return entry
