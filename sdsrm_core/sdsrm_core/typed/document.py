"""From a YAML file to plain values that know their lines, in bounded time and memory."""

import copy
import os
import re
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import yaml

from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike
from sdsrm_core.typed.scalars import meaning

# 2,000 obstacles are 0.3 MB and 30,000 values, and no file needs more than 7 levels.
MAX_BYTES = 2 * 2**20
MAX_VALUES = 100_000  # Keys count too, and an alias counts as all that it stands for.
MAX_DEPTH = 20
_CACHED_FILES = 64  # More than a folder of jobs and a cell's obstacles.
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_STANDARD_TAG = "tag:yaml.org,2002:"
_MERGE_KEY = "<<"
_STRAY_CHARACTERS = {
    b"^```": "Markdown's ```: delete it",
    b"^ *\t": "a tab: indent with spaces",
    b"\xc2\xa0": "a no-break space: type a plain one",
}

_Source = TypeVar("_Source", bound=Hashable)
_Result = TypeVar("_Result")


class LineError(SdsrmError):
    """An error whose line is known. `open_typed` adds the file."""

    def __init__(self, message: str, line: int = 0) -> None:
        super().__init__(message)
        self.line = line


class Mapping(dict[str, Any]):
    """`lines` has the line of each key. Readers share it, so it must not be changed.

    An unchanged file gives the same object, so its identity can be the key of a cache.
    """

    __hash__ = object.__hash__  # type: ignore[assignment]

    def __init__(self) -> None:
        self.lines: dict[str, int] = {}


class Sequence(list[Any]):
    """`lines` has the line of each item, by its index."""

    def __init__(self) -> None:
        self.lines: dict[int, int] = {}


