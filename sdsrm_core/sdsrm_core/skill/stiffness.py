"""Stiffness from variability: high where the demonstrations agree, low where they differ."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import phases, smoothstep, squared_lengths
from sdsrm_core.manifolds.spd import with_eigenvalues

# The floor, as a share of the maximum. Softer than this, joint friction decides the path.
SOFTEST_SHARE = 0.2
_SMOOTHING = 0.02  # of the progress. A few demonstrations give a noisy covariance.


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


def stiffness_tangents(deviations: Array, maximum: float) -> Array:
    """The stiffnesses K (nodes, 3, 3) as tangents at the goal's, k I, where k is `maximum`.

    K has the axes of the covariance, and the eigenvalues 1 / (variance + 1 / k). At k I the
    manifold's logarithm is k log(K / k), which needs only those.
    """
    count, nodes = deviations.shape[:2]
    covariances = gaussian_filter1d(_scatter(deviations) / count, _SMOOTHING * nodes, axis=0)
    # Smoothing spreads variance onto the goal, where there is none.
    covariances *= smoothstep((1.0 - phases(nodes)) / (2.0 * _SMOOTHING))[:, None, None]
    variances, axes = np.linalg.eigh(covariances)
    shares = np.clip(1.0 / (maximum * variances + 1.0), SOFTEST_SHARE, 1.0)
    return with_eigenvalues(axes, maximum * np.log(shares))


def deficits(tangents: Array, maximum: float) -> Array:
    """k I - K (nodes, 3, 3) for the `tangents` of stiffnesses K, which are kept within bounds.

    Unlike the stiffness itself, this stays exactly zero at the maximum when it is rotated.
    """
    values, axes = np.linalg.eigh(tangents)
    shortfall = 1.0 - np.clip(np.exp(values / maximum), SOFTEST_SHARE, 1.0)
    return with_eigenvalues(axes, np.where(shortfall < 1e-9, 0.0, maximum * shortfall))


def _scatter(vectors: Array) -> Array:
    """The sums (nodes, n, n) of the outer products of `vectors` (demonstrations, nodes, n)."""
    return vectors.transpose(1, 2, 0) @ vectors.swapaxes(0, 1)
