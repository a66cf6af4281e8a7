"""Estimating the noise of unevenly spaced samples, and smoothing them onto an even grid."""

import numpy as np
from scipy.linalg import solveh_banded

from sdsrm_core.arrays import Array

_MIN_CUTOFF = 1.0  # Hz. A lower cut-off would distort the motion itself.
_MAX_CUTOFF = 5.0  # Hz. A person's deliberate motion has nothing faster.
_JERK_STENCIL = np.array([-1.0, 3.0, -3.0, 1.0])  # the third finite difference
_NOISE_ORDER = 6  # of the divided difference: high enough to cancel smooth motion
_NOISE_WINDOWS = 400  # Enough for a steady estimate, however long the recording is.
# In Hz. Means at this rate keep the noise that the cut-off lets through, and little of the motion.
_SLOW_NOISE_RATE = 30.0


def estimate_noise(times: Array, values: Array) -> float:
    """The standard deviation of white noise in each column of `values` (samples, columns).

    A high divided difference cancels any smooth motion, whatever the spacing, and leaves noise.
    """
    # A source that repeats its last value at rest shows no noise there.
    moving = np.flatnonzero(np.any(values[_NOISE_ORDER:] != values[:-_NOISE_ORDER], axis=1))
    if len(moving) < _NOISE_ORDER:
        return 0.0
    first = moving[np.linspace(0, len(moving) - 1, min(len(moving), _NOISE_WINDOWS)).astype(int)]
    # The windows are the last axis, since NumPy is slow along a short one.
    rows = first + np.arange(_NOISE_ORDER + 1)[:, None]
    stamps = times[rows]
    gaps = stamps[:, None] - stamps
    gaps /= stamps[-1] - stamps[0]
    gaps[np.diag_indices(_NOISE_ORDER + 1)] = 1.0
    weights = 1.0 / gaps.prod(axis=1)
    weights /= np.linalg.norm(weights, axis=0)
    residuals = np.sum(weights * values.T.take(rows, axis=1), axis=1)
    # A quantile ignores a jump or a corner. For three columns this one is 2.15 deviations.
    return float(np.quantile(np.linalg.norm(residuals, axis=0), 0.8)) / 2.15


def estimate_slow_noise(times: Array, values: Array, rate: float) -> float:
    """The white noise at `rate` Hz that would shake as much as the noise in `values` does.

    A sensor's own filter makes neighbours agree, which hides its noise from `estimate_noise`.
    """
    block = round(rate / _SLOW_NOISE_RATE)
    if block < 2:
        return 0.0
    whole = len(times) // block * block
    mean_times = times[:whole].reshape(-1, block).mean(axis=1)
    means = values[:whole].reshape(-1, block, values.shape[1]).mean(axis=1)
    return estimate_noise(mean_times, means) * block**0.5


def choose_cutoff(noise: float, rate: float, max_acceleration: float) -> float:
    """The highest cut-off, in Hz, at which `noise` at `rate` Hz stays within `max_acceleration`."""
    # Below a cut-off f, white noise has the acceleration noise * (2 pi f)^2 * sqrt(2 f / 5 rate).
    acceleration_at_1_hz = noise * (2.0 * np.pi) ** 2 * np.sqrt(0.4 / rate)
    cutoff = (max_acceleration / max(acceleration_at_1_hz, 1e-12)) ** 0.4
    return float(np.clip(cutoff, _MIN_CUTOFF, _MAX_CUTOFF))


def smooth(times: Array, values: Array, count: int, cutoff: float) -> Array:
    """`count` even samples over `times` that stay near `values` with little jerk.

    This is a Whittaker smoother: a sixth-order low-pass at `cutoff` Hz that has no lag and needs
    no even input. `times` start at zero and rise.
    """
    places = times * ((count - 1) / times[-1])
    left = np.minimum(places.astype(int), count - 2)
    right_share = places - left
    left_share = 1.0 - right_share
    weights = np.gradient(places)
    neighbours = np.concatenate([left, left + 1])

    def gather(to_left: Array, to_right: Array) -> Array:
        shares = np.concatenate([weights * to_left, weights * to_right])
        return np.bincount(neighbours, shares, count).astype(float)

    order = len(_JERK_STENCIL) - 1
    bands = np.zeros((order + 1, count))
    bands[0] = gather(left_share**2, right_share**2)
    bands[1] = np.bincount(left, weights * left_share * right_share, count)
    penalty = ((count - 1) / (times[-1] * 2.0 * np.pi * cutoff)) ** (2 * order)
    for band in range(order + 1):
        products = _JERK_STENCIL[band:] * _JERK_STENCIL[: order + 1 - band]
        bands[band, : count - band] += penalty * np.convolve(np.ones(count - order), products)
    # Solving for the change from the first sample keeps a constant column exactly constant.
    changes = (values - values[0]).T
    targets = np.column_stack([gather(left_share * row, right_share * row) for row in changes])
    return values[0] + solveh_banded(bands, targets, lower=True)
