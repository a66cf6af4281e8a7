"""Moving a taught path to another goal."""

import math

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.motion.geometry.offset import Offset, rotated
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.rotations import Floats, Quaternion, conjugate, multiply, turn_between

IDENTITY: Quaternion = (0.0, 0.0, 0.0, 1.0)
_UNITS = np.eye(4).tolist()


class Placement:
    """Takes poses (p, q), with p relative to the `taught` goal, to the base frame.

    Let g be the position of `goal`, and R = T·Y the rotation from `taught` to it: first Y about
    the vertical, which tips nothing, and then a tilt T. The image is

        (g + p, T^h · Y · q)      by default, where h is the share of the tilt that is made so far
        (g + R p, R · q)          with `rotate_approach`

    Apart from T^h, both are affine in a pose's seven numbers x: x @ linear + translation.

    Attributes:
        turn, tilt: The quaternions Y and T, or with `rotate_approach` R and no rotation.
        path_turn: The quaternion that turns the positions.
    """

    def __init__(self, taught: Pose, goal: Pose, rotate_approach: bool = False) -> None:
        self.taught, self.goal, self.rotate_approach = taught, goal, rotate_approach
        values = pose_values(goal)
        rotation = multiply(values[3:], conjugate(pose_values(taught)[3:]))
        # Of a quaternion's two signs, the one with a positive w turns the short way.
        rotation = multiply(rotation, (0.0, 0.0, 0.0, math.copysign(1.0, rotation[3])))
        self.turn = rotation if rotate_approach else _about_vertical(rotation)
        self.tilt = multiply(rotation, conjugate(self.turn))
        self.path_turn = self.turn if rotate_approach else IDENTITY
        self.translation = np.array((*values[:3], 0.0, 0.0, 0.0, 0.0))
        # Row i is the image of the i-th unit vector.
        self.linear, images = np.eye(7), left_product(self.turn)
        self.linear[3:, 3:] = images
        if rotate_approach:
            self.linear[:3, :3] = [multiply(row, conjugate(self.turn))[:3] for row in images[:3]]

    def as_taught(self) -> "Placement":
        """The placement that leaves a path where it was shown."""
        return Placement(self.taught, self.taught)

    def apply(self, poses: Array, tilt_shares: Array | None = None) -> Array:
        """The images of `poses` (count, 7), with h = `tilt_shares` (count,), or else 0."""
        placed = poses @ self.linear + self.translation
        if tilt_shares is not None:
            placed[:, 3:] = rotated(placed[:, 3:], rotation_vector(self.tilt), tilt_shares)
        return placed

    def undo(self, poses: Array) -> Array:
        """The poses (..., 7) whose images are `poses`, with h = 0."""
        return (poses - self.translation) @ self.linear.T

    def offset_to(self, other: "Placement", poses: Array) -> Offset:
        """What takes the images of `poses` (count, 7) to those under the `other` placement."""
        translations = other.apply(poses) - self.apply(poses)
        return Offset(translations[:, :3], rotation_vector(other.turn, self.turn))


def left_product(quaternion: Floats) -> list[Quaternion]:
    """The rows of the matrix M for which q @ M is `quaternion` * q."""
    return [multiply(quaternion, unit) for unit in _UNITS]


def rotation_vector(end: Floats, start: Floats = IDENTITY) -> Array:
    """The shortest one (3,) that leads to the quaternion `end`."""
    return np.array(turn_between(start, end))


def _about_vertical(rotation: Quaternion) -> Quaternion:
    """The part of `rotation` that leaves one about a horizontal axis."""
    _, _, z, w = rotation
    length = math.hypot(z, w)
    # Upside down, every such part would do.
    return (0.0, 0.0, z / length, w / length) if length > 1e-6 else IDENTITY
