"""Delimited text. Each named column is an array, and a table without names is one array."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import NoReturn

import numpy as np

from sdsrm_core.demos.readers.containers.contents import (
    PEEKED_ROWS,
    Column,
    ColumnValues,
    Contents,
    Request,
    Stored,
    Values,
)
from sdsrm_core.demos.readers.containers.text_cells import value_of
from sdsrm_core.demos.readers.containers.text_header import read_header
from sdsrm_core.demos.readers.containers.text_lines import (
    COMMENT,
    check_text,
    raw_lines,
    split_line,
    without_padding,
)
from sdsrm_core.demos.readers.containers.text_rows import Table, Wanted
from sdsrm_core.demos.readers.names import listed


@contextmanager
def open_text(path: Path) -> Iterator[Contents]:
    encoding, line_count = check_text(path)
    with open(path, encoding=encoding, errors="replace") as file:
        yield _Text(path, file, line_count)


class _Text(Contents):
    """Reads all the requested columns in one pass. Until then, the count of rows is an estimate."""

    has_groups = False

    def __init__(self, path: Path, file: io.TextIOWrapper, line_count: int) -> None:
        self._file = file
        self._header = header = read_header(str(path), without_padding(str(path), raw_lines(file)))
        self._peeked: list[list[str]] = []
        self.assumed_order = header.assumed_order
        rows, dtype = max(line_count - header.lines_above, 2), np.dtype(float)
        if any(header.headings):
            arrays = [Stored(name.strip(), (rows,), dtype, _unused) for name in header.headings]
        else:
            arrays = [Stored("", (rows, len(header.headings)), dtype, _unused, by_rows=True)]
        super().__init__(path, arrays, header.notes)
        self._places = {array: place for place, array in enumerate(self.arrays)}

    def read(self, request: Request) -> ColumnValues:
        wanted = Wanted(*([self._place(column) for column in part] for part in request))
        table = Table(str(self.path), self._header, wanted)
        cells, lines = table.read(self._rows())
        values = {column: cells[self._place(column)] for part in request for column in part}
        dated = {column for column in request.times if self._place(column) in table.parser.dates}
        return ColumnValues(values, lines, dated, table.notes)

    def peek(self, columns: Sequence[Column]) -> Values:
        if not self._peeked:
            lines = without_padding(str(self.path), islice(self._rows(), PEEKED_ROWS))
            rows = (line.replace("\u2212", "-") for line in lines if not COMMENT.match(line))
            self._peeked = [split_line(line, self._header.delimiter) for line in rows]
        places = [self._place(column) for column in columns]
        values = [
            [value_of(row[p]) for p in places] for row in self._peeked if len(row) > max(places)
        ]
        return np.reshape(values, (-1, len(places)))

    def describe(self, maximum: int = 30) -> list[str]:
        names, rows = self._header.headings, self.arrays[0].shape[0]
        if any(names):
            return [
                f"about {rows} rows of the columns {listed([*map(str.strip, names)], 4 * maximum)}"
            ]
        return [f"about {rows} rows of {len(names)} unnamed columns"]

    def _place(self, column: Column) -> int:
        return self._places[column.array] if column.index is None else column.index

    def _rows(self) -> Iterator[str]:
        self._file.seek(0)
        lines = raw_lines(self._file)
        for _ in islice(without_padding(str(self.path), lines), self._header.lines_above):
            pass
        return lines


def _unused() -> NoReturn:
    raise NotImplementedError("Text is read by rows.")
