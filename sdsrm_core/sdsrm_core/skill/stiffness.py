"""A skill's stiffness along its progress: as recorded, or soft where the demonstrations differ."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.dynamics.curves import phases, smoothstep, squared_lengths
from sdsrm_core.manifolds import SPD
from sdsrm_core.manifolds.spd import matrix_function, with_eigenvalues

# The floor without a minimum, as a share of the maximum. Softer, joint friction decides the path.
_SOFTEST_SHARE = 0.2
_SMOOTHING = 0.02  # of the progress. A few demonstrations give a noisy covariance.
_MAX_MEAN_STEPS = 20  # towards the Fréchet mean. Takes that are alike need one.
_MEAN_STEP = 0.7  # Full steps overshoot where the takes are far apart.
_MEAN_TOLERANCE = 1e-3  # of the stiffness

# Learns a system from one motion (nodes, dimension) in a chart, and gives that system's motion.
Learner = Callable[[Chart, Array], Array]


class Profile(NamedTuple):
    """One half of a stiffness K, whose eigenvalues lie from `minimum` to `maximum`.

    Attributes:
        deficits: `maximum` I - K (nodes, 3, 3), at even steps of progress. Unlike K itself,
            this stays exactly zero at the maximum when it is rotated.
    """

    minimum: float
    maximum: float
    deficits: Array

    @classmethod
    def constant(cls, stiffness: float) -> "Profile":
        return cls(stiffness, stiffness, np.zeros((2, 3, 3)))

    @classmethod
    def of(cls, axes: Array, eigenvalues: Array, maximum: float) -> "Profile":
        shortfalls = maximum - eigenvalues
        deficits = with_eigenvalues(axes, np.where(shortfalls < 1e-9 * maximum, 0.0, shortfalls))
        return cls(float(eigenvalues.min()), maximum, deficits)


def from_recordings(takes: Array, learn: Learner) -> Profile:
    """The mean on the SPD manifold of aligned stiffnesses (demonstrations, nodes, 3, 3)."""
    manifold = SPD(3)
    means = matrix_function(np.exp, matrix_function(np.log, takes).mean(axis=0))
    for _ in range(_MAX_MEAN_STEPS):
        before, means = means, manifold.exp(means, _MEAN_STEP * manifold.log(means, takes).mean(0))
        if manifold.distance(before, means).max() < _MEAN_TOLERANCE:
            break
    chart, shown = Chart(manifold, means[-1]), np.linalg.eigvalsh(means)
    eigenvalues, axes = np.linalg.eigh(chart.points(learn(chart, chart.coordinates(means))))
    eigenvalues = np.clip(eigenvalues, shown.min(), shown.max())
    return Profile.of(axes, eigenvalues, float(eigenvalues.max()))


def from_variability(
    deviations: Array, minimum: float | None, maximum: float, tremor: float, learn: Learner
) -> Profile:
    """K has the covariance's axes, and the eigenvalues 1 / (c variance + 1 / `maximum`).

    c is 1, as in the paper. With a `minimum`, it makes the softest place just that soft, unless
    the `deviations` (demonstrations, nodes, 3) are within a hand's `tremor`, which means nothing.
    """
    variances, axes = np.linalg.eigh(_covariances(deviations))
    floor = _SOFTEST_SHARE if minimum is None else minimum / maximum
    spans_range = minimum is not None and floor < 1.0 and variances.max() > tremor**2
    gain = (1.0 / floor - 1.0) / variances.max() if spans_range else maximum
    shares = np.clip(1.0 / (gain * variances + 1.0), floor, 1.0)
    # At k I the manifold's logarithm is k log(K / k), which needs only the eigenvalues.
    chart = Chart(SPD(3), maximum * np.eye(3))
    shown = chart.components(with_eigenvalues(axes, maximum * np.log(shares)))
    logarithms, axes = np.linalg.eigh(chart.tangents(learn(chart, shown)) / maximum)
    if spans_range:  # Learning rounds the softest place off.
        logarithms *= math.log(floor) / logarithms.min()
    return Profile.of(axes, maximum * np.clip(np.exp(logarithms), floor, 1.0), maximum)


def position_deviations(positions: Array) -> Array:
    """Aligned positions (demonstrations, nodes, 3) less their mean."""
    return positions - positions.mean(axis=0)


def orientation_deviations(quaternions: Array) -> Array:
    """The rotations (demonstrations, nodes, 3) from the mean of aligned quaternions to each one.

    They are in the base frame, and in half angles, as in the paper.
    """
    means = np.linalg.eigh(_scatter(quaternions))[1][..., -1]
    # (v, w) = q * conjugate(mean) turns by the half angle atan2(|v|, |w|) about sign(w) v.
    w = np.einsum("dni,ni->dn", quaternions, means)
    v = means[:, 3:] * quaternions[..., :3] - quaternions[..., 3:] * means[:, :3]
    v += np.cross(means[:, :3], quaternions[..., :3])
    sines = np.maximum(np.sqrt(squared_lengths(v)), 1e-300)
    return np.copysign(np.arctan2(sines, np.abs(w)) / sines, w)[..., None] * v


def _covariances(deviations: Array) -> Array:
    count, nodes = deviations.shape[:2]
    covariances = gaussian_filter1d(_scatter(deviations) / count, _SMOOTHING * nodes, axis=0)
    # Smoothing spreads variance onto the goal, where there is none.
    return covariances * smoothstep((1.0 - phases(nodes)) / (2.0 * _SMOOTHING))[:, None, None]


def _scatter(vectors: Array) -> Array:
    """The sums (nodes, n, n) of the outer products of `vectors` (demonstrations, nodes, n)."""
    return vectors.transpose(1, 2, 0) @ vectors.swapaxes(0, 1)
