"""Columns that belong together, because their names differ only in an axis or a number."""

from collections import defaultdict
from collections.abc import Iterable

from sdsrm_core.demos.readers.names import Name


def by_stem(names: Iterable[Name]) -> dict[str, dict[str, int]]:
    """The column of each axis, by stem."""
    groups: dict[str, dict[str, int]] = defaultdict(dict)
    for column, name in enumerate(names):
        if name.axis:
            groups[name.stem][name.axis] = column
    if "w" in groups[""] and letters(groups["q"]) >= set("xyz"):
        groups["q"].setdefault("w", groups[""].pop("w"))
    others = (axes for stem, axes in groups.items() if stem not in ("f", "t"))
    if letters(groups["f"]) and any(letters(axes) == set("xyz") for axes in others):
        groups.pop("t", None)  # beside forces and another position, tx is a torque
    return groups


def letters(axes: dict[str, int]) -> set[str]:
    return set(axes) & set("xyzw")


def indexed(axes: dict[str, int], count: int) -> tuple[int, ...]:
    """The columns in order, if they are numbered from 0 or 1 and there are exactly `count`."""
    columns = {int(axis): column for axis, column in axes.items() if axis.isdecimal()}
    if len(columns) == count and sorted(columns) in ([*range(count)], [*range(1, count + 1)]):
        return tuple(columns[index] for index in sorted(columns))
    return ()


def grid(axes: dict[str, int], rows: int, columns: int) -> tuple[int, ...]:
    """The entries of a matrix, if they are numbered straight through, or by row and column."""
    for digits in ("0123", "1234"):
        cells = [row + column for row in digits[:rows] for column in digits[:columns]]
        if set(axes) == set(cells):
            return tuple(axes[cell] for cell in cells)
    return indexed(axes, rows * columns)
