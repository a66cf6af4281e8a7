"""What every container gives: named arrays, which are read only when they are needed."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdsrm_core.demos.readers.names import Name, listed
from sdsrm_core.files.file_errors import refuse_damage
from sdsrm_core.files.size_limits import check_counts, check_unpacked

Values = NDArray[Any]

PEEKED_ROWS = 1000  # Enough to judge what a column holds: a second of the fastest loggers.


@dataclass(frozen=True, eq=False)
class Stored:
    """One array of a file.

    Attributes:
        name: Its path, with "/" between groups. Empty if the file is one unnamed array.
        by_rows: Whether the format puts the samples along the first axis.
        label: What notes call it, where the container made up the name.
        is_split: Whether its columns are also listed as arrays, under names that the file gives.
    """

    name: str
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    read: Callable[[], Values]
    by_rows: bool = False
    label: str = ""
    is_split: bool = False

    @classmethod
    def of(cls, name: str, values: Values, by_rows: bool = False, label: str = "") -> "Stored":
        """An array that is in memory already."""
        return cls(name, values.shape, values.dtype, lambda: values, by_rows, label)

    def fields(self, read: Callable[[], Values]) -> list["Stored"]:
        """An array for each field, if this one has records, which `read` gives."""
        arrays = []
        for name in self.dtype.names or ():
            kind = self.dtype[name]

            def read_field(name: str = name) -> Values:
                return read()[name]

            path, shape = f"{self.name} {name}".strip(), self.shape + kind.shape
            arrays += Stored(path, shape, kind.base, read_field).fields(read_field)
        return arrays or [self]


@dataclass(frozen=True, eq=False)
class Column:
    """One number for each sample: a whole array, or the component `index` of one.

    Attributes:
        shape: (samples,), or (demonstrations, samples) in a stack.
        axes: The array's axes in that order, and then those of its components.
    """

    name: Name
    array: Stored
    shape: tuple[int, ...]
    axes: tuple[int, ...]
    index: int | None = None

    def pick(self, values: Values) -> Values:
        """This column of the array's `values`."""
        ordered = values.transpose(self.axes)
        if self.index is None:
            return ordered.reshape(self.shape)
        place: Any = np.unravel_index(self.index, ordered.shape[len(self.shape) :])
        return ordered[(..., *place)]


class Request(NamedTuple):
    """The columns to read. Only text needs to know what each is for."""

    pose: Sequence[Column]
    times: Sequence[Column] = ()
    texts: Sequence[Column] = ()
    optional: Sequence[Column] = ()  # A pose is good without these, so their cells may be empty.


@dataclass
class ColumnValues:
    """The `values` of each requested column, and in a text file the line of each sample."""

    values: dict[Column, Values]
    lines: NDArray[np.int64] | None = None
    in_seconds: set[Column] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)


class Contents:
    """The arrays of an open file. The size limits are checked here, before each is read.

    Attributes:
        notes: What the container did, or passed over.
        has_groups: Whether a "/" in a name sets groups apart.
        assumed_order: The order of an unnamed quaternion, if the file looks like a known format.
    """

    has_groups = True
    assumed_order = ""

    def __init__(self, path: Path, arrays: Iterable[Stored], notes: Iterable[str] = ()) -> None:
        self.path, self.notes = path, list(notes)
        self._loaded: dict[Stored, Values] = {}
        self._bytes = 0
        self.arrays = [
            part
            for array in arrays
            for part in array.fields(lambda a=array: self.load(a))  # type: ignore[misc]
        ]

    def load(self, array: Stored) -> Values:
        """The values of a whole array."""
        if array not in self._loaded:
            self._bytes += math.prod(array.shape) * array.dtype.itemsize
            check_unpacked(self.path, self._bytes, self.path.stat().st_size)
            with refuse_damage(self.path, "what its name says"):
                self._loaded[array] = np.asarray(array.read()).reshape(array.shape)
        return self._loaded[array]

    def read(self, request: Request) -> ColumnValues:
        """All the values of the requested columns."""
        shape = request.pose[0].shape
        check_counts(self.path, math.prod(shape), math.prod(shape[:-1]))
        return ColumnValues({c: c.pick(self.load(c.array)) for columns in request for c in columns})

    def peek(self, columns: Sequence[Column]) -> Values:
        """Enough rows (rows, columns) to judge what numeric columns of one shape hold."""
        check_counts(self.path, math.prod(columns[0].shape))
        values = [column.pick(self.load(column.array)).ravel()[:PEEKED_ROWS] for column in columns]
        return np.column_stack(values).astype(np.float64)

    def describe(self, maximum: int = 30) -> list[str]:
        """A line for each array."""
        lines = [
            f"{listed([array.name]) if array.name else 'an array'} {_kind(array)}{array.shape}"
            for array in self.arrays[:maximum]
        ]
        return lines + [f"{len(self.arrays) - maximum} more"] * (len(self.arrays) > maximum)


def _kind(array: Stored) -> str:
    if array.dtype.kind in "SU":
        return "of text "
    return "" if array.dtype.kind in "fiu" else f"of {array.dtype.name} "


def as_texts(values: Values) -> list[str]:
    """The texts in an array. Numbers give none."""
    texts = values.ravel().tolist() if values.dtype.kind in "SUO" else []
    return [t.decode(errors="replace") if isinstance(t, bytes) else _text(t) for t in texts]


def _text(value: object) -> str:
    return "" if value is None else str(value)
