"""The folder of skills and recordings: `NAME.skill` beside `NAME/demo_001.csv`, and so on."""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path

from sdsrm_core import SdsrmError, Skill
from sdsrm_ros.node import SdsrmNode

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,99}(?<!\.skill)")
_NUMBERED = re.compile(r"demo_(\d{1,9})\.")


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
        folder = node.setting("skills_dir", "~/.sdsrm/skills", "Holds skills and recordings.")
        if not folder:
            raise SdsrmError("skills_dir is empty. Name a folder, or leave the parameter out.")
        self.folder = Path(folder).expanduser().absolute()

    def skill_path(self, name: str) -> Path:
        return self.folder / f"{check_name(name)}.skill"

    def has_skill(self, name: str) -> bool:
        with self._explaining():
            return self.skill_path(name).exists()

    def load(self, name: str) -> Skill:
        if not self.has_skill(name):
            known = ", ".join(filter(self.has_skill, self.names())) or "none"
            raise SdsrmError(
                f"The skill {name!r} is unknown. Train it, or choose one in {self.folder}: {known}."
            )
        return Skill.load(self.skill_path(name))

    def names(self) -> list[str]:
        """Every name that has a skill or a recording, sorted."""
        with self._explaining():
            entries = list(self.folder.iterdir()) if self.folder.exists() else []
        names = filter(_NAME.fullmatch, {entry.name.removesuffix(".skill") for entry in entries})
        return sorted(name for name in names if self.has_skill(name) or self.recordings(name))

    def recordings(self, name: str) -> list[Path]:
        with self._explaining():
            return sorted((self.folder / check_name(name)).glob("[!.]*.csv"))

    def new_recording(self, name: str) -> Path:
        """A path in a folder that exists, numbered after all others, the discarded ones too."""
        folder = self.folder / check_name(name)
        with self._explaining():
            folder.mkdir(parents=True, exist_ok=True)
            matches = [_NUMBERED.match(entry.name) for entry in folder.iterdir()]
        last = max((int(match[1]) for match in matches if match), default=0)
        return folder / f"demo_{last + 1:03}.csv"

    def discard(self, recording: Path) -> Path:
        """Rename a recording so that it is not trained on. A slip of a finger can be undone."""
        with self._explaining():
            return recording.rename(f"{recording}.discarded")

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise SdsrmError(
                f"{error.filename or self.folder}: {error.strerror}. "
                "Set skills_dir to a folder that is writable and has free space."
            ) from error
