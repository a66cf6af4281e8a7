"""The folder of skills, jobs and recordings: `NAME.skill` or `NAME.job.yaml`, beside `NAME/`."""

import contextlib
import re
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from sdsrm_core import Job, SdsrmError, Skill
from sdsrm_core.demos.folders import recordings_in
from sdsrm_core.job.reading import SUFFIX as JOB_SUFFIX
from sdsrm_core.job.stored_work import check_replaceable, own_drafts, own_skills, skill_users
from sdsrm_ros.node import SdsrmNode

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,99}(?<!\.skill)")
_NUMBERED = re.compile(r"demo_(\d{1,9})\.")
_SET_ASIDE = ".discarded"
_REMOVED = ".removed"  # No skill's name begins with a dot.
# s. Copying a folder gives its files new times, in any order.
_COPYING_TIME = 2.0


def check_name(name: str) -> str:
    """Refuse a name that could lead out of the folder, or clash with a skill's file."""
    if not _NAME.fullmatch(name):
        raise SdsrmError(
            f"{name[:120]!r} is not a skill name. Use up to 100 letters, digits, '_', '-' and '.', "
            "starting with a letter or a digit, and without the ending '.skill'."
        )
    return name


class Library:
    """Finds the files of a name. Every failure is an SdsrmError."""

    def __init__(self, node: SdsrmNode) -> None:
        self.folder = Path(node.setting("skills_dir")).expanduser().absolute()

    def skill_path(self, name: str) -> Path:
        return self.folder / f"{check_name(name)}.skill"

    def has_skill(self, name: str) -> bool:
        with self._explaining():
            return self.skill_path(name).exists()

    def job_path(self, name: str) -> Path:
        return self.folder / f"{check_name(name)}{JOB_SUFFIX}"

    def has_job(self, name: str) -> bool:
        with self._explaining():
            return self.job_path(name).is_file()

    def is_job(self, name: str) -> bool:
        """Whether the name stands for a job. If it has a skill too, the later file decides."""
        if not (self.has_job(name) and self.has_skill(name)):
            return self.has_job(name)
        with self._explaining():
            return self.job_path(name).stat().st_mtime >= self.skill_path(name).stat().st_mtime

    def load_job(self, name: str) -> Job:
        if not self.has_job(name):
            known = ", ".join(filter(self.has_job, self.names())) or "none"
            raise SdsrmError(
                f"The job {name!r} is unknown. Train it, or choose one in {self.folder}: {known}."
            )
        return Job.load(self.job_path(name))

    def load_either(self, name: str) -> Skill | Job:
        return self.load_job(name) if self.is_job(name) else self.load(name)

    def load(self, name: str) -> Skill:
        if self.has_job(name) and not self.has_skill(name):
            raise SdsrmError(f"{name!r} is a job, not a skill. Use run_job or plan_job.")
        if not self.has_skill(name):
            known = ", ".join(filter(self.has_skill, self.names())) or "none"
            raise SdsrmError(
                f"The skill {name!r} is unknown. Train it, or choose one in {self.folder}: {known}."
            )
        return Skill.load(self.skill_path(name))

    def names(self) -> list[str]:
        """Every name with a skill, a job or a recording, even one that was set aside, sorted."""
        with self._explaining():
            entries = list(self.folder.iterdir()) if self.folder.exists() else []
        stems = {entry.name.removesuffix(_suffix(entry)) for entry in entries}
        names = sorted(filter(_NAME.fullmatch, stems))
        return [n for n in names if self.has_skill(n) or self.has_job(n) or self.files(n)]

    def recordings(self, name: str) -> list[Path]:
        folder = self.folder / check_name(name)
        with self._explaining():
            return recordings_in(folder) if folder.is_dir() else []

    def set_aside_recordings(self, name: str) -> list[Path]:
        """The paths that they would have if they were taken back."""
        with self._explaining():
            found = (self.folder / check_name(name)).glob(f"[!.]*{_SET_ASIDE}")
            return sorted(path.with_suffix("") for path in found)

    def stored_as(self, recording: Path) -> Path:
        """The file of one of `files`, which has another name if it was set aside."""
        with self._explaining():
            return recording if recording.exists() else Path(f"{recording}{_SET_ASIDE}")

    def files(self, name: str) -> list[Path]:
        return self.recordings(name) + self.set_aside_recordings(name)

    def age_warnings(self, name: str, trained: Skill | Job) -> list[str]:
        warning = f"The {type(trained).__name__.lower()} {name!r} is older than its recordings."
        return [f"{warning} Train it again."] if self.is_outdated(name, trained) else []

    def is_outdated(self, name: str, trained: Skill | Job) -> bool:
        """Whether recordings were added, changed or set aside after training."""
        skills = trained.skills.values() if isinstance(trained, Job) else [trained]
        file = self.job_path(name) if isinstance(trained, Job) else self.skill_path(name)
        sources = [_file_name(demo.source) for skill in skills for demo in skill.demonstrations]

        def is_learned(path: Path) -> bool:
            return any(source.startswith(path.name) for source in sources)

        with self._explaining():
            latest = file.stat().st_mtime + _COPYING_TIME
            return any(map(is_learned, self.set_aside_recordings(name))) or any(
                # A file of another kind may have been skipped as no recording.
                (path.suffix == ".csv" and not is_learned(path)) or path.stat().st_mtime > latest
                for path in self.recordings(name)
            )

    def new_recording(self, name: str) -> Path:
        """A path in a folder that exists, numbered after all others, the discarded ones too."""
        folder = self.folder / check_name(name)
        self.refuse_step_of_job(name)
        with self._explaining():
            folder.mkdir(parents=True, exist_ok=True)
            matches = [_NUMBERED.match(entry.name) for entry in folder.iterdir()]
        last = max((int(match[1]) for match in matches if match), default=0)
        return folder / f"demo_{last + 1:03}.csv"

    def refuse_step_of_job(self, name: str) -> None:
        """Teaching under the name of a job's own skill would change where that job goes."""
        check_replaceable(self.skill_path(name), by_skill=True)

    def discard(self, recording: Path) -> Path:
        """Rename a recording so that it is not trained on. A slip of a finger can be undone."""
        return self._move(recording, Path(f"{recording}{_SET_ASIDE}"))

    def set_aside(self, name: str, file_name: str) -> Path:
        return self.discard(_find(self.recordings(name), file_name, f"{name!r} trains on"))

    def restore(self, name: str, file_name: str) -> Path:
        choices = self.set_aside_recordings(name)
        path = _find(choices, file_name.removesuffix(_SET_ASIDE), f"{name!r} has set aside")
        return self._move(Path(f"{path}{_SET_ASIDE}"), path)

    def rename(self, name: str, new_name: str) -> None:
        if self._entries(new_name):
            raise SdsrmError(f"The name {new_name!r} is in use. Choose another, or remove that.")
        entries = self._known_entries(name)
        self._move_all({each: self.folder / f"{new_name}{_suffix(each)}" for each in entries})

    def remove(self, name: str) -> Path:
        """Move a skill and its recordings out of sight, and give the folder that holds them."""
        entries, removed = self._known_entries(name), self.folder / _REMOVED
        entries += own_skills(self.job_path(name)) + own_drafts(self.job_path(name))
        with self._explaining():
            removed.mkdir(exist_ok=True)
            folder = Path(tempfile.mkdtemp(prefix=f"{name}-{time.strftime('%F')}-", dir=removed))
        self._move_all({entry: folder / entry.name for entry in entries})
        return folder

    def _entries(self, name: str) -> list[Path]:
        """The skill's file, the job's and the folder of recordings, as far as they exist."""
        paths = self.skill_path(name), self.job_path(name), self.folder / name
        with self._explaining():
            return [path for path in paths if path.exists()]

    def _known_entries(self, name: str) -> list[Path]:
        """The entries of a name that may be moved."""
        if not (entries := self._entries(name)):
            known = ", ".join(self.names()) or "none"
            raise SdsrmError(f"The skill {name!r} is unknown. Choose one of: {known}.")
        users = skill_users(self.folder).get(self.skill_path(name).resolve(), set())
        if jobs := sorted({job.name.removesuffix(JOB_SUFFIX) for job in users} - {name}):
            raise SdsrmError(f"The job {jobs[0]!r} uses {name!r}. Remove or edit that job first.")
        return entries

    def _move_all(self, targets: dict[Path, Path]) -> None:
        """Move all or none, so that a skill is never parted from its recordings."""
        with contextlib.ExitStack() as undo:
            for entry, target in targets.items():
                undo.callback(self._move, self._move(entry, target), entry)
            undo.pop_all()

    def _move(self, source: Path, target: Path) -> Path:
        with self._explaining():
            if not source.exists():
                raise SdsrmError(f"{source} is no longer there.")
            if target.exists():
                raise SdsrmError(f"{target} is in the way. Give it another name first.")
            return source.rename(target)

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise SdsrmError(
                f"{error.filename or self.folder}: {error.strerror}. "
                "Set skills_dir to a folder that is writable and has free space."
            ) from error


def _suffix(entry: Path) -> str:
    return next((each for each in (".skill", JOB_SUFFIX) if entry.name.endswith(each)), "")


def _file_name(source: str) -> str:
    """A source may end in a group of its file, as `takes.h5[data/demo_0]` does."""
    return Path(re.sub(r"(\.\w+)\[.*\]$", r"\1", source)).name


def _find(choices: list[Path], file_name: str, subject: str) -> Path:
    """Only a listed file is touched, so a name cannot lead out of the folder."""
    for path in choices:
        if path.name == file_name:
            return path
    listed = ", ".join(path.name for path in choices) or "none"
    raise SdsrmError(f"{subject} no recording {file_name[:120]!r}. Choose one of: {listed}.")
