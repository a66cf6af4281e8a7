"""Values as a person reads them, on a terminal and in the report alike."""

from collections.abc import Iterable
from unicodedata import category

from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.sim.figures import Figure


def printable(text: str) -> str:
    """`text`, with control characters and a file name's stray bytes spelled out."""
    return "".join(ascii(mark)[1:-1] if category(mark) in ("Cc", "Cs") else mark for mark in text)


def pose_text(pose: Pose) -> str:
    """The seven numbers, as the command line takes them."""
    return " ".join(f"{round(value, 4) + 0.0:.4f}" for value in pose_values(pose))


def counted(count: int, noun: str) -> str:
    """The count and its noun, in the plural where that is due."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def figure_rows(figures: Iterable[Figure]) -> list[tuple[str, str, str, str, str]]:
    """For each figure: its case if that is a new one, name, value, limit and verdict."""
    rows, last_case = [], ""
    for figure in figures:
        limit = verdict = ""
        if figure.limit is not None:
            limit, verdict = (
                f"at most {figure.shown(figure.limit)}",
                "ok" if figure.met else "MISSED",
            )
        case = "" if figure.case == last_case else figure.case
        rows.append((case, figure.name, figure.shown(figure.value), limit, verdict))
        last_case = figure.case
    return rows
