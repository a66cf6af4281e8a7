"""The one error and the one warning that users meet, and the checks that raise it."""

import importlib
import math
import numbers
from collections.abc import Collection
from types import ModuleType


class SdsrmError(ValueError):
    """Input that cannot be used. The message gives the cause and the cure."""


class SdsrmWarning(UserWarning):
    """Input that was used, but that a person should look at before the arm moves."""


def require_positive(name: str, value: float) -> float:
    """Return `value` as a float if it is finite and above zero."""
    try:
        if 0.0 < value < math.inf:
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise SdsrmError(f"{name} is {value!r}. Give a finite number above zero.")


def require_count(name: str, value: int) -> int:
    """Return `value` if it is a whole number above zero."""
    if not isinstance(value, numbers.Integral) or value < 1:
        raise SdsrmError(f"{name} is {value!r}. Give a whole number above zero.")
    return int(value)


def require_choice(name: str, value: str, choices: Collection[str]) -> str:
    """Return `value` if it is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise SdsrmError(f"{name} {value!r} is unknown. Choose one of: {', '.join(choices)}.")
    return value


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise SdsrmError(
            f"{module} cannot be imported ({error}). Install the '{extra}' extra: "
            f'in a clone of the project, pip install "./sdsrm_core[{extra}]".'
        ) from error
