"""Finding where the table begins in a text file, its delimiter and its column names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from sdsrm_core.demos.readers.layout import describes_pose, unnamed_columns
from sdsrm_core.demos.readers.names import known_unit, parse_name
from sdsrm_core.demos.readers.text_lines import (
    COMMENT,
    DELIMITERS,
    LONGEST_LINE,
    SPACES,
    split_line,
)
from sdsrm_core.demos.readers.track import listed
from sdsrm_core.demos.recording import POSE_COLUMNS
from sdsrm_core.errors import SdsrmError

MOST_LINES_ABOVE = 1000
POSE_SIZE = 7

_NUMBER = re.compile(r"\s*([-+\u2212]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?|nan)\s*", re.IGNORECASE)
_COMMENT_START = re.compile(r"\s*(?:#+|//|%+(?!time))\s*(?:[\w ]{1,30}:\s)?")
_SPACE_BEFORE_UNIT = re.compile(r"(?<=\S)\s{1,4}(?=[\[(])")
_SCALAR_FIRST = re.compile(r"wxyz|w\W+q?_?x\b|scalar.first|\bq_?0\b", re.IGNORECASE)
_LABEL = re.compile(r'[\s"]*(?!nan|inf)[^\W\d]', re.IGNORECASE)
_AXES = re.compile(r"x\b.*y\b.*z\b", re.IGNORECASE)
_CURE = f"Name the columns {', '.join(POSE_COLUMNS)}, in any order, in a line above the numbers."


class NoTableError(SdsrmError):
    """The text is prose, not a damaged recording."""


@dataclass
class Header:
    """The start of a table: its `first_row` is the line after `lines_above` others."""

    headings: list[str]
    delimiter: str
    lines_above: int
    first_row: str
    usual_order: str = ""
    notes: list[str] = field(default_factory=list)


def read_header(source: str, lines: Iterator[str]) -> Header:
    """Consume `lines` up to and including the first row of numbers."""
    above: list[str] = []
    headings: list[str] = []
    heading_line = 0
    for line in islice(lines, MOST_LINES_ABOVE):
        delimiter, cells = _split_numbers(line, len(headings))
        numbers = sum(map(_is_number, cells))
        if found := _headings(line, above[-1] if above else ""):
            headings, heading_line = found, len(above)
        elif headings and numbers and len(cells) >= POSE_SIZE:
            headings = _with_units(source, headings, above[heading_line + 1 :], delimiter)
            return Header(headings, delimiter, len(above), line)
        elif numbers >= POSE_SIZE and not _LABEL.match(line):
            return _without_headings(source, above, line)
        elif headings and numbers > 1:
            return Header(headings, delimiter, len(above), line)
        above.append(line)
        if sum(map(len, above)) > LONGEST_LINE:
            break
    if headings:
        raise SdsrmError(f"{source}: has column names but no samples. Record or export it again.")
    for index, line in enumerate(above):
        if sum(map(_is_number, _split_numbers(line)[1])) > 2:
            raise _no_pose_columns(source, above[:index], line)
    raise NoTableError(f"{source}: holds no table of poses. {_CURE}")


def _is_number(cell: str) -> bool:
    return len(cell) < 100 and _NUMBER.fullmatch(cell) is not None


def _split_numbers(line: str, width: int = 0) -> tuple[str, list[str]]:
    """Split at the delimiter that gives `width` cells, or else leaves least text unparsed."""
    if COMMENT.match(line):
        return SPACES, []
    splits = [(delimiter, split_line(line, delimiter)) for delimiter in DELIMITERS]

    def merit(split: tuple[str, list[str]]) -> tuple[bool, bool, int]:
        cells = split[1]
        leftover = sum(len(cell.strip()) for cell in cells if not _is_number(cell))
        return len(cells) >= POSE_SIZE, len(cells) == width, -leftover

    return max(splits, key=merit)


def _headings(line: str, line_above: str) -> list[str]:
    """The names in `line`, if they describe a pose."""
    if match := _COMMENT_START.match(line):
        line = line[match.end() :]
    for delimiter in DELIMITERS:
        text = _SPACE_BEFORE_UNIT.sub("", line) if delimiter == SPACES else line
        names = split_line(text, delimiter)
        if len(names) < POSE_SIZE or sum(map(_is_number, names)) > 2:
            continue
        groups = split_line(line_above, delimiter)
        named = [name for name in names if name.strip()]
        if len(groups) == len(names) and len(set(named)) < len(named):
            # Names repeat under a row of groups, each written once: position,,,orientation,,,
            group = ""
            for column, cell in enumerate(groups):
                group = cell.strip() or group
                names[column] = f"{group} {names[column]}".strip()
        if describes_pose(names):
            return names
    return []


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


def _without_headings(source: str, above: list[str], line: str) -> Header:
    delimiter, cells = _split_numbers(line)
    while not cells[-1].strip():
        cells.pop()
    header = Header(unnamed_columns(len(cells)), delimiter, len(above), line)
    words = [column for column, cell in enumerate(cells) if not _is_number(cell)]
    titles = [text for text in above if text.strip() and not COMMENT.match(text)]
    if titles and _may_be_names(titles[-1], delimiter, len(cells)):
        raise _no_pose_columns(source, above, line)
    if (len(cells), words) in ((10, [2]), (11, [2, 3])) and (cells[0] + cells[1]).isdecimal():
        frames = ["frame_id", "child_frame_id"][: len(words)]
        header.headings = ["sec", "nanosec", *frames, *POSE_COLUMNS[1:]]
        header.notes.append("read the columns as `ros2 topic echo --csv` writes them")
    elif not header.headings:
        raise _no_pose_columns(source, above, line)
    elif len(cells) == 8 and delimiter in (SPACES, "\t"):
        # A comment that hints at another order is reason enough to ask.
        header.usual_order = "" if _SCALAR_FIRST.search("".join(above)) else "xyzw"
        header.notes.append("read the columns as a TUM trajectory: time, position, quaternion")
    return header


def _may_be_names(line: str, delimiter: str, width: int) -> bool:
    count = len(split_line(line, delimiter))
    if delimiter == SPACES and count > width:  # as any long title has
        return _AXES.search(line[:300]) is not None
    return count >= width


def _no_pose_columns(source: str, above: list[str], line: str) -> SdsrmError:
    delimiter, cells = _split_numbers(line)
    names = next((split_line(text, delimiter) for text in reversed(above) if text.strip()), [])
    found = f"the columns {listed(names)}" if names else f"its {len(cells)} unnamed columns"
    return SdsrmError(
        f"{source}: there is no position with a quaternion, and no O_T_EE matrix, among {found}. "
        f"Convert angles or joint positions to these. {_CURE}"
    )
