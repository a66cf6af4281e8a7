"""What a part is given, what it returns, and how that reads in Markdown."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Folders:
    """Where the public recordings are, if anywhere, and where figures go."""

    data: Path
    out: Path


@dataclass(frozen=True)
class Target:
    """A measured figure that must be at most `limit`."""

    name: str
    measured: float
    limit: float
    unit: str = ""

    @property
    def met(self) -> bool:
        return bool(self.measured <= self.limit)

    def cells(self) -> list[str]:
        measured, limit = (f"{x:.3g} {self.unit}".strip() for x in (self.measured, self.limit))
        return [self.name, measured, f"≤ {limit}", "met" if self.met else "**missed**"]


@dataclass
class Results:
    """Tables and sentences in `blocks`, the figures that have targets, and what could not run."""

    blocks: list[str] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)

    def has_data(self, folder: Path) -> bool:
        """Whether `folder` exists. If not, that is recorded as the reason for a skip."""
        if not folder.is_dir():
            self.skipped.append(f"{folder} is absent. Name the folder above it with DATA=.")
        return folder.is_dir()

    def markdown(self) -> str:
        blocks = list(self.blocks)
        if self.targets:
            rows = [target.cells() for target in self.targets]
            blocks.append(table(["Figure", "Measured", "Target", "Result"], rows))
        return "\n\n".join(blocks + [f"Skipped: {reason}" for reason in self.skipped]) + "\n"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
