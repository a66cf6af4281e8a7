"""Taking arrays apart into columns, whichever way round they lie."""

import math
from collections import Counter
from typing import NamedTuple

from sdsrm_core.demos.readers.containers.contents import Column, Stored
from sdsrm_core.demos.readers.names import Name, parse_name
from sdsrm_core.demos.readers.pose_names import describes_pose, usual_widths

Columns = tuple[Column, ...]

# A pose or a flat matrix, perhaps after the time.
TABLE_WIDTHS = (7, 8, 16, 17)
_TABLE_ROWS = [(width,) for width in TABLE_WIDTHS]
_OTHER_WIDTHS = (3, 4, 6, 12)  # a position, a quaternion, a pose with angles, a 3x4 matrix
_MATRIX_SHAPES = ((4, 4), (3, 4), (3, 3))
_MAX_COMPONENTS = 256  # A wider array is an image or a point cloud.


class ColumnGroup(NamedTuple):
    """An array as a demonstration knows it: `position` has the columns `position[0]` and so on."""

    name: Name
    columns: Columns

    @property
    def shape(self) -> tuple[int, ...]:
        return self.columns[0].shape


def fields_of(arrays: list[tuple[str, Stored]]) -> list[ColumnGroup]:
    """The arrays that can be numbers or texts of each sample. Pictures cannot."""
    flat = [(name, array) for name, array in arrays if array.dtype.kind in "fiuSUMm"]
    tables = {name: a.shape for name, a in flat if len(a.shape) == 2 and not a.by_rows}
    # Arrays called x, y, z and so on are one column each, with a row for each demonstration.
    stacks = {shape for name, shape in tables.items() if parse_name(name).axis}
    stacks = stacks if describes_pose(tables) else set()
    last_lengths = Counter(array.shape[-1] for _, array in flat if array.shape)
    fields = []
    for text, array in flat:
        name = parse_name(text)
        if array.shape in stacks or array.dtype.kind in "SU":
            axes, rank = tuple(range(len(array.shape))), len(array.shape)
            rank -= array.shape[1:] == (1,)
        else:
            # Only if other arrays are as long is (3, 8) eight positions, and not three poses.
            is_table = array.shape[1:] in _TABLE_ROWS and last_lengths[array.shape[-1]] == 1
            axes, rank = _arrange(array, () if is_table else usual_widths(name))
        lengths = [array.shape[axis] for axis in axes]
        shape, width = tuple(lengths[:rank]), math.prod(lengths[rank:])
        if width == 1:
            fields.append(ColumnGroup(name, (Column(name, array, shape, axes),)))
        elif 1 < width <= _MAX_COMPONENTS and rank <= 2 and array.dtype.itemsize > 1:
            stem, unit = (name.key, f" [{name.unit}]") if name.unit and name.key else (text, "")
            names = (parse_name(f"{stem}[{index}]{unit}") for index in range(width))
            columns = (Column(part, array, shape, axes, index) for index, part in enumerate(names))
            fields.append(ColumnGroup(name, tuple(columns)))
    return fields


def fit(field: ColumnGroup, shape: tuple[int, ...]) -> Columns:
    """The field's columns, if it has a value for each of the samples `shape`. Else none."""
    array = field.columns[0].array
    if len(shape) == 2 and array.shape == shape:
        return (Column(field.name, array, shape, (0, 1)),)
    return field.columns if field.shape in (shape, shape[-1:]) else ()


def _arrange(array: Stored, named: tuple[int, ...]) -> tuple[tuple[int, ...], int]:
    """The axes in the order demonstrations, samples, components, and how many are no components.

    `named` are the widths that the array's name calls for, the usual one first.
    """
    shape, axes = array.shape, tuple(range(len(array.shape)))
    if array.by_rows or len(shape) < 2:
        return axes, min(len(shape), 1)
    if len(shape) == 2 and 1 in shape:
        is_row = shape[0] == 1 and shape[1] not in (*named, *TABLE_WIDTHS)
        return axes[::-1] if is_row else axes, 1
    if len(shape) > 2:
        if shape[-2:] == (4, 4) or (shape[-2:] in _MATRIX_SHAPES and shape[-1] not in named[:1]):
            return axes, len(shape) - 2
        is_paged = shape[:-1] in _MATRIX_SHAPES and shape[-1] not in TABLE_WIDTHS
        if is_paged and not {*named[:1]} & {*shape[1:]}:
            return (2, 0, 1), 1  # MATLAB's way
    components = _component_axis(shape, named)
    others = [axis for axis in axes if axis != components]
    if components != axes[-1] and len(others) == 2 and shape[others[0]] > 10 * shape[others[1]]:
        others.reverse()  # MATLAB puts the demonstrations last.
    return (*others, components), len(others)


def _component_axis(shape: tuple[int, ...], named: tuple[int, ...]) -> int:
    """An axis of a known width, or else the shorter of the last two."""
    last = len(shape) - 1
    for axes in ((last, last - 1), (0,)):
        for widths in (named, TABLE_WIDTHS):
            for axis in axes:
                if shape[axis] in widths:
                    return axis
    return last if shape[last] in _OTHER_WIDTHS or shape[last] <= shape[last - 1] else last - 1
