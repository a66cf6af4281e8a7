"""Finding where the table begins in a text file, its delimiter and its column names."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from statistics import mode

from sdsrm_core.demos.readers.containers.text_cells import value_of
from sdsrm_core.demos.readers.containers.text_lines import (
    COMMENT,
    DELIMITERS,
    MAX_LINE_LENGTH,
    SPACES,
    split_line,
)
from sdsrm_core.demos.readers.names import known_unit, parse_name
from sdsrm_core.demos.readers.options import NoPoseError
from sdsrm_core.demos.readers.pose_names import describes_pose
from sdsrm_core.demos.recording import POSE_COLUMNS
from sdsrm_core.errors import SdsrmError

MAX_LINES_ABOVE = 1000  # Text with no table by then is prose.
POSE_SIZE = 7  # a position and a quaternion

_NUMBER = re.compile(r"\s*([-+\u2212]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?|nan)\s*", re.IGNORECASE)
_COMMENT_START = re.compile(r"\s*(?:#+|//|%+(?!time))\s*(?:[\w ]{1,30}:\s)?")
_SPACE_BEFORE_UNIT = re.compile(r"(?<=\S)\s{1,4}(?=[\[(])")
_SCALAR_FIRST = re.compile(r"wxyz|w\W+q?_?x\b|scalar.first|\bq_?0\b", re.IGNORECASE)
_LABEL = re.compile(r'[\s"]*(?!nan|inf)[^\W\d]', re.IGNORECASE)
_AXES = re.compile(r"x\b.*y\b.*z\b", re.IGNORECASE)
_CURE = f"Name the columns {', '.join(POSE_COLUMNS)}, in any order, in a line above the numbers."


class NoTableError(NoPoseError):
    """The text is prose, not a damaged recording."""


@dataclass
class Header:
    """A table, whose first row follows `lines_above` others. Unnamed `headings` are all empty."""

    headings: list[str]
    delimiter: str
    lines_above: int
    assumed_order: str = ""
    notes: list[str] = field(default_factory=list)


def read_header(source: str, lines: Iterator[str]) -> Header:
    """Find the first row of numbers. Names of a pose mark the header, wherever they stand."""
    above: list[str] = []
    headings: list[str] = []
    heading_line = 0
    for line in islice(lines, MAX_LINES_ABOVE):
        delimiter, cells = _split_numbers(line, len(headings))
        numbers = sum(map(_is_number, cells))
        if found := _headings(line, above[-1] if above else ""):
            headings, heading_line = found, len(above)
        elif headings and numbers and len(cells) >= POSE_SIZE:
            headings = _with_units(source, headings, above[heading_line + 1 :], delimiter)
            return Header(headings, delimiter, len(above))
        elif numbers >= POSE_SIZE and not _LABEL.match(line):
            return _other_header(source, above, line, delimiter)
        elif headings and numbers > 1:
            return Header(headings, delimiter, len(above))
        above.append(line)
        if sum(map(len, above)) > MAX_LINE_LENGTH:
            break
    if headings:
        raise SdsrmError(f"{source}: has column names but no samples. Record or export it again.")
    # A narrow table begins where its width settles, below any title that has numbers.
    splits = [_split_numbers(line, minimum=3) for line in above]
    rows = [i for i, (_, cells) in enumerate(splits) if sum(map(_is_number, cells)) > 2]
    if not rows:
        raise NoTableError(f"{source}: holds no table of poses. {_CURE}")
    usual = mode((splits[row][0], len(splits[row][1])) for row in rows)
    first = next(row for row in rows if (splits[row][0], len(splits[row][1])) == usual)
    return _other_header(source, above[:first], above[first], usual[0])


def _is_number(cell: str) -> bool:
    return len(cell) < 100 and _NUMBER.fullmatch(cell) is not None


def _split_numbers(line: str, width: int = 0, minimum: int = POSE_SIZE) -> tuple[str, list[str]]:
    """Split at the delimiter that gives `width` cells, or else leaves least text unparsed."""
    if COMMENT.match(line):
        return SPACES, []
    splits = [(delimiter, split_line(line, delimiter)) for delimiter in DELIMITERS]

    def score(split: tuple[str, list[str]]) -> tuple[bool, bool, int]:
        cells = split[1]
        leftover = sum(len(cell.strip()) for cell in cells if not _is_number(cell))
        return len(cells) >= minimum, len(cells) == width, -leftover

    return max(splits, key=score)


def _headings(line: str, line_above: str) -> list[str]:
    """The names in `line`, if they describe a pose."""
    splits = (_split_names(line, line_above, delimiter) for delimiter in DELIMITERS)
    return next(
        (names for names in splits if len(names) >= POSE_SIZE and describes_pose(names)), []
    )


def _split_names(line: str, line_above: str, delimiter: str) -> list[str]:
    if match := _COMMENT_START.match(line):
        line = line[match.end() :]
    names = split_line(_SPACE_BEFORE_UNIT.sub("", line) if delimiter == SPACES else line, delimiter)
    if sum(map(_is_number, names)) > 2:
        return []
    groups = split_line(line_above, delimiter)
    named = [name for name in names if name.strip()]
    if len(groups) == len(names) and len(set(named)) < len(named):
        # Names repeat under a row of groups, each written once: position,,,orientation,,,
        group = ""
        for column, cell in enumerate(groups):
            group = cell.strip() or group
            names[column] = f"{group} {names[column]}".strip()
    return names


def _with_units(source: str, headings: list[str], between: list[str], delimiter: str) -> list[str]:
    """Join a row of units, if there is one, to the names above it."""
    for line in between:
        units = [unit.strip(" #[]()") for unit in split_line(line, delimiter)]
        if any(map(known_unit, units)) and (len(units) == len(headings) or not COMMENT.match(line)):
            units += [""] * len(headings)
            return [_with_unit(source, *pair) for pair in zip(headings, units, strict=False)]
    return headings


def _with_unit(source: str, heading: str, unit: str) -> str:
    stated = parse_name(heading).unit
    if stated and known_unit(unit) not in ("", stated):
        raise SdsrmError(f"{source}: {heading!r} has the unit {unit!r} below it. Keep one unit.")
    return heading if stated or not unit.isalpha() else f"{heading} [{unit}]"


def _other_header(source: str, above: list[str], line: str, delimiter: str) -> Header:
    """The header of a table that has `line` as a row, and no names for a quaternion."""
    cells = _without_blank_end(split_line(line, delimiter))
    header = Header([""] * len(cells), delimiter, len(above))
    words = [column for column, cell in enumerate(cells) if not _is_number(cell)]
    titles = [text for text in above if text.strip() and not COMMENT.match(text)]
    if found := _other_names(above, line, delimiter):
        names, below = found
        # Rows that are damaged, or of another topic, may stand before this one.
        rows = [i for i in range(below, len(above)) if _has_numbers(above[i], delimiter)]
        header.lines_above = min(rows, default=len(above))
        header.headings = _with_units(source, names, above[below : header.lines_above], delimiter)
    elif titles and _may_be_names(titles[-1], delimiter, len(cells)):
        raise SdsrmError(
            f"{source}, line {above.index(titles[-1]) + 1}: is neither a row of numbers nor a name "
            f"for each of the {len(cells)} columns below it. Correct or delete the line."
        )
    elif (len(cells), words) in ((10, [2]), (11, [2, 3])) and (cells[0] + cells[1]).isdecimal():
        frames = ["frame_id", "child_frame_id"][: len(words)]
        header.headings = ["sec", "nanosec", *frames, *POSE_COLUMNS[1:]]
        header.notes.append("read the columns as `ros2 topic echo --csv` writes them")
    elif len(cells) == 8 and delimiter in (SPACES, "\t"):
        # A comment that hints at another order is reason enough to ask.
        header.assumed_order = "" if _SCALAR_FIRST.search("".join(above)) else "xyzw"
    return header


def _other_names(above: list[str], line: str, delimiter: str) -> tuple[list[str], int] | None:
    """The nearest names above `line`, one for each cell, and the index of the line after them."""
    cells = split_line(line, delimiter)
    filled = _without_blank_end(cells)
    # Prose must not be taken for the names of columns that are a pose by their numbers.
    ends_in_quaternion = abs(math.hypot(*map(value_of, filled[-4:])) - 1.0) < 0.1
    is_pose = len(filled) in (16, 17) or (len(filled) in (7, 8, 10, 11) and ends_in_quaternion)
    for index in reversed(range(len(above))):
        is_comment = COMMENT.match(above[index]) is not None
        if (is_comment and is_pose) or not above[index].strip():
            continue
        for mark in (delimiter, ",", SPACES) if is_comment else (delimiter,):
            names = _without_blank_end(
                _split_names(above[index], "".join(above[:index][-1:]), mark)
            )
            is_units = index > 0 and sum(bool(known_unit(name)) for name in names) > 2
            is_row = _has_numbers(above[index], delimiter)
            if len(filled) <= len(names) <= len(cells) and not (is_units or is_row):
                return names, index + 1
        if is_pose and not _may_be_names(above[index], delimiter, len(filled)):
            break
    return None


def _has_numbers(line: str, delimiter: str) -> bool:
    return not COMMENT.match(line) and any(map(_is_number, split_line(line, delimiter)))


def _without_blank_end(cells: list[str]) -> list[str]:
    filled = [column for column, cell in enumerate(cells) if cell.strip()]
    return cells[: filled[-1] + 1] if filled else []


def _may_be_names(line: str, delimiter: str, width: int) -> bool:
    count = len(_without_blank_end(split_line(line, delimiter)))
    if delimiter == SPACES and count > width:  # as any long title has
        return _AXES.search(line[:300]) is not None
    return count >= width
