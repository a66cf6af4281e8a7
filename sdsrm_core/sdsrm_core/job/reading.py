"""Reading a job file. It is plain YAML, so that runs no code."""

import os
import re
from functools import cache
from pathlib import Path, PurePath
from typing import Any

from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike, folder_lock
from sdsrm_core.job.order import MAX_STEPS, NAME, check_step
from sdsrm_core.job.steps import KINDS, Step
from sdsrm_core.job.steps.step import LoadSkill, free_name
from sdsrm_core.skill.skill import Skill
from sdsrm_core.typed import Anything, Integer, Items, check_keys, located, open_typed, read_keys

FORMAT_VERSION = 1
SUFFIX = ".job.yaml"
_KEYS = {
    "version": Integer(1, FORMAT_VERSION, required=True),
    "steps": Items(Anything(), required=True),
}


def read_steps(path: PathLike) -> list[Step]:
    """The job file and its skills are of one save, since saving waits for the lock."""
    folder, steps = Path(path).parent, list[Step]()
    load = cache(lambda name: Skill.load(skill_file(folder, name)))
    with folder_lock(folder, exclusive=False), open_typed(path) as content:
        version = content.get("version")
        with located(content, "version"):
            if type(version) is int and version > FORMAT_VERSION:
                raise SdsrmError(
                    f"It has version {version}, which is newer than this release's "
                    f"{FORMAT_VERSION}. Upgrade sdsrm-core to open it."
                )
        if not 0 < len(read_keys(content, _KEYS)["steps"]) <= MAX_STEPS:
            raise SdsrmError(f"A job needs a list of 1 to {MAX_STEPS} steps.")
        entries = content["steps"]
        taken = [entry.get("name") for entry in entries if isinstance(entry, dict)]
        for index, entry in enumerate(entries):
            with located(entries, index):
                step = _step(entry, taken, load)
                check_step(step, steps)
            steps.append(step)
            taken.append(step.name)
    return steps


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
    keys = entry if isinstance(entry, dict) else {}
    known = {"name", *KINDS, *(option for kind in KINDS.values() for option in kind.OPTIONS)}
    check_keys(keys, sorted(known))
    if len(kinds := [KINDS[key] for key in keys if key in KINDS]) != 1:
        problem = "This is several steps in one" if kinds else "This is no step"
        raise SdsrmError(f"{problem}. Give each step one of: {', '.join(KINDS)}.")
    kind = kinds[0]
    options = read_keys(entry, {"name": NAME, kind.KEY: Anything(), **kind.OPTIONS})
    value = options.pop(kind.KEY)
    with located(entry, kind.KEY):
        fields = kind.read(value, load)
    if options["name"] is None:
        stem = kind.default_name(value)
        options["name"] = free_name(stem if re.fullmatch(NAME.pattern, stem) else kind.KEY, taken)
    return kind(**fields, **options)
