"""The parameters of the node sdsrm_start_arm."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sdsrm_bringup.drivers import DRIVERS, ArmDriver
from sdsrm_bringup.load import Load
from sdsrm_core import SdsrmError
from sdsrm_core.errors import require_choice

_REQUIRED = ("arm", "collision.force", "collision.torque", "timeout")
_DEFAULTS = {
    "connect_timeout": 4.0,
    "message_priority": 0,
    # The launch sets these.
    "hand": False,
    "parameter_files": [],
    "robot_ip": "",
    "tool_load.center_of_mass": [0.0] * 3,
    "tool_load.inertia": [0.0] * 9,
    "tool_load.mass": 0.0,
}
_OF_EVERY_NODE = ("start_type_description_service", "use_sim_time")


@dataclass(frozen=True)
class StartSettings:
    """config/franka.yaml and config/real_time.yaml give their meanings."""

    driver: ArmDriver
    collision_torques: list[float]
    collision_forces: list[float]
    timeout: float
    connect_timeout: float
    message_priority: int
    robot_ip: str
    hand: bool
    parameter_files: list[str]
    tool_load: Load

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "StartSettings":
        for name in given.keys() - _OF_EVERY_NODE:
            require_choice("The parameter", name, (*_REQUIRED, *_DEFAULTS))
        values: dict[str, Any] = {**dict.fromkeys(_REQUIRED), **_DEFAULTS, **given}
        load = (values[f"tool_load.{part}"] for part in ("mass", "center_of_mass", "inertia"))
        return cls(
            driver=DRIVERS[require_choice("arm", values["arm"], DRIVERS)],
            collision_torques=_positive_numbers(values, "collision.torque", 7),
            collision_forces=_positive_numbers(values, "collision.force", 6),
            timeout=_positive_numbers(values, "timeout", 1)[0],
            connect_timeout=_positive_numbers(values, "connect_timeout", 1)[0],
            message_priority=_priority(values["message_priority"]),
            robot_ip=values["robot_ip"],
            hand=values["hand"],
            parameter_files=values["parameter_files"],
            tool_load=Load.checked("tool_load", *load),
        )


def _priority(value: Any) -> int:
    if type(value) is not int or not 0 <= value <= 99:
        raise SdsrmError(f"message_priority is {value!r}. Give a whole number from 0 to 99.")
    return value


def _positive_numbers(values: Mapping[str, Any], name: str, count: int) -> list[float]:
    value = values[name]
    try:
        numbers = [float(number) for number in ([value] if count == 1 else value)]
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) != count or not all(0.0 < number < math.inf for number in numbers):
        raise SdsrmError(f"{name} is {value!r}. Give {count} finite number(s) above zero.")
    return numbers
