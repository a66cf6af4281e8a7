"""The parameters of the node sdsrm_hand. This needs no ROS, so that a launch can check them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sdsrm_core import SdsrmError
from sdsrm_core.errors import require_choice, require_positive
from sdsrm_core.job.hand import MAX_WIDTH
from sdsrm_core.robot.franka import HAND_WIDTH

GRIPPER_COMMAND = "control_msgs"
_FRANKA_INTERFACES = ("agimus_franka_msgs", "franka_msgs")

DESCRIPTIONS = {
    "interface": "The package of the driver's actions: control_msgs, or a Franka driver's.",
    "action": "The GripperCommand action. For a Franka Hand, the name of the driver's node.",
    "joint": "The joint whose position gives the width.",
    "topic": "Where that joint's JointState is published.",
    "closed_position": "The joint's position when the fingers have closed on nothing.",
    "open_position": "The joint's position when they are fully open.",
    "open_width": "Between the fingers when they are fully open, in m.",
    "timeout": "The real seconds that closing or opening may take.",
    "state_timeout": "Real seconds without the joint's position until the hand counts as lost.",
}
_DEFAULTS = {
    "interface": GRIPPER_COMMAND,
    "topic": "joint_states",
    "timeout": 8.0,
    "state_timeout": 1.0,
}
# Other grippers have no defaults: with the wrong way round, closing would open them.
_FRANKA_DEFAULTS: dict[str, Any] = {
    "action": "franka_gripper",
    "closed_position": 0.0,
    "open_width": HAND_WIDTH,
}


@dataclass(frozen=True)
class HandSettings:
    """`DESCRIPTIONS` gives the meanings. The width w is linear in the joint's position q:

    w = open_width · (q - closed_position) / (open_position - closed_position)
    """

    interface: str
    action: str
    joint: str
    topic: str
    closed_position: float
    open_position: float
    open_width: float
    timeout: float
    state_timeout: float

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "HandSettings":
        for name in given:
            require_choice("The parameter", name, DESCRIPTIONS)
        values: dict[str, Any] = {**_DEFAULTS, **given}
        require_choice("interface", values["interface"], (GRIPPER_COMMAND, *_FRANKA_INTERFACES))
        if values["interface"] in _FRANKA_INTERFACES:
            values = _FRANKA_DEFAULTS | values
            half = require_positive("open_width", values["open_width"]) / 2
            values.setdefault("open_position", half)  # Each finger's joint has half of the width.
        if absent := [name for name in DESCRIPTIONS if name not in values]:
            raise SdsrmError(f"Give the gripper's {', '.join(absent)}. See docs/real-arm.md.")
        for name in ("action", "joint", "topic"):
            if not (isinstance(values[name], str) and values[name]):
                raise SdsrmError(f"{name} is {values[name]!r}. Give a name.")
        for name in ("closed_position", "open_position"):
            if not (isinstance(values[name], int | float) and math.isfinite(values[name])):
                raise SdsrmError(f"{name} is {values[name]!r}. Give a finite number.")
        for name in ("open_width", "timeout", "state_timeout"):
            values[name] = require_positive(name, values[name])
        if values["open_position"] == values["closed_position"]:
            raise SdsrmError("open_position equals closed_position. Read both from the joint.")
        if values["open_width"] > MAX_WIDTH:
            raise SdsrmError(
                f"open_width is {values['open_width']:g}. Give metres, up to {MAX_WIDTH:g}."
            )
        return cls(**values)

    def width_at(self, position: float) -> float:
        share = (position - self.closed_position) / (self.open_position - self.closed_position)
        return self.open_width * max(share, 0.0)

    def position_at(self, width: float) -> float:
        share = width / self.open_width
        return self.closed_position + share * (self.open_position - self.closed_position)
