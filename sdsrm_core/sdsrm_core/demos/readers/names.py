"""How people spell the name of one column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

_UNIT_SPELLINGS = {
    "m": "m|met(?:er|re)s?",
    "cm": "cm|centimet(?:er|re)s?",
    "mm": "mm|millimet(?:er|re)s?",
    "s": "s|secs?|seconds?",
    "ms": "ms|msecs?|millis|milliseconds?",
    "us": "us|usecs?|micros|microseconds?",
    "ns": "ns|nsecs?|nanos|nanosecs?|nanoseconds?",
}
_UNIT = re.compile("|".join(f"(?P<{unit}>{words})" for unit, words in _UNIT_SPELLINGS.items()))
_BRACKETS = re.compile(r"[\[({]([^\])}\d]*)[\])}]\s*$")
# The micro sign, the Greek mu, and what is left of either in a Windows code page.
_MICRO = re.compile("[\u00b5\u03bc\ufffd](?=[sm])")
_AXIS_FIRST = re.compile(r"([xyzw])(?:_(.+)|(pos|position|quat|rot))")
_AXIS_LAST = re.compile(r"(.*?)_?([xyzw]|\d{1,3})")
_AXIS_INSIDE = re.compile(r"((?:.+_)?(?:q|p|pos|position|quat|orientation))_?([xyzw])_(.+)")


@dataclass(frozen=True)
class Name:
    """A column's name taken apart: `Pos.X [mm]` has key `pos_x`, stem `pos`, axis `x`, unit `mm`.

    The axis is a letter of xyzw, an index, or empty. A unit that is not known stays as written.
    """

    text: str
    key: str
    stem: str
    axis: str
    unit: str


@lru_cache(maxsize=4096)
def parse_name(text: str) -> Name:
    """Take a name apart, whatever its letter case and punctuation."""
    text = text.strip()
    name, unit = _MICRO.sub("u", text[-300:].lower()), ""
    if brackets := _BRACKETS.search(name):
        name, unit = name[: brackets.start()], brackets[1].strip(" -")
        unit = "" if unit in ("utc", "iso") else unit
    key = key_of(name)
    rest, _, last = key.rpartition("_")
    if not unit and known_unit(last):
        key, unit = rest.removesuffix("_in"), last
    stem, axis = key, ""
    if match := _AXIS_FIRST.fullmatch(key):
        stem, axis = match[2] or match[3], match[1]
    if match := _AXIS_INSIDE.fullmatch(key):
        stem, axis = f"{match[1]}_{match[3]}", match[2]
    # In `x_velocity` the last letter is no axis, but in `w_pos_x` it is.
    if (match := _AXIS_LAST.fullmatch(key)) and (not axis or key[-2] == "_"):
        stem, axis = match[1], match[2]
    return Name(text, key, stem, axis, known_unit(unit) or unit)


def key_of(text: str) -> str:
    """Lower-case words, joined by underscores."""
    return "_".join(re.findall(r"[^\W_]+", text.lower()))


def known_unit(text: str) -> str:
    """The symbol of a unit of length or time, or "" if `text` is none."""
    match = _UNIT.fullmatch(_MICRO.sub("u", text.lower().strip(" []()")))
    return (match and match.lastgroup) or ""


def listed(names: Sequence[str], maximum: int = 20) -> str:
    """Names from a file, fit for a message: quoted, and not too many or too long."""
    more = f" and {len(names) - maximum} more" if len(names) > maximum else ""
    return ", ".join(repr(name[:120]) for name in names[:maximum]) + more
