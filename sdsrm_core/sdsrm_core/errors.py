"""The one error and the one warning that users meet, and the checks that raise it."""

import importlib
import math
import numbers
import shlex
import sys
import sysconfig
from collections.abc import Collection
from pathlib import Path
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
        raise SdsrmError(f"{module} cannot be imported ({error}). {install_hint(extra)}") from error


def install_hint(extra: str) -> str:
    """How to install an extra so that it works here. Debian and Ubuntu protect their own Python."""
    install = f'pip install "./sdsrm_core[{extra}]"'
    is_protected = Path(sysconfig.get_path("stdlib"), "EXTERNALLY-MANAGED").exists()
    if is_protected and sys.prefix == sys.base_prefix:
        return (
            f"Install the '{extra}' extra in a virtual environment (under ROS, as docs/launch.md "
            "says). In a clone of the project, run: "
            f"python3 -m venv .venv && . .venv/bin/activate && {install}"
        )
    python = shlex.quote(sys.executable)
    return f"Install the '{extra}' extra. In a clone of the project, run: {python} -m {install}"