@contextmanager
def open_typed(path: PathLike) -> Iterator[Mapping]:
    """What a YAML file holds. An `SdsrmError` in the block is given the file and the line."""
    try:
        with open(os.fspath(path), "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, TypeError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise SdsrmError(f"{path}: cannot be read ({cause}). Name a YAML file.") from error
    try:
        if len(data) > MAX_BYTES:
            raise SdsrmError(f"is larger than the limit of {MAX_BYTES >> 20} MiB. Check its name.")
        yield _parse(data)
    except SdsrmError as error:
        line = f", line {error.line}" if isinstance(error, LineError) else ""
        raise SdsrmError(f"{path}{line}: {error}") from error


@contextmanager
def located(container: object, key: object) -> Iterator[None]:
    """Give an error the line of `container[key]`, unless it has a more exact one."""
    try:
        yield
    except LineError:
        raise
    except SdsrmError as error:
        if line := getattr(container, "lines", {}).get(key):
            raise LineError(str(error), line) from error
        raise


def cached(read: Callable[[_Source], _Result]) -> Callable[[_Source], _Result]:
    """Remember refusals as well as results. The executor looks at a broken file every second."""

    @lru_cache(maxsize=_CACHED_FILES)
    def attempt(source: _Source) -> _Result | SdsrmError:
        try:
            return read(source)
        except SdsrmError as error:
            return copy.copy(error)  # without the frames, which hold all that was parsed

    def recall(source: _Source) -> _Result:
        if isinstance(outcome := attempt(source), SdsrmError):
            raise copy.copy(outcome)
        return outcome

    return recall


@cached
def _parse(data: bytes) -> Mapping:
    """Cached by content, since a file can change twice within one tick of its time stamp."""
    try:
        content = _Builder(data).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        context = error.context_mark and f", {error.context} in line {error.context_mark.line + 1}"
        problem = f"It is not YAML ({error.problem}{context or ''}). {_likely_cure(data)}"
        raise LineError(problem, mark.line + 1 if mark else 1) from error
    except yaml.reader.ReaderError as error:
        line = data.count(b"\n", 0, error.position) + 1
        raise LineError(f"It is not YAML ({error.reason}). Save it as UTF-8.", line) from error
    if not isinstance(content, Mapping | None):
        raise SdsrmError("has no keys. Begin each entry with its key, as in 'key: value'.")
    return content or Mapping()


def _likely_cure(data: bytes) -> str:
    """The parser's words do not name what text from an editor or a web page brings along."""
    for pattern, name in _STRAY_CHARACTERS.items():
        if match := re.search(pattern, data, re.MULTILINE):
            line = data.count(b"\n", 0, match.start()) + 1
            return f"Line {line} has {name}."
    return "Correct it."


class _Anchor(NamedTuple):
    """A value that aliases may repeat, with the number and the depth of the values in it."""

    value: Any
    size: int
    depth: int


class _Builder:
    """Builds values from the parser's events, so that a limit ends the parsing at once."""

    def __init__(self, data: bytes) -> None:
        self._events = yaml.parse(data, _LOADER)
        self._anchors: dict[str, _Anchor] = {}
        self._count = 0
        self._deepest = 0  # within the value that is being built

    def document(self) -> Any:
        contents: list[Any] = []
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                if contents:
                    raise LineError("A second document begins here. Keep one.", _line(event))
                contents.append(self._value(next(self._events), 0))
        return contents[0] if contents else None

    def _value(self, event: Any, depth: int) -> Any:
        count_before, deepest_before, self._deepest = self._count, self._deepest, depth
        self._add(1, depth, event)
        value = self._content(event, depth)
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            size = self._count - count_before
            self._anchors[event.anchor] = _Anchor(value, size, self._deepest - depth)
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _content(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise LineError(f"*{event.anchor} names no anchor above it.", _line(event))
            anchor = self._anchors[event.anchor]
            self._add(anchor.size, depth + anchor.depth, event)
            return anchor.value
        # ROS's launch marks the lists in the parameter files that it writes as tuples.
        tag = (event.tag or "").removeprefix(_STANDARD_TAG)
        if tag not in ("", "str", "int", "float", "bool", "null", "seq", "map", "python/tuple"):
            raise LineError(f"The tag {tag!r:.60} is not plain YAML. Remove it.", _line(event))
        if isinstance(event, yaml.ScalarEvent):
            is_text = tag == "str" or (event.style and not tag)
            return event.value if is_text else meaning(event.value)
        if isinstance(event, yaml.SequenceStartEvent):
            return self._sequence(depth + 1)
        return self._mapping(depth + 1)

    def _add(self, count: int, depth: int, event: Any) -> None:
        self._count += count
        self._deepest = max(self._deepest, depth)
        if depth > MAX_DEPTH:
            raise LineError(f"It is nested deeper than the limit of {MAX_DEPTH}.", _line(event))
        if self._count > MAX_VALUES:
            raise LineError(
                f"It has more than the limit of {MAX_VALUES:,} values, with aliases written out.",
                _line(event),
            )

    def _sequence(self, depth: int) -> Sequence:
        items = Sequence()
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.lines[len(items)] = _line(event)
            items.append(self._value(event, depth))
        return items

    def _mapping(self, depth: int) -> Mapping:
        entries, previous = Mapping(), None
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            self._value(event, depth)
            if not isinstance(event, yaml.ScalarEvent):
                raise LineError("A key is not a word. Correct it.", _line(event))
            key, line, value = event.value, _line(event), self._value(next(self._events), depth)
            # In {mass: 1,5} the comma ends the entry, and 5 is a key without a value.
            if key[:1].isdecimal() and value is None and previous:
                raise LineError(f"{previous} has a decimal comma. Write a point.", line)
            if key in entries:
                first = entries.lines[key]
                raise LineError(f"{key!r:.60} is given twice, first in line {first}.", line)
            entries[key], entries.lines[key], previous = value, line, key
        if _MERGE_KEY in entries:
            _merge(entries)
        return entries


def _merge(entries: Mapping) -> None:
    """`<<: *other` adds the keys of `other` that `entries` lacks."""
    merged, line = entries.pop(_MERGE_KEY), entries.lines.pop(_MERGE_KEY)
    for other in merged if isinstance(merged, list) else [merged]:
        if not isinstance(other, Mapping):
            raise LineError(f"{_MERGE_KEY} needs a mapping, or a list of them.", line)
        for key in other:
            if key not in entries:
                entries[key], entries.lines[key] = other[key], other.lines[key]


def _line(event: Any) -> int:
    return event.start_mark.line + 1
