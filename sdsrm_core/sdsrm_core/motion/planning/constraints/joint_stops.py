"""The joints' position limits."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.motion.planning.constraints.constraint import OTHER_POSTURE, Constraint, Margin
from sdsrm_core.motion.planning.constraints.singularity import BEND_ELBOW, ELBOW, is_stretched
from sdsrm_core.motion.refusal import Cause
from sdsrm_core.robot import JOINT_COUNT
from sdsrm_core.robot.inverse import Postures

# rad. The controller pushes a joint back within 0.1 rad of its stop.
_MARGIN = Margin(minimum=0.11, ample=0.5, start_minimum=-0.01, reserve=0.02, gain=1.0)


class JointStops(Constraint[int]):
    """A part is a joint's index: first for its lower stop, and then for its upper one."""

    def margins(self) -> list[tuple[int, Margin]]:
        return 2 * [(joint, _MARGIN) for joint in range(JOINT_COUNT)]

    def distances(self, postures: Postures) -> Array:
        limits, joints = self.robot.limits, postures.joints
        return np.concatenate([joints - limits.lower, limits.upper - joints], axis=1)

    def cause(self, part: int, frames: Array) -> Cause:
        is_overstretched = part == ELBOW and is_stretched(self.robot, frames)
        cure = BEND_ELBOW if is_overstretched else OTHER_POSTURE
        return Cause(f"joint {part + 1} would pass its limit", cure)

    def start_cause(self, part: int, joints: Array, frames: Array) -> Cause:
        what = f"joint {part + 1}, at {joints[part]:.3f}, is past its limit"
        return Cause(what, "Give the joints in radians, and the robot that they belong to.")
