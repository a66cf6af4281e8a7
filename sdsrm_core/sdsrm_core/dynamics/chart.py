"""Normal coordinates at the goal, in which the geodesic base system is dx/dt = -k x."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.manifolds import Manifold, Sphere, UnitQuaternion

_DIFFERENCE_STEP = 1e-5  # in coordinates: balances a central difference's truncation and rounding


class Chart:
    """Maps between points (..., *point shape) and coordinates (..., dimension)."""

    def __init__(self, manifold: Manifold, goal: Array) -> None:
        self.goal = goal
        self._has_two_signs = isinstance(manifold, UnitQuaternion)
        # On the whole sphere a rotation of more than 180 degrees keeps its length.
        self.manifold = Sphere(3) if self._has_two_signs else manifold
        basis = np.asarray(self.manifold.basis(goal))
        self._tangent_shape = basis.shape[1:]
        self._basis = basis.reshape(len(basis), -1)
        self._dual_basis = np.linalg.pinv(self._basis, 0.0)

    def signs(self) -> tuple[float, ...]:
        """The factors that give equivalent points: q and -q are one rotation."""
        return (1.0, -1.0) if self._has_two_signs else (1.0,)

    def coordinates(self, points: Array) -> Array:
        return self.components(self.manifold.log(self.goal, points))

    def points(self, coordinates: Array) -> Array:
        return self.manifold.exp(self.goal, self.tangents(coordinates))

    def components(self, tangents: Array) -> Array:
        """The coordinates of tangents at the goal."""
        batch = np.shape(tangents)[: np.ndim(tangents) - len(self._tangent_shape)]
        return np.reshape(tangents, (*batch, -1)) @ self._dual_basis

    def tangents(self, coordinates: Array) -> Array:
        """The tangents at the goal that have these coordinates."""
        return (coordinates @ self._basis).reshape(coordinates.shape[:-1] + self._tangent_shape)

    def velocity(self, point: Array, coordinates: Array, rate: Array) -> Array:
        """The tangent at `point` of a motion whose `coordinates` change at `rate`."""
        # A central difference needs only exp and log, which every manifold has.
        interval = _DIFFERENCE_STEP / (float(np.linalg.norm(rate)) or 1.0)
        around = self.points(coordinates + np.outer([interval, -interval], rate))
        ahead, behind = self.manifold.log(point, around)
        return (ahead - behind) / (2.0 * interval)
