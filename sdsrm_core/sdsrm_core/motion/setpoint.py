"""What a motion asks of the controller in one cycle."""

from typing import Any, NamedTuple

from sdsrm_core.arrays import Array
from sdsrm_core.pose import Pose


class _Fields(NamedTuple):
    pose: Pose
    twist: Array
    linear_stiffness: Array
    angular_stiffness: Array
    progress: float


class Setpoint(_Fields):
    """One cycle's reference, in the base frame.

    Attributes:
        pose: Where the tool should be.
        twist: (6,): linear velocity in m/s, then angular velocity in rad/s.
        linear_stiffness: (3, 3), in N/m.
        angular_stiffness: (3, 3), in Nm/rad.
        progress: From 0 at the start to 1 at the goal.
        joints: (7,): the planned joints, in rad, or None.
        wrench: (6,): what the tool exerts beyond its spring, in N and Nm, or None. It points
            up, to compensate a payload.

    The last two are no items of the tuple, so a setpoint unpacks into the first five.
    """

    joints: Array | None = None
    wrench: Array | None = None

    def __new__(
        cls,
        pose: Pose,
        twist: Array,
        linear_stiffness: Array,
        angular_stiffness: Array,
        progress: float,
        joints: Array | None = None,
        wrench: Array | None = None,
    ) -> "Setpoint":
        setpoint = tuple.__new__(cls, (pose, twist, linear_stiffness, angular_stiffness, progress))
        setpoint.joints, setpoint.wrench = joints, wrench
        return setpoint

    def _replace(self, /, **changes: Any) -> "Setpoint":
        kept = {**self._asdict(), "joints": self.joints, "wrench": self.wrench}
        return Setpoint(**{**kept, **changes})
