"""Rotations as unit quaternions."""

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.manifolds.checks import batch_of
from sdsrm_core.manifolds.sphere import Sphere
from sdsrm_core.pose import unit_quaternions


class UnitQuaternion(Sphere):
    """Rotations, as points (4,) of the 3-sphere in xyzw order. Tangents also have shape (4,).

    q and -q are one rotation, so a geodesic leads to the nearer of the two. `distance` is its arc
    on the sphere, which is half the rotation angle.
    """

    def __init__(self) -> None:
        super().__init__(3)

    def validate(self, points: ArrayLike, name: str = "The quaternion") -> Array:
        return unit_quaternions(name, batch_of(name, points, self.shape))

    def transport(self, point: ArrayLike, target: ArrayLike, tangent: ArrayLike) -> Array:
        carried = super().transport(point, target, tangent)
        # The same angular velocity, seen from -q, is the negated tangent.
        return _sign_towards(self.validate(point), self.validate(target)) * carried

    def _ends(self, point: ArrayLike, target: ArrayLike) -> tuple[Array, ...]:
        point, target = super()._ends(point, target)
        return point, _sign_towards(point, target) * target


def continuous_signs(quaternions: Array, last_near: Array) -> Array:
    """Flip signs in a series (samples, 4) so that it has no jump and ends near `last_near`."""
    following = np.vstack([quaternions[1:], last_near])
    flips = _sign_towards(following, quaternions)
    return quaternions * np.cumprod(flips[::-1], axis=0)[::-1]


def _sign_towards(point: Array, target: Array) -> Array:
    return np.where(np.sum(point * target, axis=-1, keepdims=True) < 0.0, -1.0, 1.0)
