"""Declarations of keys: the type, the unit and the plausible range of each value."""

import difflib
import math
import numbers
import re
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, NoReturn

import numpy as np

from sdsrm_core.errors import SdsrmError
from sdsrm_core.typed.document import located

# For each SI unit, the one that people type by mistake, and its size.
_MISTAKEN_UNITS = {
    "m": ("mm", 1e-3),
    "m/s": ("mm/s", 1e-3),
    "m/s²": ("mm/s²", 1e-3),
    "rad": ("degrees", math.pi / 180),
    "rad/s": ("degrees/s", math.pi / 180),
    "rad/s²": ("degrees/s²", math.pi / 180),
    "kg": ("g", 1e-3),
    "kg m²": ("kg mm²", 1e-6),
    "s": ("ms", 1e-3),
}
_NUMBER_HINTS = {
    r"[-+]?\d*,\d+": "Write a decimal point, not a decimal comma.",
    r"[-+]?0\d+": "Leave out the leading zero, which means octal in YAML.",
    r"[-+]?[\d.]+ ?[^\d.]+": "Convert it if need be, and leave out the unit.",
    r"[\u2212\u2013][\d.]+": "Its minus sign is a typeset one. Type a plain -.",
    r"[-+]?[\d.]+": "Write it without quotes.",
}
_TOO_MANY = "A decimal comma splits a number: write a point."
_TOO_FEW = "Write one flat list, with commas."


@dataclass(frozen=True)
class Field(ABC):
    """A key that is not `required` and has no `default` may also be left empty."""

    _: KW_ONLY
    default: Any = None
    required: bool = False
    meaning: str = ""

    @property
    @abstractmethod
    def allowed(self) -> str:
        """What may be given, as messages and the manual's tables say it."""

    @abstractmethod
    def read(self, name: str, value: Any) -> Any:
        """`value` in this field's type. Raises an `SdsrmError` that calls it `name`."""

    def refuse(self, name: str, value: Any, hint: str = "") -> NoReturn:
        shown = "empty" if value is None else reprlib.repr(_plain(value))
        raise SdsrmError(f"{name} is {shown}. Give {self.allowed}. {hint}".strip())


@dataclass(frozen=True)
class Number(Field):
    """A finite float from `minimum` to `maximum`. If it `may_be_infinite`, also ±inf.

    People write 1000 or 9999 for "no limit". Such a number is taken from `no_limit` outwards.
    """

    minimum: float
    maximum: float
    unit: str = ""
    may_be_infinite: bool = False
    no_limit: float = math.inf

    @property
    def allowed(self) -> str:
        if self.minimum == self.maximum:
            return f"{self.minimum:g}"
        if self.maximum == math.inf:
            return f"{self.minimum:g} or more {self.unit}".strip()
        span = f"{self.minimum:g} to {self.maximum:g} {self.unit}".strip()
        return f"{span}, or ±.inf" if self.may_be_infinite else span

    def read(self, name: str, value: Any) -> Any:
        if isinstance(value, str):
            if self.may_be_infinite and value.lstrip("+-") == "inf":  # as ROS reads it too
                return -math.inf if value[0] == "-" else math.inf
            hints = (hint for form, hint in _NUMBER_HINTS.items() if re.fullmatch(form, value[:99]))
            self.refuse(name, value, next(hints, ""))
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            self.refuse(name, value)
        number: Any = value
        if self._admits(number) or self._means_no_limit(number):
            return float(number)
        unit, size = _MISTAKEN_UNITS.get(self.unit, ("", math.nan))
        hint = f"If that is in {unit}, write {number * size:.4g}."
        self.refuse(name, value, hint if self._admits(number * size) else "")

    def _admits(self, number: float) -> bool:
        return self.minimum <= number <= self.maximum and abs(number) < math.inf

    def _means_no_limit(self, number: float) -> bool:
        if abs(number) == math.inf:
            return self.may_be_infinite
        is_round = re.fullmatch(r"(10+|9+)(\.0|\.9+)?|1e\+\d+", str(abs(float(number))))
        return bool(is_round) and number / self.no_limit >= 1.0


class Positive(Number):
    """A `Number` above zero."""

    def __init__(self, maximum: float, unit: str, **keywords: Any) -> None:
        super().__init__(0.0, maximum, unit, **keywords)

    @property
    def allowed(self) -> str:
        limit = f", up to {self.maximum:g}" if self.maximum < math.inf else ""
        return f"over 0{limit} {self.unit}"

    def _admits(self, number: float) -> bool:
        return number > 0.0 and super()._admits(number)


