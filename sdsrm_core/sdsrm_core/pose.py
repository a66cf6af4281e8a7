"""A position and an orientation."""

import math
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.errors import SdsrmError

# A quaternion with rounded digits is this close to unit length. Further off, it is no rotation.
QUATERNION_LENGTH_TOLERANCE = 0.1
LEVER = 0.4  # m. To compare poses, a half angle counts as its arc at this radius.
POSE_SCALE = np.repeat([1.0, LEVER], [3, 4])


def unit_quaternions(name: str, quaternions: Array) -> Array:
    """Normalise finite quaternions (..., 4), and refuse those that are no rotation."""
    lengths = np.sqrt(np.einsum("...i,...i->...", quaternions, quaternions))[..., None]
    wrong = np.flatnonzero(np.abs(lengths - 1.0) > QUATERNION_LENGTH_TOLERANCE)
    if len(wrong):
        row = f" in row {wrong[0]}" if quaternions.ndim > 1 else ""
        raise SdsrmError(
            f"{name}{row} has length {lengths.flat[wrong[0]]:.3g}, so it is not a rotation. "
            "Give a unit quaternion, x y z w; no rotation is 0 0 0 1."
        )
    # Unit quaternions are not divided, so that a second check changes no bit.
    return quaternions / np.where(np.abs(lengths - 1.0) < 1e-15, 1.0, lengths)


class Pose:
    """An immutable pose: `position` (3,) in metres and unit `quaternion` (4,), xyzw.

    Both are copies, so changing one leaves the pose as it was.
    """

    __slots__ = ("_values",)

    def __init__(self, position: ArrayLike, quaternion: ArrayLike) -> None:
        xyz = finite_array("The position", position, (3,))
        xyzw = unit_quaternions("The quaternion", finite_array("The quaternion", quaternion, (4,)))
        self._values: tuple[float, ...] = (*xyz.tolist(), *xyzw.tolist())

    @property
    def position(self) -> Array:
        return np.array(self._values[:3])

    @property
    def quaternion(self) -> Array:
        return np.array(self._values[3:])

    def distance_to(self, other: "Pose") -> float:
        """The distance between the two positions, in metres."""
        return math.dist(self._values[:3], other._values[:3])

    def angle_to(self, other: "Pose") -> float:
        """The angle of the shortest rotation between the two orientations, in radians."""
        mine, theirs = self._values[3:], other._values[3:]
        chords = math.dist(mine, theirs), math.dist(mine, [-value for value in theirs])
        return 4.0 * math.atan2(min(chords), max(chords))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pose) and self._values == other._values

    def __hash__(self) -> int:
        return hash(self._values)

    def __repr__(self) -> str:
        return f"Pose({list(self._values[:3])}, {list(self._values[3:])})"


def pose_values(pose: Pose) -> tuple[float, ...]:
    """The seven numbers `x y z qx qy qz qw` of a pose, as floats."""
    return pose._values


def trusted_pose(values: tuple[float, ...]) -> Pose:
    """A pose from seven floats that are known to be valid. The checks cost too much at 1 kHz."""
    pose = Pose.__new__(Pose)
    pose._values = values
    return pose


def refuse_pose(name: str, value: object) -> NoReturn:
    """Raise the error for an argument that should have been a pose."""
    raise SdsrmError(f"The {name} is a {type(value).__name__}. Give Pose(position, quaternion).")
