"""The unit sphere."""

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError, require_count
from sdsrm_core.manifolds.checks import batch_of, matching
from sdsrm_core.manifolds.manifold import Manifold

_LENGTH_TOLERANCE = 1e-2  # admits a unit vector that was rounded to two digits


class Sphere(Manifold):
    """The `n`-sphere: unit vectors of shape (n + 1,), so `Sphere(2)` is the surface of a ball.

    A tangent has the same shape, and is perpendicular to its point.
    """

    def __init__(self, n: int) -> None:
        self.shape = (require_count("n", n) + 1,)

    def validate(self, points: ArrayLike, name: str = "The point") -> Array:
        vectors = batch_of(name, points, self.shape)
        lengths = _length(vectors)
        wrong = np.abs(lengths - 1.0) > _LENGTH_TOLERANCE
        if wrong.any():
            raise SdsrmError(
                f"{name} has length {lengths[wrong][0]:.3g}, so it is not on the unit sphere. "
                "Give vectors of length one."
            )
        return vectors / lengths

    def exp(self, point: ArrayLike, tangent: ArrayLike) -> Array:
        point, tangent = matching(self.validate(point), self._tangent(tangent))
        tangent = tangent - _dot(point, tangent) * point
        angle = _length(tangent)
        return np.cos(angle) * point + np.sinc(angle / np.pi) * tangent

    def log(self, point: ArrayLike, target: ArrayLike) -> Array:
        point, target = self._ends(point, target)
        return _arc(point, target) * _heading(point, target)

    def distance(self, point: ArrayLike, target: ArrayLike) -> Array:
        return _arc(*self._ends(point, target))[..., 0][()]

    def transport(self, point: ArrayLike, target: ArrayLike, tangent: ArrayLike) -> Array:
        point, target, tangent = matching(*self._ends(point, target), self._tangent(tangent))
        angle, heading = _arc(point, target), _heading(point, target)
        turned = (np.cos(angle) - 1.0) * heading - np.sin(angle) * point
        return tangent + _dot(heading, tangent) * turned

    def basis(self, point: ArrayLike) -> Array:
        return np.linalg.svd(self.validate(point)[None])[2][1:]

    def _ends(self, point: ArrayLike, target: ArrayLike) -> tuple[Array, ...]:
        """The two ends of a geodesic."""
        return matching(self.validate(point), self.validate(target))

    def _tangent(self, tangent: ArrayLike) -> Array:
        return batch_of("The tangent", tangent, self.shape)


def _dot(first: Array, second: Array) -> Array:
    return np.einsum("...i,...i->...", first, second)[..., None]


def _length(vectors: Array) -> Array:
    return np.sqrt(_dot(vectors, vectors))


def _arc(point: Array, target: Array) -> Array:
    # Unlike the arc cosine, this keeps its digits near 0 and near pi.
    return 2.0 * np.arctan2(_length(target - point), _length(target + point))


def _heading(point: Array, target: Array) -> Array:
    """The unit tangent at `point` towards `target`. Towards the antipode any one will do."""
    # Subtracting the nearer pole first is exact, so a tiny remainder keeps its direction.
    chord = target - np.copysign(1.0, _dot(point, target)) * point
    across = chord - _dot(point, chord) * point
    undefined = _length(across) <= 1e-3 * _length(chord)
    if undefined.any():
        axis = np.eye(point.shape[-1])[np.argmin(np.abs(point), axis=-1)]
        across = np.where(undefined, axis - _dot(point, axis) * point, across)
    return across / _length(across)
