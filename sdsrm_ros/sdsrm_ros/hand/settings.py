"""The parameters of the node sdsrm_hand. This needs no ROS, so that a launch can check them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sdsrm_core import SdsrmError
from sdsrm_core.job.hand import MAX_WIDTH
from sdsrm_core.robot.franka import HAND_WIDTH
from sdsrm_core.typed import Choice, Field, Number, Positive, Text, located, read_keys

GRIPPER_COMMAND = "control_msgs"
_FRANKA_INTERFACES = ("agimus_franka_msgs", "franka_msgs")
_MAX_POSITION = math.tau  # rad. No finger's joint turns further, so more is in degrees or mm.
_MAX_TIMEOUT = 600.0  # s. A longer one is in milliseconds.

PARAMETERS: dict[str, Field] = {
    "interface": Choice(
        (GRIPPER_COMMAND, *_FRANKA_INTERFACES),
        default=GRIPPER_COMMAND,
        meaning="The package of the driver's actions.",
    ),
    "action": Text(meaning="The GripperCommand action. For a Franka Hand, the driver's node."),
    "joint": Text(meaning="The joint whose position gives the width."),
    "topic": Text(default="joint_states", meaning="Where that joint's JointState is published."),
    "closed_position": Number(
        -_MAX_POSITION, _MAX_POSITION, "rad", meaning="The joint's, when closed on nothing."
    ),
    "open_position": Number(
        -_MAX_POSITION, _MAX_POSITION, "rad", meaning="The joint's, when fully open."
    ),
    "open_width": Positive(MAX_WIDTH, "m", meaning="Between the fully open fingers."),
    "timeout": Positive(_MAX_TIMEOUT, "s", default=8.0, meaning="For closing or opening."),
    "state_timeout": Positive(
        _MAX_TIMEOUT, "s", default=1.0, meaning="The longest gap in the joint's position."
    ),
}
# Other grippers have no defaults: with the wrong way round, closing would open them.
_FRANKA_DEFAULTS: dict[str, Any] = {
    "action": "franka_gripper",
    "closed_position": 0.0,
    "open_width": HAND_WIDTH,
}


@dataclass(frozen=True)
class HandSettings:
    """`PARAMETERS` gives the meanings. The width w is linear in the joint's position q:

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
        values = read_keys(given, PARAMETERS)
        values = {name: value for name, value in values.items() if value is not None}
        if values["interface"] in _FRANKA_INTERFACES:
            values = _FRANKA_DEFAULTS | values
            # Each finger's joint has half of the width.
            values.setdefault("open_position", values["open_width"] / 2)
        if absent := [name for name in PARAMETERS if name not in values]:
            raise SdsrmError(f"Give the gripper's {', '.join(absent)}. See docs/real-arm.md.")
        with located(given, "closed_position"):
            if values["open_position"] == values["closed_position"]:
                raise SdsrmError("open_position equals closed_position. Read both from the joint.")
        return cls(**values)

    def width_at(self, position: float) -> float:
        share = (position - self.closed_position) / (self.open_position - self.closed_position)
        return self.open_width * max(share, 0.0)

    def position_at(self, width: float) -> float:
        share = width / self.open_width
        return self.closed_position + share * (self.open_position - self.closed_position)
