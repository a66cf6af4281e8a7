"""What a motion asks of the controller in one cycle."""

from typing import NamedTuple

from sdsrm_core.arrays import Array
from sdsrm_core.pose import Pose


class Setpoint(NamedTuple):
    """One cycle's reference, in the base frame.

    Attributes:
        pose: Where the tool should be.
        twist: (6,): linear velocity in m/s, then angular velocity in rad/s.
        linear_stiffness: (3, 3), in N/m.
        angular_stiffness: (3, 3), in Nm/rad.
        progress: From 0 at the start to 1 at the goal.
        joints: (7,): the planned joints, in rad, or None if the motion was given no robot.
    """

    pose: Pose
    twist: Array
    linear_stiffness: Array
    angular_stiffness: Array
    progress: float
    joints: Array | None = None
