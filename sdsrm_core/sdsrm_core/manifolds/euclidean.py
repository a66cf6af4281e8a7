"""Flat space."""

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.errors import require_count
from sdsrm_core.manifolds.checks import batch_of, matching
from sdsrm_core.manifolds.manifold import Manifold


class Euclidean(Manifold):
    """Vectors of `n` numbers. Points and tangents have shape (n,)."""

    def __init__(self, n: int) -> None:
        self.shape = (require_count("n", n),)

    def validate(self, points: ArrayLike, name: str = "The point") -> Array:
        return batch_of(name, points, self.shape)

    def exp(self, point: ArrayLike, tangent: ArrayLike) -> Array:
        point, tangent = matching(self.validate(point), self.validate(tangent, "The tangent"))
        return point + tangent

    def log(self, point: ArrayLike, target: ArrayLike) -> Array:
        point, target = matching(self.validate(point), self.validate(target))
        return target - point

    def distance(self, point: ArrayLike, target: ArrayLike) -> Array:
        return np.linalg.norm(self.log(point, target), axis=-1)

    def transport(self, point: ArrayLike, target: ArrayLike, tangent: ArrayLike) -> Array:
        step, tangent = matching(self.log(point, target), self.validate(tangent, "The tangent"))
        return tangent + np.zeros_like(step)
