"""Sampled trajectories (samples, dimension) as smooth curves over a phase from 0 to 1."""

from inspect import signature

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline, make_lsq_spline

from sdsrm_core.arrays import Array

CURVE_TOLERANCE = 1e-3  # of the data's extent: the RMS error that a system's spline may have

_DEGREE = 3  # Cubic splines have a continuous acceleration.
_MIN_SPANS = 8  # in the first, coarsest fit
_INITIAL_SAMPLES_IN_SPAN = 24  # in the first fit of a longer trajectory
_MIN_SAMPLES_IN_SPAN = 2  # With fewer, a least-squares spline can oscillate between them.
_MIN_SPEED_SHARE = 0.1  # of the mean speed. It keeps the arc length smooth where a path reverses.
# The normal equations are well conditioned here, and three times as fast as SciPy's default.
# Before version 1.15 they are all that it has.
_SOLVER = {"method": "norm-eq"} if "method" in signature(make_lsq_spline).parameters else {}


def smoothstep(fraction: Array) -> Array:
    """Rise from 0 to 1 with no slope and no curvature at either end; constant outside."""
    clipped = np.clip(fraction, 0.0, 1.0)
    return clipped**3 * (10.0 - 15.0 * clipped + 6.0 * clipped**2)


def squared_lengths(rows: Array) -> Array:
    """Of the vectors in the last axis. For short ones this is much faster than a sum or a norm."""
    return np.einsum("...i,...i->...", rows, rows)


def phases(count: int) -> Array:
    return np.linspace(0.0, 1.0, count)


def interpolate(wanted: Array, known: Array, rows: Array) -> Array:
    """Interpolate `rows` (samples, columns), known at increasing abscissae, linearly."""
    return np.column_stack([np.interp(wanted, known, column) for column in rows.T])


def resample(samples: Array, count: int) -> Array:
    return interpolate(phases(count), phases(len(samples)), samples)


def clamped_knots(edges: Array) -> Array:
    """The knots of a cubic spline that starts and ends on its outer coefficients."""
    return np.concatenate([np.zeros(_DEGREE), edges, np.ones(_DEGREE)])


def extent(trajectories: list[Array]) -> float:
    """How far the trajectories reach from the origin; 1 if they never leave it."""
    reach = max(float(np.linalg.norm(samples, axis=1).max()) for samples in trajectories)
    return reach if reach > 1e-12 else 1.0


def travelled_share(samples: Array) -> Array:
    """The fraction of the arc length that lies behind each sample, from 0 to 1.

    A function of arc length, unlike one of time, does not depend on how long the teacher paused.
    """
    steps = np.linalg.norm(np.diff(samples, axis=0), axis=1)
    arc = np.cumsum(np.hypot(steps, _MIN_SPEED_SHARE * steps.mean() + 1e-12))
    return np.concatenate([[0.0], arc / arc[-1]])


def bend_to_origin(samples: Array) -> Array:
    """Blend a translation into the second half, so that the trajectory ends at the origin."""
    return samples - np.outer(smoothstep(2.0 * travelled_share(samples) - 1.0), samples[-1])


def fit_curve(samples: Array, tolerance: float) -> BSpline:
    """A cubic spline from the first sample to the last, with knots only where they are needed.

    A span is halved while its root-mean-square error exceeds `tolerance`.
    """
    count = len(samples)
    phase = phases(count)
    if count <= _MIN_SPANS * _MIN_SAMPLES_IN_SPAN:
        return make_interp_spline(phase, samples, k=min(_DEGREE, count - 1))
    spans = max(_MIN_SPANS, count // _INITIAL_SAMPLES_IN_SPAN)
    edges = np.linspace(0, count - 1, spans + 1).astype(int)
    while True:
        curve = make_lsq_spline(phase, samples, clamped_knots(phase[edges]), k=_DEGREE, **_SOLVER)
        curve.c[0], curve.c[-1] = samples[0], samples[-1]
        squared_errors = squared_lengths(curve(phase) - samples)
        lengths = np.diff(edges)
        too_coarse = np.add.reduceat(squared_errors, edges[:-1]) > lengths * tolerance**2
        split = too_coarse & (lengths >= 2 * _MIN_SAMPLES_IN_SPAN)
        if not split.any():
            return curve
        edges = np.union1d(edges, (edges[:-1] + lengths // 2)[split])