class Integer(Number):
    def read(self, name: str, value: Any) -> int:
        if super().read(name, value) and not isinstance(value, numbers.Integral):
            self.refuse(name, value, "It must be a whole number.")
        return int(value)


@dataclass(frozen=True)
class Text(Field):
    """A string that matches `pattern`, which `form` describes."""

    pattern: str = r".*\S.*"
    form: str = "a name"

    @property
    def allowed(self) -> str:
        return self.form

    def read(self, name: str, value: Any) -> str:
        if not (isinstance(value, str) and re.fullmatch(self.pattern, value, re.DOTALL)):
            self.refuse(name, value, "Put it in quotes." if isinstance(value, int | float) else "")
        return value


@dataclass(frozen=True)
class Choice(Field):
    choices: Collection[str]

    @property
    def allowed(self) -> str:
        return f"one of: {', '.join(self.choices)}"

    def read(self, name: str, value: Any) -> str:
        if not (isinstance(value, str) and value in self.choices):
            self.refuse(name, value, _suggestion(value, self.choices))
        return value


class Flag(Field):
    allowed = "true or false"

    def read(self, name: str, value: Any) -> bool:
        if not isinstance(value, bool):
            self.refuse(name, value)
        return value


class Anything(Field):
    """A key whose value is judged elsewhere."""

    allowed = "a value"

    def read(self, name: str, value: Any) -> Any:
        return value


@dataclass(frozen=True)
class Items(Field):
    """A list of `item`s. With a `count`, exactly so many numbers."""

    item: Field
    count: int | None = None

    @property
    def allowed(self) -> str:
        return f"{self.count} numbers, each {self.item.allowed}" if self.count else "a list"

    def read(self, name: str, value: Any) -> list[Any]:
        if isinstance(value, str | Mapping) or not isinstance(value, Collection):
            self.refuse(name, value)
        if self.count and len(value) != self.count:
            hint = _TOO_MANY if len(value) > self.count else _TOO_FEW
            self.refuse(name, value, f"It has {len(value)}. {hint}")
        items = []
        for index, each in enumerate(value):
            with located(value, index):
                items.append(self.item.read(f"{name}[{index}]", each))
        return items


@dataclass(frozen=True)
class Record(Field):
    """A mapping with keys of its own."""

    fields: Mapping[str, Field]

    @property
    def allowed(self) -> str:
        return f"keys, as in {{{next(iter(self.fields))}: ...}}"

    def read(self, name: str, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            self.refuse(name, value)
        return read_keys(value, self.fields, f"{name}.")


def read_keys(
    given: Mapping[str, Any], fields: Mapping[str, Field], prefix: str = ""
) -> dict[str, Any]:
    """A value for each of `fields`: the `given` one, or its default. `prefix` is for messages."""
    values = {key: field.default for key, field in fields.items()}
    check_keys(given, fields, prefix)
    for key, value in given.items():
        with located(given, key):
            if value is not None or fields[key].required or fields[key].default is not None:
                values[key] = fields[key].read(prefix + key, value)
    if absent := [prefix + key for key in fields if fields[key].required and key not in given]:
        with located(given, next(iter(given), None)):
            raise SdsrmError(f"It lacks {', '.join(absent)}. Add that.")
    return values


def check_keys(given: Mapping[str, Any], known: Collection[str], prefix: str = "") -> None:
    """Refuse the first key that is not `known`."""
    previous = None
    for key in given:
        if key not in known:
            with located(given, key):
                error = unknown_key(key, known, prefix)
                if previous and given[previous] is None:
                    raise SdsrmError(f"{error} If it belongs under {previous}, indent it further.")
                raise error
        previous = key


def unknown_key(key: str, known: Collection[str], prefix: str = "") -> SdsrmError:
    """The error for `key`, with what was likely meant, or else with all that is `known`."""
    cure = _suggestion(key, known) or f"The keys are: {', '.join(known)}."
    if ":" in key:
        cure = "Put a space after its colon."
    elif any(each.startswith(f"{key}.") for each in known):
        cure = "It is a group: indent its keys under it."
    return SdsrmError(f"{prefix + key!r:.80} is unknown. {cure}")


def _suggestion(word: object, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word[:99].lower(), known, 1) if isinstance(word, str) else []
    return f"Did you mean {close[0]!r}?" if close else ""


def _plain(value: Any) -> Any:
    """`reprlib` shortens only the built-in types themselves."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list):
        return list(value)
    return dict(value) if isinstance(value, dict) else value


# No arm reaches 10 m, and a position in millimetres is nearly always beyond that.
POSITION = Items(Number(-10.0, 10.0, "m"), 3, required=True)
QUATERNION = Items(Number(-1.1, 1.1), 4, required=True)  # `Pose` allows 10% off unit length.
