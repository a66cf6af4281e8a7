"""The parameters of the node sdsrm_start_arm."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from sdsrm_bringup.drivers import DRIVERS, ArmDriver
from sdsrm_bringup.load import KEYS as LOAD_KEYS
from sdsrm_bringup.load import Load
from sdsrm_core.typed import Choice, Field, Flag, Integer, Items, Positive, Text, read_keys
from sdsrm_ros.parameter_files import OF_EVERY_NODE

_MAX_THRESHOLD = 1000.0  # N or Nm: ten times what the arm can exert
_MAX_TIMEOUT = 3600.0  # s. A longer one is in milliseconds.
_NO_TOOL = {"mass": 0.0, "center_of_mass": (0.0,) * 3, "inertia": (0.0,) * 9}

PARAMETERS: dict[str, Field] = {
    "collision.torque": Items(Positive(_MAX_THRESHOLD, "Nm"), 7, required=True),
    "collision.force": Items(Positive(_MAX_THRESHOLD, "N or Nm"), 6, required=True),
    "timeout": Positive(_MAX_TIMEOUT, "s", required=True),
    "connect_timeout": Positive(_MAX_TIMEOUT, "s", default=4.0),
    "message_priority": Integer(0, 99, default=0),
    # The launch sets these.
    "arm": Choice(DRIVERS, required=True),
    "hand": Flag(default=False),
    "parameter_files": Items(Text(), default=()),
    "robot_ip": Text(".*", default=""),
    **{
        f"tool_load.{key}": replace(field, required=False, default=_NO_TOOL[key])
        for key, field in LOAD_KEYS.items()
    },
}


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
        own = {name: value for name, value in given.items() if name not in OF_EVERY_NODE}
        values = read_keys(own, PARAMETERS)
        return cls(
            driver=DRIVERS[values.pop("arm")],
            collision_torques=values.pop("collision.torque"),
            collision_forces=values.pop("collision.force"),
            tool_load=Load.checked(*(values.pop(f"tool_load.{key}") for key in LOAD_KEYS)),
            **values,
        )
