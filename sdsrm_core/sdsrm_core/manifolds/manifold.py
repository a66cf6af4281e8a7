"""The interface of a Riemannian manifold."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.errors import SdsrmError

_MEAN_ITERATIONS = 200  # bounds the search, where the points are too spread out to converge
_MEAN_TOLERANCE = 1e-13  # The length of a step that is mere rounding.


class Manifold(ABC):
    """Points and tangents are arrays. Leading axes are a batch, and broadcast as in NumPy."""

    shape: tuple[int, ...]  # of one point. Only a `Product` asks for it.

    @abstractmethod
    def exp(self, point: ArrayLike, tangent: ArrayLike) -> Array:
        """Where the geodesic that leaves `point` with velocity `tangent` is after unit time."""

    @abstractmethod
    def log(self, point: ArrayLike, target: ArrayLike) -> Array:
        """The shortest tangent at `point` that `exp` takes to `target`."""

    @abstractmethod
    def distance(self, point: ArrayLike, target: ArrayLike) -> Array:
        """The length of the shortest geodesic, one number for each pair."""

    @abstractmethod
    def transport(self, point: ArrayLike, target: ArrayLike, tangent: ArrayLike) -> Array:
        """Carry a tangent at `point` to `target`, in parallel along the shortest geodesic."""

    def validate(self, points: ArrayLike, name: str = "The point") -> Array:
        """Return `points` as an array, or raise `SdsrmError` if they are not on the manifold."""
        return finite_array(name, points)

    def basis(self, point: ArrayLike) -> Array:
        """Tangents (dimension, *tangent shape) that span the tangent space at one point.

        They should be orthonormal. This default is, wherever the metric is the plain dot product.
        """
        tangent = np.asarray(self.log(point, point))
        return np.eye(tangent.size).reshape(tangent.size, *tangent.shape)

    def mean(self, points: ArrayLike) -> Array:
        """The point that minimises the summed squared distance to `points` (count, *shape)."""
        cloud = self.validate(points)
        if cloud.ndim == 0 or len(cloud) == 0 or np.ndim(self.distance(cloud, cloud)) != 1:
            raise SdsrmError(f"The points have shape {cloud.shape}. Give a list of one or more.")
        mean, step = cloud[0], 1.0
        previous_norm = np.inf
        for _ in range(_MEAN_ITERATIONS):
            tangent = np.mean(self.log(mean, cloud), axis=0)
            gradient_norm = float(self.distance(mean, self.exp(mean, tangent)))
            if gradient_norm < _MEAN_TOLERANCE:
                break
            # Full steps overshoot where the curvature is negative and the points are far apart.
            if gradient_norm > 0.9 * previous_norm:
                step = max(step / 2, 0.1)
            mean, previous_norm = self.exp(mean, step * tangent), gradient_norm
        return mean
