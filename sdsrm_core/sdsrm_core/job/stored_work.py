"""Which jobs use which skills, and what a command's output must never replace."""

import contextlib
import os
import re
from collections import defaultdict
from pathlib import Path

from sdsrm_core.demos.loading import SUFFIXES, read_recordings
from sdsrm_core.demos.readers.advice import UnsettledError
from sdsrm_core.demos.readers.options import Options
from sdsrm_core.demos.recording import POSE_COLUMNS
from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike
from sdsrm_core.job.reading import SUFFIX
from sdsrm_core.job.recorded_path import PART_NOTE
from sdsrm_core.skill.storage import read_skill
from sdsrm_core.typed import open_typed
from sdsrm_core.typed.document import MAX_BYTES

DRAFT_PREFIX = ".saving-job-"
# A table that a command wrote begins so. It can be written again, unlike a recording.
_OUTPUT_HEADER = ",".join([*POSE_COLUMNS, "progress", "linear_stiffness_xx"]).encode()


def check_replaceable(path: PathLike, by_skill: bool = False) -> None:
    """Refuse an output that would replace stored work. `by_skill` if it is a skill itself.

    Training a skill under its own name plainly asks to replace it, unless it is a part of a job.
    """
    file = Path(os.path.realpath(path))
    if not (os.path.isfile(file) and os.path.getsize(file)):
        return
    if by_skill and (jobs := skill_users(file.parent).get(file)) and is_part_of_job(file):
        problem = f"is a step of the job {min(jobs).name.removesuffix(SUFFIX)!r}"
    elif file.name.endswith(SUFFIX):
        problem = "is a job"
    elif file.suffix == ".skill" or _skill_notes(file) is not None:
        problem = "" if by_skill else "is a skill"
    else:
        problem = "looks like a recording" if _is_recording(file) else ""
    if problem:
        raise SdsrmError(f"{path}: {problem}, and would be overwritten. Choose another name.")


def skill_users(folder: Path) -> dict[Path, set[Path]]:
    """By a skill's real path, the job files that name it. A job may use a folder below its own."""
    users = defaultdict(set)
    for above in (folder.resolve(), *folder.resolve().parents):
        with contextlib.suppress(OSError):
            for job in above.glob(f"*{SUFFIX}"):
                for name in _skill_names(job):
                    users[Path(os.path.realpath(above / f"{name}.skill"))].add(job)
    return dict(users)


def own_skills(job: Path) -> list[Path]:
    """The files that training wrote with `job`, and that no other job uses."""
    # After a save that was cut short, it names the drafts of these files.
    stem = re.escape(job.name.removesuffix(SUFFIX))
    numbered = re.compile(rf"(?:{re.escape(DRAFT_PREFIX)}\w+/)?({stem}_\d+)")
    matches = filter(None, map(numbered.fullmatch, _skill_names(job)))
    files = sorted({job.with_name(f"{match[1]}.skill") for match in matches})
    users, itself = skill_users(job.parent), {job.parent.resolve() / job.name}
    return [f for f in files if is_part_of_job(f) and users.get(f.resolve(), itself) == itself]


def own_drafts(job: Path) -> list[Path]:
    """The folder that has the skills of `job` after a save that was cut short, if there is one."""
    users, itself = skill_users(job.parent), {job.parent.resolve() / job.name}
    folders = {file.parent for file, jobs in users.items() if jobs == itself}
    return [folder for folder in folders if folder.name.startswith(DRAFT_PREFIX)]


def is_part_of_job(file: Path) -> bool:
    """Whether the skill in `file` was cut from the recordings of a job."""
    return any(note.startswith(PART_NOTE) for note in _skill_notes(file) or ())


def _skill_names(job: Path) -> set[str]:
    """A job with a mistake in it still uses its skills, so its steps are not checked."""
    try:
        with open_typed(job) as content:
            entries = content.get("steps")
            if not isinstance(entries, list):
                raise SdsrmError("It has no steps.")
            steps = [entry for entry in entries if isinstance(entry, dict)]
            names = [step.get(key) for step in steps for key in ("skill", "move_to")]
    except SdsrmError:
        names = []
        with contextlib.suppress(OSError), open(job, errors="replace") as file:
            names = re.findall(r"(?:skill|move_to): *['\"]?([\w./-]+)", file.read(MAX_BYTES))
    return {n.removesuffix(".skill") for n in names if isinstance(n, str) and n.isprintable()}


def _skill_notes(file: Path) -> tuple[str, ...] | None:
    """Those of its first demonstration. None if `file` is no skill."""
    try:
        return read_skill(file).demos[0].notes
    except SdsrmError:
        return None


def _is_recording(file: Path) -> bool:
    """By its suffix, so that a damaged one counts too. Text may have any suffix, and is tried."""
    with contextlib.suppress(OSError), open(file, "rb") as stream:
        if stream.read(len(_OUTPUT_HEADER)) == _OUTPUT_HEADER:
            return False
    if file.name.lower().removesuffix(".discarded").endswith((*SUFFIXES, ".zstd")):
        return True
    try:
        return bool(read_recordings(file, Options()).demos)
    except SdsrmError as error:
        return isinstance(error, UnsettledError)
