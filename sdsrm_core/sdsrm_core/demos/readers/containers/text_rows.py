"""Reading the rows of a table, a block at a time, so that memory stays near the result's."""

import csv
import math
import re
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers.containers.contents import Values
from sdsrm_core.demos.readers.containers.text_cells import GRIPPER_WORDS, CellParser, value_of
from sdsrm_core.demos.readers.containers.text_header import Header
from sdsrm_core.demos.readers.containers.text_lines import SPACES, Rows, split_line, without_padding
from sdsrm_core.errors import SdsrmError
from sdsrm_core.files.size_limits import check_counts

BLOCK_ROWS = 512  # Enough for NumPy to be fast, and little to repeat cell by cell.
RECENT_ROWS = 10  # These show how many digits the last line should have.
# A number that is cut after this many decimals is as good as whole.
ENOUGH_DECIMALS = 7
# A block with quotes, comments or padding is read cell by cell.
_UNCLEAN = ('"', "#", "%", "//", "`", "\0", "!!!")


class Wanted(NamedTuple):
    """The numbers of the columns of a `Request`."""

    pose: list[int]
    times: list[int]
    texts: list[int]
    optional: list[int]


class Table:
    """Reads clean blocks with `numpy.loadtxt`, and from the first other one on, cell by cell."""

    def __init__(self, source: str, header: Header, wanted: Wanted) -> None:
        self.parser, self.notes = CellParser(source, header.headings), list[str]()
        self._source, self._header, self._wanted = source, header, wanted
        named = [column for column, name in enumerate(header.headings) if name.strip()]
        self._width = named[-1] + 1 if named else len(header.headings)
        self._columns = list(dict.fromkeys(chain(*wanted)))
        self._frames: dict[int, set[str]] = {column: set() for column in wanted.texts}
        self._numbers: dict[int, list[Array]] = {
            column: [np.empty(0)] for column in self._columns if column not in self._frames
        }
        self._lines = [np.empty(0, np.int64)]
        self._recent: deque[tuple[str, ...]] = deque(maxlen=RECENT_ROWS)
        self._samples = 0

    def read(self, lines: Iterator[str]) -> tuple[dict[int, Values], Values]:
        """The values of each column, and the line of each sample. Of texts, the distinct ones."""
        delimiter, clean = self._header.delimiter, list[str]()
        while self._read_clean(block := list(islice(lines, BLOCK_ROWS))):
            clean = block
        pick = itemgetter(*self._columns)
        self._recent.extend(pick(split_line(line, delimiter)) for line in clean[-RECENT_ROWS:])
        rest = without_padding(self._source, chain(block, lines))
        rows = Rows(rest, delimiter, self._header.lines_above + self._samples)
        try:
            self._read_rows(rows)
        except csv.Error as error:
            raise SdsrmError(
                f"{self._source}, line {rows.line}: cannot be split into cells ({error}). "
                "Look for an unmatched quotation mark in or above this line."
            ) from error
        values = {column: np.concatenate(blocks) for column, blocks in self._numbers.items()}
        for column in self.parser.dates:
            values[column] = self.parser.across_midnight(column, values[column])
        texts = {column: np.array(list(cells), object) for column, cells in self._frames.items()}
        if rows.losses:
            self.notes.append(f"passed over {rows.losses} notices that a message was lost")
        if "," in self.parser.marks:
            self.notes.append("read commas as decimal marks")
        return values | texts, np.concatenate(self._lines)

    def _read_clean(self, block: list[str]) -> bool:
        text = "".join(block)
        if text.count("\n") < BLOCK_ROWS or text.isspace() or any(m in text for m in _UNCLEAN):
            return False
        kinds = dict.fromkeys(self._numbers, "f8") | dict.fromkeys(self._frames, "O")
        dtype = [(str(column), kinds.get(column, "U1")) for column in range(self._width)]
        delimiter = None if self._header.delimiter == SPACES else self._header.delimiter
        try:
            rows = np.loadtxt(block, dtype, comments=None, delimiter=delimiter, ndmin=1)
        except ValueError:
            return False
        if len(rows) < BLOCK_ROWS:  # It passed over an empty line.
            return False
        first = self._header.lines_above + self._samples + 1
        for column, blocks in self._numbers.items():
            blocks.append(rows[str(column)].copy())
            if not self.parser.marks and column in self._wanted.pose and (blocks[-1] % 1.0).any():
                self.parser.marks["."] = f"points from line {first} on"
        for column in self._frames:
            self._add_frames(column, rows[str(column)].tolist())
        self._add_lines(np.arange(first, first + BLOCK_ROWS))
        return True

    def _read_rows(self, rows: Rows) -> None:
        pick, pose = itemgetter(*self._columns), itemgetter(*self._wanted.pose)
        width, first = self._width, self._columns[0]
        block: list[tuple[str, ...]] = []
        lines: list[int] = []
        short: tuple[int, int] | None = None
        without_pose = 0
        optional: dict[int, str] = {}  # from rows of its own, for the next pose
        for cells in rows:
            if len(cells) != width or short or not cells[first]:
                if _is_blank(cells):
                    continue
                if short or not _is_blank(cells[len(self._header.headings) :]):
                    raise self._wrong_width(*(short or (rows.line, len(cells))))
                if len(cells) < width:
                    short = rows.line, len(cells)  # allowed only in the last row
                    continue
                if _is_blank(pose(cells)):
                    optional |= {c: cells[c] for c in self._wanted.optional if cells[c]}
                    without_pose += 1
                    continue
            while optional:
                column, cell = optional.popitem()
                cells[column] = cells[column] or cell
            block.append(pick(cells))
            lines.append(rows.line)
            if len(block) == BLOCK_ROWS:
                self._convert(block, lines)
                block, lines = [], []
        self._convert(block, lines)
        if without_pose:
            self.notes.append(f"skipped {without_pose} rows that hold no pose")
        if short and not _is_blank(rows.unfinished):
            raise self._wrong_width(*short)
        if short:
            self.notes.append(f"dropped line {short[0]}, the last, which is cut off")
        elif not _is_blank(rows.unfinished):
            self._finish(rows.unfinished, rows.line)

    def _convert(self, block: list[tuple[str, ...]], lines: list[int]) -> None:
        if not block:
            return
        self._add_lines(np.array(lines, np.int64))
        for column, cells in zip(self._columns, zip(*block, strict=True), strict=True):
            if column in self._frames:
                self._add_frames(column, cells)
            elif column in self._wanted.times:
                self._numbers[column].append(self.parser.stamps(column, cells, lines))
            elif column in self._wanted.pose:
                self._numbers[column].append(self.parser.numbers(column, cells, lines))
            elif any(cell.strip().lower() in GRIPPER_WORDS for cell in cells):
                self._numbers[column].append(np.array(cells, object))
            else:
                self._numbers[column].append(np.array([value_of(cell) for cell in cells]))
        self._recent.extend(block[-RECENT_ROWS:])

    def _add_lines(self, lines: Values) -> None:
        self._samples += len(lines)
        check_counts(self._source, self._samples)
        self._lines.append(lines)

    def _add_frames(self, column: int, cells: Sequence[str]) -> None:
        if len(self._frames[column]) < BLOCK_ROWS:  # enough to show that it changes
            self._frames[column].update(cells)

    def _finish(self, cells: list[str], line: int) -> None:
        """Keep a last line that has no line end only if there is evidence that it is whole."""
        if not _is_blank(cells[len(self._header.headings) :]):
            raise self._wrong_width(line, len(cells))
        if len(cells) >= self._width and self._ends_whole(cells):
            if not _is_blank([cells[column] for column in self._wanted.pose]):
                if len(cells) - 1 in self._wanted.optional:
                    cells[-1] = ""  # It may be cut, and the pose is good without it.
                self._convert([tuple(cells[column] for column in self._columns)], [line])
        else:
            self.notes.append(f"dropped line {line}, the last, which may be cut off")

    def _ends_whole(self, cells: list[str]) -> bool:
        column, cell = len(cells) - 1, cells[-1].strip()
        if column not in self._columns or column in self._wanted.optional or not self._recent:
            return True
        before = [row[self._columns.index(column)].strip() for row in self._recent]
        if cell == before[-1]:
            return True
        if column in self._frames:
            return not before[-1].startswith(cell)
        if column in self.parser.dates:
            return len(cell) >= max(map(len, before))
        quaternion = self._wanted.pose[3:]
        if column in quaternion and len(quaternion) == 4:
            length = math.hypot(*(value_of(cells[part]) for part in quaternion))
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


def _continues(cell: str, before: list[str]) -> bool:
    """Whether a number has the digits of those before it, and did not lose an exponent."""
    decimals = [len("".join(re.findall(r"[.,](\d*)", text))) for text in (*before, cell)]
    steps = np.abs(np.diff([value_of(text) for text in (*before, cell)]))
    return decimals[-1] >= min(max(decimals[:-1]), ENOUGH_DECIMALS) and bool(
        steps[-1] <= 5.0 * steps[:-1].max(initial=1e-3)
    )
