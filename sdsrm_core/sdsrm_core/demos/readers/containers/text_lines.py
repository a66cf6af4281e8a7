"""From the bytes of a text file to lines and cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from sdsrm_core.errors import SdsrmError
from sdsrm_core.files.size_limits import check_counts

SPACES = " "
# A comma comes after the others because it may be a decimal mark between them.
DELIMITERS = ("\t", ";", "|", ",", SPACES)
MAX_LINE_LENGTH = 2**20  # characters. This bounds the memory that one line takes.
# `ros2 topic echo` prints this among its rows, and then two lines of counts.
LOST_MESSAGE = "A message was lost!!!"
# A spreadsheet's #N/A or #DIV/0! is a damaged cell, not a comment.
COMMENT = re.compile(
    rf"\s*(?:#(?!N/A|[A-Z/0]+[!?])|%|//|```|{LOST_MESSAGE}|total count(?: change)?: ?\d)"
)

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Fixed-width exports pad with NUL, a power cut leaves a run of it, and DOS ends with Ctrl-Z.
_PADDING = "\0\x1a"


def check_text(path: Path) -> tuple[str, int]:
    """The encoding of a file and its count of lines, if it is text and not too long.

    Numbers and known names are ASCII in every code page, so which one it is does not matter.
    """
    with open(path, "rb") as file:
        start = file.read(4096)
        encoding = _encoding(start)
        sample = start.decode(encoding, errors="replace").rstrip(_PADDING)
        controls = sum(character < " " and not character.isspace() for character in sample)
        if controls > 0.05 * len(sample) or not start.strip(b"\0"):
            raise SdsrmError(
                f"{path}: is a binary file of an unknown kind. Give delimited text, or a file "
                "that ends in .npy, .npz, .h5, .mat, .json, .parquet, .bag, .db3 or .mcap. "
                "Unpack an archive, and save a spreadsheet as CSV."
            )
        line_end = b"\n" if b"\n" in start or b"\r" not in start else b"\r"
        blocks = iter(partial(file.read, 2**20), b"")
        lines = sum(block.count(line_end) for block in blocks)
    check_counts(path, lines)
    return encoding, lines + start.count(line_end)


def raw_lines(file: io.TextIOWrapper) -> Iterator[str]:
    """The lines, each with its line end if it has one. One that is too long comes in parts."""
    return iter(partial(file.readline, MAX_LINE_LENGTH), "")


def without_padding(source: str, lines: Iterable[str]) -> Iterator[str]:
    """Remove what is no text from `raw_lines`, and refuse one that is too long."""
    for line in lines:
        if "\0" in line or line[-1] != "\n":
            whole = len(line) < MAX_LINE_LENGTH
            line = line.replace("\0", "").rstrip(_PADDING)
            if line and not whole:
                raise SdsrmError(
                    f"{source}: has a line of more than {MAX_LINE_LENGTH:,} characters. "
                    "Give a table with one sample in each line."
                )
        if line:
            yield line


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line, which may end inside quotes."""
    try:
        return next(_reader([line], delimiter, strict=False), [])
    except csv.Error:
        return [line]


class Rows:
    """The cells of each row that is no comment. A last line without a line end is kept apart.

    Attributes:
        line: The number of the line that was read last.
        unfinished: The cells of that last line, once the others have been read.
        losses: How often `ros2 topic echo` said that it lost messages.
    """

    def __init__(self, lines: Iterable[str], delimiter: str, lines_above: int) -> None:
        self.line, self.losses = lines_above, 0
        self.unfinished: list[str] = []
        self._lines, self._delimiter = lines, delimiter

    def __iter__(self) -> Iterator[list[str]]:
        return _reader(self._whole_lines(), self._delimiter, strict=True)

    def _whole_lines(self) -> Iterator[str]:
        for line in self._lines:
            self.line += 1
            if COMMENT.match(line):
                self.losses += line.startswith(LOST_MESSAGE)
                continue
            if line[-1] == "\n":
                yield line
            else:
                self.unfinished = split_line(line, self._delimiter)


def _reader(lines: Iterable[str], delimiter: str, strict: bool) -> Iterator[list[str]]:
    if delimiter == SPACES:
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _encoding(start: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte in every ASCII character.
    even, odd = (start[first:200:2].count(0) / (len(start[:200]) / 2) for first in (0, 1))
    if abs(even - odd) > 0.6:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"
