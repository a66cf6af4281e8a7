"""q and -q are one rotation, also where the quaternion is a part of a product's point."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.manifolds.manifold import Manifold
from sdsrm_core.manifolds.product import Product
from sdsrm_core.manifolds.quaternion import UnitQuaternion, continuous_signs
from sdsrm_core.manifolds.sphere import Sphere


def covering(manifold: Manifold) -> Manifold:
    """`manifold` with q and -q apart, so that a turn of more than 180 degrees keeps its length."""
    if isinstance(manifold, Product):
        return Product(*map(covering, manifold.factors))
    return Sphere(3) if isinstance(manifold, UnitQuaternion) else manifold


def equivalent_signs(manifold: Manifold, shape: tuple[int, ...]) -> Array:
    """The factors (count, *shape) that leave a point what it is. The first is all ones."""
    signs = np.ones((1, *shape))
    for columns in _quaternion_columns(manifold):
        flipped = signs.copy()
        flipped[:, columns] = -1.0
        signs = np.vstack([signs, flipped])
    return signs


def without_sign_jumps(manifold: Manifold, points: Array, last_near: Array) -> Array:
    """The series `points`, with quaternions that never jump and that end near `last_near`'s."""
    points = points.copy()
    for columns in _quaternion_columns(manifold):
        points[:, columns] = continuous_signs(points[:, columns], last_near[columns])
    return points


def _quaternion_columns(manifold: Manifold, first: int = 0) -> list[slice]:
    if not isinstance(manifold, Product):
        return [slice(first, first + 4)] if isinstance(manifold, UnitQuaternion) else []
    return [
        found
        for factor, columns in zip(manifold.factors, manifold.columns, strict=True)
        for found in _quaternion_columns(factor, first + columns.start)
    ]
