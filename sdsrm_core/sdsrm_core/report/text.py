"""Values as a person reads them, on a terminal and in the report alike."""

import math
from collections.abc import Iterable
from itertools import groupby
from unicodedata import category

from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.sim.figures import Figure
from sdsrm_core.sim.scene import rotation_of

_DIRECTIONS = (("along -x", "along +x"), ("along -y", "along +y"), ("down", "up"))


def printable(text: str) -> str:
    """`text`, with control characters and a file name's stray bytes spelled out."""
    return "".join(ascii(mark)[1:-1] if category(mark) in ("Cc", "Cs") else mark for mark in text)


def pose_text(pose: Pose) -> str:
    """The seven numbers, as the command line takes them."""
    return " ".join(f"{round(value, 4) + 0.0:.4f}" for value in pose_values(pose))


def pose_in_words(pose: Pose) -> str:
    """Where the tool is and, to the nearest of the base's axes, where its z axis points."""
    x, y, z = (round(1e3 * value) for value in pose_values(pose)[:3])
    pointing = rotation_of(pose).apply([0.0, 0.0, 1.0])
    axis = int(abs(pointing).argmax())
    tilt = round(math.degrees(math.acos(min(abs(pointing[axis]), 1.0))))
    direction = _DIRECTIONS[axis][int(pointing[axis] > 0.0)]
    return f"x {x}, y {y}, z {z} mm, pointing {direction}{f' with a tilt of {tilt}°' * (tilt > 0)}"


def counted(count: int, noun: str) -> str:
    """The count and its noun, in the plural where that is due."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def figure_cells(figure: Figure) -> tuple[str, str, str, str]:
    """Its name, value, limit and verdict. The last two are empty if it has no limit."""
    if figure.limit is None:
        return figure.name, figure.shown(figure.value), "", ""
    limit, verdict = f"at most {figure.shown(figure.limit)}", "ok" if figure.met else "MISSED"
    return figure.name, figure.shown(figure.value), limit, verdict


def figure_rows(figures: Iterable[Figure]) -> list[tuple[str, ...]]:
    """The cells of each figure, after its case where that is a new one."""
    return [
        ("" if index else case, *figure_cells(figure))
        for case, group in groupby(figures, lambda figure: figure.case)
        for index, figure in enumerate(group)
    ]
