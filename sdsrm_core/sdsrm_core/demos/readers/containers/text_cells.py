"""From the cells of a column to numbers: decimal marks and dates."""

import math
import re
from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError

DAY = 86400.0  # s
# What loggers write for a gripper, as a flag that is 1 when it is open.
GRIPPER_WORDS = {"open": 1.0, "opened": 1.0, "close": 0.0, "closed": 0.0}
_STAMP = re.compile(
    r"(?P<date>.{0,40}?)(?<![\d:])(?P<hour>[01]?\d|2[0-3]):(?P<minute>[0-5]\d)"
    r":(?P<second>[0-6]\d(?:[.,]\d+)?) ?(?P<half>[AP]M)? ?(?:Z|UTC|GMT)?"
    r"(?:(?P<sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?",
    re.IGNORECASE,
)


class CellParser:
    """Parses one file block by block, and holds it to one decimal mark.

    Attributes:
        dates: For each column of dates, the days that it names, as they are written.
    """

    def __init__(self, source: str, headings: Sequence[str]) -> None:
        self.dates: dict[int, set[str]] = {}
        self.marks: dict[str, str] = {}
        self._source, self._headings = source, headings

    def numbers(self, column: int, cells: Sequence[str], lines: Sequence[int]) -> Array:
        """The values of `cells`, with NaN for an empty one."""
        text = "\0".join(cells)
        plain = text.replace(",", ".").replace("\u2212", "-").replace("_", "?")
        spelled = cells if plain == text else plain.split("\0")
        try:
            values = np.fromiter(map(float, spelled), np.float64, len(cells))
        except ValueError:
            values = np.empty(len(cells))
            for row, cell in enumerate(spelled):
                try:
                    values[row] = float(cell) if cell.strip() else math.nan
                except ValueError:
                    self._refuse(column, cells[row], lines[row], "a number")
        for mark in ".,":
            if mark in text and mark not in self.marks:
                row = next(row for row, cell in enumerate(cells) if mark in cell)
                self.marks[mark] = f"{cells[row][:40]!r} in line {lines[row]}"
        if len(self.marks) > 1:
            raise SdsrmError(
                f"{self._source}: has both {' and '.join(self.marks.values())}, so the decimal "
                "mark is unclear. Save it with one decimal mark and no thousands separator."
            )
        return values

    def stamps(self, column: int, cells: Sequence[str], lines: Sequence[int]) -> Array:
        """As `numbers`, but a column of dates gives seconds since midnight."""
        if column not in self.dates and ":" not in cells[0]:
            return self.numbers(column, cells, lines)
        days = self.dates.setdefault(column, set())
        values = np.empty(len(cells))
        for row, cell in enumerate(cells):
            stamp = _STAMP.fullmatch(cell.strip())
            if stamp is None:
                self._refuse(column, cell, lines[row], "a time like 2024-03-01 14:05:09.125")
            days.add(stamp["date"])
            values[row] = _seconds_since_midnight(stamp)
        return values

    def across_midnight(self, column: int, seconds: Array) -> Array:
        """Make the times of day of a whole column continuous.

        Only differences matter, so whether 01/02 is in January never has to be guessed.
        """
        unwrapped = np.unwrap(seconds, period=DAY)
        if len(self.dates[column]) > (1 if np.array_equal(unwrapped, seconds) else 2):
            raise SdsrmError(
                f"{self._source}: the dates in {self._headings[column]!r} change, but not at "
                "midnight. Keep one demonstration in each file, with dates in one format."
            )
        return unwrapped

    def _refuse(self, column: int, cell: str, line: int, expected: str) -> NoReturn:
        heading = self._headings[column].strip()
        place = f"the column {heading!r}" if heading else f"column {column + 1}"
        repeated = cell.strip().lstrip("\ufeff") == heading
        cure = "Keep one demonstration in each file." if repeated else "Correct or delete the line."
        raise SdsrmError(
            f"{self._source}, line {line}: {cell[:40]!r} in {place} is not {expected}. {cure}"
        )


def value_of(cell: str) -> float:
    """The number in a cell, with either decimal mark, or NaN."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def _seconds_since_midnight(stamp: re.Match[str]) -> float:
    hour = int(stamp["hour"])
    if stamp["half"]:
        hour = hour % 12 + (12 if stamp["half"].upper() == "PM" else 0)
    minutes = 60 * hour + int(stamp["minute"])
    if stamp["sign"]:
        zone = 60 * int(stamp["zone_hours"]) + int(stamp["zone_minutes"] or 0)
        minutes -= zone if stamp["sign"] == "+" else -zone
    return 60.0 * minutes + float(stamp["second"].replace(",", "."))
