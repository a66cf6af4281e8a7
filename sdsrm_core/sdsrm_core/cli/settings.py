"""The flags of the settings of training, for `sdsrm train` and for `teach`."""

from argparse import Namespace
from typing import Any

from sdsrm_core.cli.arguments import not_negative, positive
from sdsrm_core.demos.readers.options import flag
from sdsrm_core.demos.stiffness import HALVES
from sdsrm_core.dynamics.learning import METHODS
from sdsrm_core.skill.options import DEFAULT_SETTINGS, STIFFNESS_MODES, range_names


def add_setting_arguments(group: Any) -> None:
    add = group.add_argument
    add("--method", choices=METHODS, help="gmr is the paper's (default: blend)")
    meaning = "variable is soft where the demonstrations differ (default: variable)"
    add("--stiffness", choices=STIFFNESS_MODES, help=meaning)
    for half in HALVES:
        low, high = range_names(half)
        add(flag(low), type=positive, metavar=half.unit, help="where they differ most")
        meaning = f"where they agree (default: {DEFAULT_SETTINGS[high]:g})"
        add(flag(high), type=positive, metavar=half.unit, help=meaning)
    for name, end in (("approach", "end"), ("departure", "beginning")):
        meaning = (
            f"metres at the path's {end} that keep their shape, besides the work that is found"
        )
        add(flag(name), type=not_negative, metavar="M", help=meaning)
    add("--reset", action="store_true", help="forget the settings of the last training")


def given_settings(arguments: Namespace) -> dict[str, Any]:
    values = {name: getattr(arguments, name) for name in DEFAULT_SETTINGS}
    return {name: value for name, value in values.items() if value is not None}
