"""Manifolds that have the interface's methods without inheriting from it."""

from typing import Any

from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.manifolds.manifold import Manifold


class _Foreign(Manifold):
    def __init__(self, geometry: Any) -> None:
        self._geometry = geometry
        if hasattr(geometry, "shape"):
            self.shape = geometry.shape

    def exp(self, point: ArrayLike, tangent: ArrayLike) -> Array:
        return self._geometry.exp(point, tangent)

    def log(self, point: ArrayLike, target: ArrayLike) -> Array:
        return self._geometry.log(point, target)

    def distance(self, point: ArrayLike, target: ArrayLike) -> Array:
        return self._geometry.distance(point, target)

    def transport(self, point: ArrayLike, target: ArrayLike, tangent: ArrayLike) -> Array:
        return self._geometry.transport(point, target, tangent)


def as_manifold(geometry: object) -> Manifold:
    """Give `geometry` the interface's default methods, if it lacks them."""
    if isinstance(geometry, Manifold):
        return geometry
    required = sorted(Manifold.__abstractmethods__)
    if isinstance(geometry, type) or not all(hasattr(geometry, name) for name in required):
        raise SdsrmError(
            f"{geometry!r} is not a manifold. Give an instance, such as UnitQuaternion(), "
            f"with the methods {', '.join(required)}."
        )
    return _Foreign(geometry)
