"""Postures in which the tool cannot move in some direction."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.motion.planning.constraints.constraint import OTHER_POSTURE, Constraint, Margin
from sdsrm_core.motion.refusal import Cause
from sdsrm_core.robot import Robot
from sdsrm_core.robot.chain import cross
from sdsrm_core.robot.inverse import Postures

ELBOW = 3  # the index of joint 4
BEND_ELBOW = "Bend the elbow first, by hand."
# With less, the tool's apparent mass in one direction is too large for the controller.
_MARGIN = Margin(minimum=0.02, ample=0.08, start_minimum=0.015, reserve=0.002, gain=0.3)
_STRAIGHT = 0.08  # m/rad. An elbow that changes the arm's length by less is straight.


class Singularity(Constraint[None]):
    """The distance is the Jacobian's smallest singular value."""

    def margins(self) -> list[tuple[None, Margin]]:
        return [(None, _MARGIN)]

    def distances(self, postures: Postures) -> Array:
        return postures.singular_values[:, None]

    def cause(self, part: None, frames: Array) -> Cause:
        if is_stretched(self.robot, frames):
            return Cause("it would be stretched to the end of its reach", "Move the goal nearer.")
        return Cause("it would meet a singularity", OTHER_POSTURE)

    def start_cause(self, part: None, joints: Array, frames: Array) -> Cause:
        if is_stretched(self.robot, frames):
            return Cause("it is stretched straight, a singularity", BEND_ELBOW)
        return Cause("it is at a singularity", "Guide it to another posture first.")


def is_stretched(robot: Robot, frames: Array) -> bool:
    """Whether turning the elbow hardly changes the distance from the shoulder to the wrist."""
    shoulder, elbow, wrist = frames[(2, 4, 6), :3, 3]
    swing = cross(frames[4, :3, :3] @ robot.chain.axes[ELBOW], wrist - elbow)
    return bool(abs(swing @ (wrist - shoulder)) < _STRAIGHT * np.linalg.norm(wrist - shoulder))
