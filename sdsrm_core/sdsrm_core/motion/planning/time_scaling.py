"""The time scaling of a path: how fast its parameter s may advance."""

import math

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from sdsrm_core.arrays import Array
from sdsrm_core.motion.geometry.offset import OFFSET_SPEEDS
from sdsrm_core.motion.geometry.path import Path
from sdsrm_core.motion.limits import Limits

_SPEED_SHARE = 0.98  # of the speed limits. The rest allows for the spline between its nodes.
CURVATURE_SHARE = 0.65  # of the acceleration limits, for the path's bends
_TANGENTIAL_SHARE = 0.3  # of the acceleration limits, for speeding up and braking
_RAMP_TIME = 0.2  # s from rest to the taught speed, where no limit asks for more
_SMOOTHING_NODES = 9  # about 0.2 s, so that the speed does not follow every ripple


class TimeScaling:
    """Bounds on the rate r = ds/dt that keep the path x(s) within the limits. It is immutable.

    The tool's velocity is x' r, and its acceleration x'' r^2 + x' dr/dt. So the limits give each
    node a maximum of r and a maximum a of |dr/dt|. A backward pass lowers the first until braking
    can meet every later one. `next_rate` is the forward pass, taken as the motion runs.

    Args:
        max_rates: (nodes,): further bounds on r, above zero, in nodes a second.
        max_changes: (nodes,): further bounds on |dr/dt|.

    Attributes:
        nominal_rate: The demonstrations' r, times `speed`.
        duration: The seconds from rest at s = 0 to rest at the end, if the arm is not blocked.
    """

    def __init__(
        self,
        path: Path,
        limits: Limits,
        speed: float,
        max_rates: Array | None = None,
        max_changes: Array | None = None,
    ) -> None:
        self.nominal_rate = speed * path.end / path.nominal.duration
        speeds = _SPEED_SHARE * np.array([limits.linear_speed, limits.angular_speed])
        accelerations = np.array([limits.linear_acceleration, limits.angular_acceleration])
        slopes, offset_speeds = path.derivative_sizes(1), speed * OFFSET_SPEEDS
        # Bounds are kept as their inverses, so that a path at rest causes no division by zero.
        seconds_per_node = np.column_stack(
            [
                slopes / speeds,
                np.sqrt(path.derivative_sizes(2) / (CURVATURE_SHARE * accelerations)),
                path.offset_steps / offset_speeds,
                np.zeros(len(slopes)) if max_rates is None else 1.0 / max_rates,
            ]
        ).max(axis=1)
        rates = _smoothed(1.0 / np.maximum(seconds_per_node, 1.0 / self.nominal_rate))
        inverses = np.maximum(slopes[:-1], slopes[1:]) / (_TANGENTIAL_SHARE * accelerations)
        changes = 1.0 / np.maximum(inverses.max(axis=1), _RAMP_TIME / self.nominal_rate)
        if max_changes is not None:
            changes = np.minimum.reduce([changes, max_changes[:-1], max_changes[1:]])

        squares = _reachable(rates[::-1] ** 2, changes[::-1])[::-1]
        rates = np.sqrt(_reachable(squares, changes))
        self.duration = float(np.sum(2.0 / (rates[:-1] + rates[1:])))
        self._squared_rates: list[float] = squares.tolist()
        self._changes: list[float] = changes.tolist()
        self._slopes = slopes
        self._speeds: list[list[float]] = np.column_stack([speeds, offset_speeds]).tolist()

    def next_rate(
        self, parameter: float, rate: float, wanted: float, dt: float, scale: float = 1.0
    ) -> float:
        """The rate nearest to `wanted` that may follow `rate` after `dt` seconds.

        `scale` applies after the limits, so that it also slows a run that they hold back.
        """
        node = int(parameter)
        if node >= len(self._changes):
            return 0.0
        change = self._changes[node] * dt
        before, after = self._squared_rates[node], self._squared_rates[node + 1]
        max_rate = math.sqrt(before + (after - before) * (parameter - node))
        if scale < 1.0:
            wanted = scale * min(wanted, max_rate)
        return min(max(wanted, rate - change), rate + change, max_rate)

    def braking_distance(self, parameter: float, rate: float) -> float:
        """About how many nodes it would take to come to rest."""
        return 0.5 * rate**2 / self._changes[min(int(parameter), len(self._changes) - 1)]

    def retargeted_rate(self, node: int, slopes: tuple[float, float]) -> float:
        """The rate to ask for where a new goal has changed the linear and angular |x'|.

        What the new goal adds to them is an offset, and is taken as slowly as one.
        """
        seconds_per_node = 1.0 / self.nominal_rate
        for slope, planned, (fastest, gentle) in zip(
            slopes, self._slopes[node].tolist(), self._speeds, strict=True
        ):
            seconds_per_node = max(seconds_per_node, slope / fastest, (slope - planned) / gentle)
        return 1.0 / seconds_per_node


def _smoothed(bounds: Array) -> Array:
    """The mean of minima, which is smooth and still below the `bounds`."""
    minima = minimum_filter1d(bounds, _SMOOTHING_NODES + 2, mode="nearest")
    return uniform_filter1d(minima, _SMOOTHING_NODES, mode="nearest")


def _reachable(squares: Array, changes: Array) -> Array:
    """The highest r^2 below `squares` that begins at rest and has r[i+1]^2 <= r[i]^2 + 2 a[i]."""
    gained = np.concatenate([[0.0], np.cumsum(2.0 * changes)])
    highest = gained + np.minimum.accumulate(np.concatenate([[0.0], squares[1:]]) - gained)
    return np.maximum(highest, 0.0)
