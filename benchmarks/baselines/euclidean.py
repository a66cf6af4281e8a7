"""DS+Normalize and DS+Cholesky: the paper's algorithm without the geometry.

Both use this project's own `gmr` on a Euclidean space, so they differ from it in nothing else.
"""

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core import learn
from sdsrm_core.arrays import Array
from sdsrm_core.manifolds import Euclidean, Manifold


class Normalize:
    """Learns quaternions as vectors of four numbers, and scales the result to unit length."""

    def __init__(self, manifold: Manifold, demos: Array, dt: float) -> None:
        self._system = learn(Euclidean(4), demos, dt, "gmr")

    def rollout(self, start: ArrayLike, dt: float, steps: int) -> Array:
        vectors = self._system.rollout(start, dt, steps)
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


class Cholesky:
    """Learns the entries of the Cholesky factors of 2x2 matrices."""

    def __init__(self, manifold: Manifold, demos: Array, dt: float) -> None:
        self._system = learn(Euclidean(3), self._entries(demos), dt, "gmr")

    def rollout(self, start: ArrayLike, dt: float, steps: int) -> Array:
        factors = np.zeros((steps, 2, 2))
        factors[:, [0, 1, 1], [0, 0, 1]] = self._system.rollout(self._entries(start), dt, steps)
        return factors @ factors.swapaxes(1, 2)

    @staticmethod
    def _entries(matrices: ArrayLike) -> Array:
        return np.linalg.cholesky(np.asarray(matrices, float))[..., [0, 1, 1], [0, 0, 1]]
