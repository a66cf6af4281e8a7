"""Moving a taught path to another goal."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.rotations import conjugate, multiply

_UNITS = np.eye(4).tolist()


class Placement:
    """Takes poses (p, q), with p relative to the `taught` goal, to the base frame.

    With g the position of `goal`, r its quaternion and t that of `taught`, the image is

        (g + p, q * conjugate(t) * r)      by default: the path is shifted and the tool turned
        (g + R p, R * q)                   with `rotate_approach`, where R = r * conjugate(t)

    Both are affine in a pose's seven numbers x: the image is x @ linear + translation.
    """

    def __init__(self, taught: Pose, goal: Pose, rotate_approach: bool = False) -> None:
        self.taught, self.goal, self.rotate_approach = taught, goal, rotate_approach
        values = pose_values(goal)
        old, new = pose_values(taught)[3:], values[3:]
        self.translation = np.array((*values[:3], 0.0, 0.0, 0.0, 0.0))
        # Row i is the image of the i-th unit vector.
        self.linear = np.eye(7)
        if rotate_approach:
            turn = multiply(new, conjugate(old))
            images = [multiply(turn, unit) for unit in _UNITS]
            self.linear[:3, :3] = [multiply(image, conjugate(turn))[:3] for image in images[:3]]
        else:
            turn = multiply(conjugate(old), new)
            images = [multiply(unit, turn) for unit in _UNITS]
        self.linear[3:, 3:] = images

    def as_taught(self) -> "Placement":
        """The placement that leaves a path where it was shown."""
        return Placement(self.taught, self.taught)

    def apply(self, poses: Array) -> Array:
        """The images of `poses` (..., 7)."""
        return poses @ self.linear + self.translation

    def undo(self, poses: Array) -> Array:
        """The poses (..., 7) whose images are `poses`."""
        return (poses - self.translation) @ self.linear.T

    def rotate_matrices(self, matrices: Array) -> Array:
        """R K R^T: stiffness matrices K (..., 3, 3), turned with the path."""
        inverse = self.linear[:3, :3]
        return inverse.T @ matrices @ inverse
