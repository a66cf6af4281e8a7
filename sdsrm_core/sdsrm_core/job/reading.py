"""Reading a job file. It is plain YAML, so that runs no code."""

import os
from functools import cache
from pathlib import Path, PurePath
from typing import Any

from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike, read_yaml
from sdsrm_core.job.order import MAX_STEPS, NAME
from sdsrm_core.job.steps import KINDS, Step
from sdsrm_core.job.steps.step import LoadSkill, check_keys, free_name
from sdsrm_core.skill.skill import Skill

FORMAT_VERSION = 1
SUFFIX = ".job.yaml"


def read_steps(path: PathLike) -> list[Step]:
    entries, steps = read_entries(path), list[Step]()
    taken = [entry["name"] for entry in entries if isinstance(entry, dict) and "name" in entry]
    load = cache(lambda name: Skill.load(skill_file(Path(path).parent, name)))
    for number, entry in enumerate(entries, start=1):
        try:
            steps.append(_step(entry, taken, load))
        except SdsrmError as error:
            raise SdsrmError(f"{path}, step {number}: {error}") from error
        taken.append(steps[-1].name)
    return steps


def read_entries(path: PathLike) -> list[Any]:
    """The file's steps as YAML gives them, unchecked."""
    content = read_yaml(path)
    version = content.get("version") if isinstance(content, dict) else None
    if type(version) is int and version > FORMAT_VERSION:
        raise SdsrmError(
            f"{path}: has version {version}, which is newer than this release's "
            f"{FORMAT_VERSION}. Upgrade sdsrm-core to open it."
        )
    if not (
        type(version) is int
        and version == FORMAT_VERSION
        and isinstance(content.get("steps"), list)
        and len(content["steps"]) <= MAX_STEPS
    ):
        raise SdsrmError(
            f"{path}: is no job file. Give 'version: {FORMAT_VERSION}', and 'steps:' with a list "
            f"of at most {MAX_STEPS} under it."
        )
    check_keys(content, ("version", "steps"), "Put a note after a #. The keys are", f"{path}: ")
    return content["steps"]


def skill_file(folder: Path, name: str) -> Path:
    """The file of the skill `name`. Neither the name nor a link may lead out of `folder`."""
    file = folder / f"{name.removesuffix('.skill')}.skill"
    if (
        not name.isprintable()
        or PurePath(name).is_absolute()
        or not Path(os.path.realpath(file)).is_relative_to(os.path.realpath(folder))
    ):
        raise SdsrmError(f"The skill {name!r} lies outside the job's folder. Copy it in.")
    if not os.path.isfile(file):
        raise SdsrmError(f"The skill {name!r} is missing: there is no {file}. Train it or copy it.")
    return file


def _step(entry: Any, taken: list[Any], load: LoadSkill) -> Step:
    entry = {entry: None} if isinstance(entry, str) else entry
    keys = list(entry) if isinstance(entry, dict) else []
    if len(kinds := [KINDS[key] for key in keys if key in KINDS]) != 1:
        shown = ", ".join(str(key)[:40] for key in keys[:5]) if keys else type(entry).__name__
        problem = "is several steps in one" if kinds else "is an unknown step"
        raise SdsrmError(f"'{shown}' {problem}. Give each step one of: {', '.join(KINDS)}.")
    kind = kinds[0]
    value, options = entry[kind.KEY], {key: entry[key] for key in keys if key != kind.KEY}
    check_keys(options, ("name", *kind.OPTIONS), f"Beside '{kind.KEY}' may stand")
    under = value if isinstance(value, dict) else {kind.KEY: value}
    for key, each in [*options.items(), *under.items()]:
        _check_flat(key, each)
    fields, stem = kind.read(value, load), kind.default_name(value)
    options.setdefault("name", free_name(stem if NAME.fullmatch(stem) else kind.KEY, taken))
    return kind(**fields, **options)


def _check_flat(key: str, value: Any) -> None:
    """With YAML's aliases, a short nested list can be too large even to print."""
    items = value if isinstance(value, list) else [value]
    if any(isinstance(item, list | dict) for item in items):
        raise SdsrmError(f"'{key}' is nested too deeply. Give it a plain value.")
