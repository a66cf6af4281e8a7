"""Reading delimited text, a block of rows at a time, so that memory stays near the result's."""

import csv
import math
import re
from collections import deque
from collections.abc import Sequence
from itertools import chain
from operator import itemgetter
from pathlib import Path

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.file_errors import unreadable
from sdsrm_core.demos.readers.layout import Layout
from sdsrm_core.demos.readers.text_cells import CellParser
from sdsrm_core.demos.readers.text_header import Header, read_header
from sdsrm_core.demos.readers.text_lines import Rows, open_text, read_lines
from sdsrm_core.demos.readers.track import Track
from sdsrm_core.demos.size_limits import check_counts
from sdsrm_core.errors import SdsrmError

BLOCK_ROWS = 512
RECENT_ROWS = 10
# A number that is cut after this many decimals is as good as whole.
ENOUGH_DECIMALS = 7


def read_text(path: Path, topic: str | None) -> Track:
    """The one demonstration in a text file."""
    source = str(path)
    try:
        with open_text(path) as file:
            lines = read_lines(file)
            header = read_header(source, lines)
            table = _Table(source, header, topic)
            rows = Rows(chain([header.first_row], lines), header.delimiter, header.lines_above)
            try:
                table.read(rows)
            except csv.Error as error:
                raise SdsrmError(
                    f"{source}, line {rows.line}: cannot be split into cells ({error}). "
                    "Look for an unmatched quotation mark in or above this line."
                ) from error
    except OSError as error:
        raise unreadable(path, error) from error
    return table.track()


class _Table:
    """Collects the needed cells of each row, and converts them when a block is full."""

    def __init__(self, source: str, header: Header, topic: str | None) -> None:
        self._source, self._header = source, header
        self._layout = layout = Layout(source, header.headings, topic)
        self._parser = CellParser(source, header.headings)
        self._width = max(column for column, name in enumerate(header.headings) if name.strip()) + 1
        self._columns = [*layout.pose.columns, *layout.time_columns, *layout.frame_columns]
        self._numbers: dict[int, list[Array]] = {
            column: [np.empty(0)] for column in (*layout.pose.columns, *layout.time_columns)
        }
        self._frames: dict[int, set[str]] = {column: set() for column in layout.frame_columns}
        self._lines = [np.empty(0, np.int64)]
        self._recent: deque[tuple[str, ...]] = deque(maxlen=RECENT_ROWS)
        self._notes = list(header.notes)
        self._samples = 0

    def read(self, rows: Rows) -> None:
        pick, pose = itemgetter(*self._columns), itemgetter(*self._layout.pose.columns)
        width, first = self._width, self._columns[0]
        block: list[tuple[str, ...]] = []
        lines: list[int] = []
        short: tuple[int, int] | None = None
        without_pose = 0
        for cells in rows:
            if len(cells) != width or short or not cells[first]:
                if _is_blank(cells):
                    continue
                if short or not _is_blank(cells[len(self._header.headings) :]):
                    raise self._wrong_width(*(short or (rows.line, len(cells))))
                if len(cells) < width:
                    short = rows.line, len(cells)  # forgiven if it is the last row
                    continue
                if _is_blank(pose(cells)):
                    without_pose += 1
                    continue
            block.append(pick(cells))
            lines.append(rows.line)
            if len(block) == BLOCK_ROWS:
                self._convert(block, lines)
                block, lines = [], []
        self._convert(block, lines)
        if without_pose:
            self._notes.append(f"skipped {without_pose} rows that hold no pose")
        if short and not _is_blank(rows.unfinished):
            raise self._wrong_width(*short)
        if short:
            self._notes.append(f"dropped line {short[0]}, the last, which is cut off")
        elif not _is_blank(rows.unfinished):
            self._finish(rows.unfinished, rows.line)

    def track(self) -> Track:
        numbers = {column: np.concatenate(blocks) for column, blocks in self._numbers.items()}
        for column in self._parser.dates:
            numbers[column] = self._parser.across_midnight(column, numbers[column])
        lines = np.concatenate(self._lines)
        track = self._layout.track(self._source, numbers, self._frames, lines, self._parser.dates)
        track.usual_order = self._header.usual_order
        if "," in self._parser.marks:
            self._notes.append("read commas as decimal marks")
        track.notes[:0] = self._notes
        return track

    def _convert(self, block: list[tuple[str, ...]], lines: list[int]) -> None:
        if not block:
            return
        self._samples += len(block)
        check_counts(self._source, self._samples)
        for column, cells in zip(self._columns, zip(*block, strict=True), strict=True):
            if column in self._frames:
                if len(self._frames[column]) < BLOCK_ROWS:  # enough to show that it changes
                    self._frames[column].update(cells)
            elif column in self._layout.time_columns:
                self._numbers[column].append(self._parser.stamps(column, cells, lines))
            else:
                self._numbers[column].append(self._parser.numbers(column, cells, lines))
        self._lines.append(np.array(lines, np.int64))
        self._recent.extend(block[-RECENT_ROWS:])

    def _finish(self, cells: list[str], line: int) -> None:
        """Keep a last line that has no line end only if there is evidence that it is whole."""
        if not _is_blank(cells[len(self._header.headings) :]):
            raise self._wrong_width(line, len(cells))
        if len(cells) >= self._width and self._ends_whole(cells):
            if not _is_blank([cells[column] for column in self._layout.pose.columns]):
                self._convert([tuple(cells[column] for column in self._columns)], [line])
        else:
            self._notes.append(f"dropped line {line}, the last, which may be cut off")

    def _ends_whole(self, cells: list[str]) -> bool:
        column, cell = len(cells) - 1, cells[-1].strip()
        if column not in self._columns or not self._recent:
            return True
        before = [row[self._columns.index(column)].strip() for row in self._recent]
        if cell == before[-1]:
            return True
        if column in self._frames:
            return not before[-1].startswith(cell)
        if column in self._parser.dates:
            return len(cell) >= max(map(len, before))
        quaternion = self._layout.pose.columns[3:]
        if column in quaternion and len(quaternion) == 4:
            length = math.hypot(*(_value(cells[part]) for part in quaternion))
            if abs(length - 1.0) < 1e-14:
                return True
        return _continues(cell, before)

    def _wrong_width(self, line: int, cells: int) -> SdsrmError:
        hint = " Decimal commas need semicolons or tabs between the cells."
        return SdsrmError(
            f"{self._source}, line {line}: has {cells} cells, but there are {self._width} columns. "
            f"Correct or delete the line.{hint if cells > self._width else ''}"
        )


def _is_blank(cells: Sequence[str]) -> bool:
    return not "".join(cells).strip()


def _value(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def _continues(cell: str, before: list[str]) -> bool:
    """Whether a number has the digits of those before it, and did not lose an exponent."""
    decimals = [len("".join(re.findall(r"[.,](\d*)", text))) for text in (*before, cell)]
    steps = np.abs(np.diff([_value(text) for text in (*before, cell)]))
    return decimals[-1] >= min(max(decimals[:-1]), ENOUGH_DECIMALS) and bool(
        steps[-1] <= 5.0 * steps[:-1].max(initial=1e-3)
    )
