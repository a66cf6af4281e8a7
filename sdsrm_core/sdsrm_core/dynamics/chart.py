"""Normal coordinates at the goal, in which the geodesic base system is dx/dt = -k x."""

import numpy as np
from numpy.typing import NDArray

from sdsrm_core.arrays import Array
from sdsrm_core.manifolds import Manifold
from sdsrm_core.manifolds.double_cover import covering, equivalent_signs

_DIFFERENCE_STEP = 1e-5  # in coordinates: balances a central difference's truncation and rounding


class Chart:
    """Maps between points (..., *point shape) and coordinates (..., dimension).

    Attributes:
        manifold: The given one, with q and -q apart.
        signs: The factors (count, *point shape) that give the same point in the given one.
        basis: The tangents (dimension, *tangent shape) along the coordinates.
    """

    def __init__(self, manifold: Manifold, goal: Array, basis: Array | None = None) -> None:
        self.goal = goal
        self._given = manifold
        self.manifold = covering(manifold)
        self.signs = equivalent_signs(manifold, goal.shape)
        self.basis = np.asarray(self.manifold.basis(goal) if basis is None else basis)
        self._tangent_shape = self.basis.shape[1:]
        self._basis = self.basis.reshape(len(self.basis), -1)
        self._dual_basis = np.linalg.pinv(self._basis, 0.0)

    def carried_to(self, goal: Array) -> "Chart":
        """The chart at `goal` whose axes are parallel to these."""
        return Chart(self._given, goal, self._given.transport(self.goal, goal, self.basis))

    def candidates(self, points: Array) -> Array:
        """The coordinates (..., signs, dimension) of `points`, written with each of `signs`."""
        return self.coordinates(self.signs * np.expand_dims(points, -1 - self.goal.ndim))

    def coordinates(self, points: Array) -> Array:
        return self.components(self.manifold.log(self.goal, points))

    def points(self, coordinates: Array) -> Array:
        return self.manifold.exp(self.goal, self.tangents(coordinates))

    def components(self, tangents: Array) -> Array:
        """The coordinates of tangents at the goal."""
        batch = np.shape(tangents)[: np.ndim(tangents) - len(self._tangent_shape)]
        return np.reshape(tangents, (*batch, len(self._dual_basis))) @ self._dual_basis

    def tangents(self, coordinates: Array) -> Array:
        """The tangents at the goal that have these coordinates."""
        return (coordinates @ self._basis).reshape(coordinates.shape[:-1] + self._tangent_shape)

    def velocities(self, points: Array, choices: NDArray[np.intp], rates: Array) -> Array:
        """The tangents at `points` (count, *point shape) whose coordinates change at `rates`.

        Each point's coordinates are those of its candidate in `choices`.
        """
        signs = self.signs[choices]
        speeds = np.linalg.norm(rates, axis=1, keepdims=True)
        # A central difference needs only exp and log, which every manifold has.
        step = _DIFFERENCE_STEP * rates / np.where(speeds > 0.0, speeds, 1.0)
        around = self.points(self.coordinates(signs * points) + np.array([step, -step]))
        ahead, behind = self.manifold.log(points, signs * around)
        return ((ahead - behind).T * speeds.T[0] / (2.0 * _DIFFERENCE_STEP)).T
