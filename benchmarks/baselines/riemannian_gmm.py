"""Riemannian GMM (Calinon, 2020): a mixture over time and the manifold, regressed on time.

Each component lives in the tangent space at its own mean. It is a trajectory, not a dynamical
system: it does not depend on the start, and nothing makes it end at the goal.
"""

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.manifolds import Manifold

# The first four are those of `gmr`, so that the comparison is fair.
COMPONENTS = 10
REGULARISER = 1e-5  # added to each variance
MAX_ITERATIONS = 60
TOLERANCE = 1e-3  # in log-likelihood per sample
REGRESSION_ITERATIONS = 4  # Gauss-Newton steps towards the components' weighted mean


class RiemannianGmm:
    """Fitted by expectation maximisation, from equal slices of time."""

    def __init__(self, manifold: Manifold, demos: Array, dt: float) -> None:
        self._manifold = manifold
        self._duration = dt * (demos.shape[1] - 1)
        self._goal = demos[0, -1]
        self._goal_basis = manifold.basis(self._goal)
        points = np.concatenate(list(demos))
        phases = np.tile(np.linspace(0.0, 1.0, demos.shape[1]), len(demos))
        slices = np.minimum((phases * COMPONENTS).astype(int), COMPONENTS - 1)
        shares = (np.arange(COMPONENTS)[:, None] == slices).astype(float)
        self._centres = np.array([manifold.mean(points[slices == k]) for k in range(COMPONENTS)])
        tangents = manifold.log(self._centres[:, None], points)
        previous = -np.inf
        for _ in range(MAX_ITERATIONS):
            tangents, deviations = self._maximise(points, phases, shares, tangents)
            shares, likelihood = _responsibilities(self._priors, self._covariances, deviations)
            if likelihood - previous < TOLERANCE:
                break
            previous = likelihood

    def rollout(self, start: ArrayLike, dt: float, steps: int) -> Array:
        manifold, centres = self._manifold, self._centres[:, None]
        lags = np.minimum(dt * np.arange(steps) / self._duration, 1.0) - self._phases[:, None]
        shares, _ = _responsibilities(self._priors, self._covariances[:, :1, :1], lags[..., None])
        slopes = self._covariances[:, 0, 1:] / self._covariances[:, :1, 0]
        trends = np.einsum("kn,ki,ki...->kn...", lags, slopes, self._bases)
        path = self._centres[shares.argmax(axis=0)]
        for _ in range(REGRESSION_ITERATIONS):
            pulls = manifold.log(path, centres) + manifold.transport(centres, path, trends)
            path = manifold.exp(path, np.einsum("kn,kn...->n...", shares, pulls))
        return path

    def _maximise(
        self, points: Array, phases: Array, shares: Array, tangents: Array
    ) -> tuple[Array, Array]:
        """Refit, and give the points as tangents and as deviations (components, count, 1 + 3).

        The means move little, so one Gauss-Newton step in each iteration is enough.
        """
        manifold = self._manifold
        self._priors = shares.mean(axis=1)
        weights = shares / shares.sum(axis=1, keepdims=True)
        self._phases = weights @ phases
        self._centres = manifold.exp(self._centres, np.einsum("kn,kn...->k...", weights, tangents))
        self._bases = manifold.transport(self._goal, self._centres[:, None], self._goal_basis)
        tangents = manifold.log(self._centres[:, None], points)
        duals = np.linalg.pinv(self._bases.reshape(*self._bases.shape[:2], -1))
        coordinates = tangents.reshape(*tangents.shape[:2], -1) @ duals
        deviations = np.dstack([phases - self._phases[:, None], coordinates])
        scatter = (weights[..., None] * deviations).swapaxes(1, 2) @ deviations
        self._covariances = scatter + REGULARISER * np.eye(deviations.shape[2])
        return tangents, deviations


def _responsibilities(priors: Array, covariances: Array, deviations: Array) -> tuple[Array, float]:
    """Each component's share (components, count), and the mean log-likelihood plus a constant."""
    squares = np.sum(deviations @ np.linalg.inv(covariances) * deviations, axis=2)
    logs = (np.log(priors) - 0.5 * np.linalg.slogdet(covariances)[1])[:, None] - 0.5 * squares
    totals = np.logaddexp.reduce(logs, axis=0)
    return np.exp(logs - totals), float(totals.mean())
