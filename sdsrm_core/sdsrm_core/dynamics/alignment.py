"""One progress for several demonstrations, found by dynamic time warping."""

import numpy as np
from scipy.interpolate import BSpline
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.distance import cdist

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import clamped_knots, extent, interpolate, phases, resample

_MIN_NODES = 64  # Fewer would blur a short demonstration.
_MAX_NODES = 600  # The cost of warping is quadratic in the nodes.
_SAMPLES_PER_NODE = 5  # 20 nodes a second, for a cleaned demonstration
# Leaving the diagonal must save this distance, relative to the data's extent. So noise and rest
# do not warp time.
_WARP_PENALTY = 0.02
_SMOOTHING_NODES = 2.0  # The Gaussian's standard deviation. A raw warp is a staircase.
_UNWARPED_SHARE = 0.02  # Mixing in this much unwarped time keeps every phase strictly rising.


class Alignment:
    """Gives each demonstration's own phase as a smooth, rising function of a shared progress.

    Args:
        trajectories: One array (samples, features) a demonstration, evenly sampled in time.
        durations: (demonstrations,), in seconds.
    """

    def __init__(self, trajectories: list[Array], durations: Array) -> None:
        self.durations = durations
        longest = max(len(samples) for samples in trajectories)
        grid = phases(int(np.clip(longest // _SAMPLES_PER_NODE, _MIN_NODES, _MAX_NODES)))
        warps = _warps(_shapes(trajectories, grid)) if len(trajectories) > 1 else grid[:, None]
        # Against the mean phase no warp is steep, even where one demonstration pauses.
        warps = interpolate(grid, warps.mean(axis=1), warps)
        # Rising coefficients make a rising spline.
        knots = clamped_knots(grid)
        sites = (knots[1:-3] + knots[2:-2] + knots[3:-1]) / 3.0
        self._warps = BSpline(knots, interpolate(sites, grid, _smoothed(warps, grid)), 3)

    def phases(self, progress: Array) -> Array:
        """Each demonstration's phase (demonstrations, count) at `progress` (count,)."""
        return np.clip(self._warps(progress).T, 0.0, 1.0)

    def duration(self, weights: Array) -> float:
        """How long a blend of the demonstrations takes, in seconds."""
        return float(weights @ self.durations)

    def progress(self, weights: Array, elapsed: Array) -> Array:
        """The progress of a blend after the fractions `elapsed` of its duration."""
        clock = BSpline(self._warps.t, self._warps.c @ (weights * self.durations), 3)
        times = np.minimum(elapsed, 1.0) * self.duration(weights)
        grid = phases(4 * len(clock.c))
        progress = np.interp(times, clock(grid), grid)
        # A Newton step removes the kinks of the interpolation, which would be jolts.
        return np.clip(progress - (clock(progress) - times) / clock(progress, 1), 0.0, 1.0)


def _shapes(trajectories: list[Array], grid: Array) -> Array:
    """The trajectories on one grid, at unit size, with their different starts faded out."""
    shapes = np.array([resample(samples, len(grid)) for samples in trajectories])
    start_offsets = shapes[:, :1] - shapes[:, :1].mean(axis=0)
    return (shapes - (1.0 - grid[:, None]) ** 2 * start_offsets) / extent(trajectories)


def _warps(shapes: Array) -> Array:
    """The phase (nodes, demonstrations) of each shape at the nodes of the most typical one."""
    typical = int(np.argmin(np.sum((shapes - shapes.mean(axis=0)) ** 2, axis=(1, 2))))
    grid = phases(shapes.shape[1])
    warps = np.column_stack(
        [
            grid if index == typical else _match(shapes[typical], shape)
            for index, shape in enumerate(shapes)
        ]
    )
    warps[0], warps[-1] = 0.0, 1.0
    return warps


def _match(reference: Array, shape: Array) -> Array:
    """The mean phase of the nodes of `shape` that each node of `reference` is matched with."""
    count, penalty = len(reference), _WARP_PENALTY**2
    costs = cdist(reference, shape, "sqeuclidean")
    along_row = costs + penalty
    np.cumsum(along_row, axis=1, out=along_row)
    costs -= along_row
    totals = np.full((count + 1, count + 1), np.inf)
    totals[0, 0] = 0.0
    for diagonal, above, total, cost, along in zip(
        totals[:-1, :-1], totals[:-1, 1:], totals[1:, 1:], costs, along_row, strict=True
    ):
        entering = np.minimum(diagonal, above + penalty) + cost
        # Steps within a row depend on each other, but a running minimum takes them all at once.
        np.add(np.minimum.accumulate(entering), along, out=total)

    row, column, path = count, count, []
    while row > 0:
        path.append((row - 1, column - 1))
        _, row, column = min(
            (totals.item(row - 1, column - 1), row - 1, column - 1),
            (totals.item(row - 1, column) + penalty, row - 1, column),
            (totals.item(row, column - 1) + penalty, row, column - 1),
        )
    rows, columns = np.array(path).T
    return np.bincount(rows, columns) / np.bincount(rows) / (count - 1)


def _smoothed(warps: Array, grid: Array) -> Array:
    """Smooth the staircase of each warp, keeping its ends and its order."""
    slopes = gaussian_filter1d(np.diff(warps, axis=0), _SMOOTHING_NODES, axis=0)
    rising = np.vstack([warps[:1], np.cumsum(slopes, axis=0)])
    return (1.0 - _UNWARPED_SHARE) * rising / rising[-1] + _UNWARPED_SHARE * grid[:, None]
