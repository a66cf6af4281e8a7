"""Moving a taught path to another goal."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.rotations import conjugate, multiply

_UNITS = np.eye(4).tolist()


class Placement:
    """Takes poses (..., 7), with positions relative to the taught goal, to the base frame.

    The path is shifted, and the tool is turned by as much as the goal is. With `rotate_approach`
    the whole path and the stiffness turn about the goal as one body.
    """

    def __init__(self, taught: Pose, goal: Pose, rotate_approach: bool) -> None:
        self.goal = goal
        values = pose_values(goal)
        old, new = pose_values(taught)[3:], values[3:]
        self.shift = np.array((*values[:3], 0.0, 0.0, 0.0, 0.0))
        # Both kinds are linear in the seven numbers. Row i is the image of the i-th unit vector.
        self.linear = np.eye(7)
        if rotate_approach:
            turn = multiply(new, conjugate(old))
            images = [multiply(turn, unit) for unit in _UNITS]
            self.linear[:3, :3] = [multiply(image, conjugate(turn))[:3] for image in images[:3]]
        else:
            turn = multiply(conjugate(old), new)
            images = [multiply(unit, turn) for unit in _UNITS]
        self.linear[3:, 3:] = images

    def place(self, poses: Array) -> Array:
        return poses @ self.linear + self.shift

    def relative(self, pose: Pose) -> Array:
        """The seven numbers that `place` takes to `pose`."""
        return self.linear @ (np.array(pose_values(pose)) - self.shift)

    def turn_matrices(self, matrices: Array) -> Array:
        """Turn stiffness matrices (..., 3, 3) with the path."""
        inverse = self.linear[:3, :3]
        return inverse.T @ matrices @ inverse
