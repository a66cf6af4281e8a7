"""The time parameterisation of a path: how fast its parameter s advances."""

import math

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from sdsrm_core.arrays import Array
from sdsrm_core.motion.limits import Limits
from sdsrm_core.motion.path import Path

# The acceleration limit is shared between the path's own bends and changes of pace.
_SPEED_SHARE, _BEND_SHARE, _PACE_SHARE = 0.98, 0.65, 0.3
# Seconds from rest to the demonstrations' pace, where no limit asks for more.
_RAMP_TIME = 0.2
# No one showed the way from a new start, so it is made up gently: m/s and rad/s at speed 1.
OFFSET_SPEEDS = np.array([0.25, 0.8])
_SMOOTHING_NODES = 9


class Pace:
    """The path parameter s and its rate r = ds/dt, which keeps the path x(s) within the limits.

    The tool's velocity is x' r, and its acceleration x'' r^2 + x' dr/dt. So the limits give each
    node a ceiling on r and a bound a on |dr/dt|. A backward pass lowers the ceilings until
    braking can meet every later one, and `advance` is the forward pass, taken as the motion runs.

    Args:
        rate_caps: (nodes,): further ceilings on r, above zero, in nodes a second.
        change_caps: (nodes,): further bounds on |dr/dt|.

    Attributes:
        nominal_rate: The demonstrations' r, times `speed`.
        duration: The seconds from rest at s = 0 to rest at the end, if nothing holds it up.
    """

    def __init__(
        self,
        path: Path,
        limits: Limits,
        speed: float,
        rate_caps: Array | None = None,
        change_caps: Array | None = None,
    ) -> None:
        self.parameter = self.rate = 0.0
        self.nominal_rate = speed * path.end / path.nominal.duration
        self._end = path.end
        speeds = _SPEED_SHARE * np.array([limits.linear_speed, limits.angular_speed])
        accelerations = np.array([limits.linear_acceleration, limits.angular_acceleration])
        slopes, offset_speeds = path.derivative_sizes(1), speed * OFFSET_SPEEDS
        # Bounds are kept as their inverses, so that a still path divides by nothing.
        seconds_per_node = np.column_stack(
            [
                slopes / speeds,
                np.sqrt(path.derivative_sizes(2) / (_BEND_SHARE * accelerations)),
                path.offset_steps / offset_speeds,
                np.zeros(len(slopes)) if rate_caps is None else 1.0 / rate_caps,
            ]
        ).max(axis=1)
        ceilings = _smoothed(1.0 / np.maximum(seconds_per_node, 1.0 / self.nominal_rate))
        inertia = (np.maximum(slopes[:-1], slopes[1:]) / (_PACE_SHARE * accelerations)).max(axis=1)
        changes = 1.0 / np.maximum(inertia, _RAMP_TIME / self.nominal_rate)
        if change_caps is not None:
            changes = np.minimum.reduce([changes, change_caps[:-1], change_caps[1:]])

        squares = _reachable(ceilings[::-1] ** 2, changes[::-1])[::-1]
        rates = np.sqrt(_reachable(squares, changes))
        self.duration = float(np.sum(2.0 / (rates[:-1] + rates[1:])))
        self._squared_ceilings: list[float] = squares.tolist()
        self._changes: list[float] = changes.tolist()
        self._slopes = slopes
        self._speeds: list[list[float]] = np.column_stack([speeds, offset_speeds]).tolist()

    def advance(self, wanted_rate: float, dt: float) -> None:
        """Move on for `dt` seconds, as near to `wanted_rate` as the limits allow."""
        node = int(self.parameter)
        if node >= self._end:
            self.rate = 0.0
            return
        change = self._changes[node] * dt
        before, after = self._squared_ceilings[node], self._squared_ceilings[node + 1]
        ceiling = math.sqrt(before + (after - before) * (self.parameter - node))
        self.rate = min(max(wanted_rate, self.rate - change), self.rate + change, ceiling)
        self.parameter = min(self.parameter + self.rate * dt, self._end)

    def braking_distance(self) -> float:
        """About how many nodes it would take to come to rest."""
        return 0.5 * self.rate**2 / self._changes[min(int(self.parameter), self._end - 1)]

    def rate_for(self, node: int, slopes: tuple[float, float]) -> float:
        """The rate to ask for where a new goal has changed the linear and angular |x'|.

        What the new goal adds to them is an offset, and is made up as gently as one.
        """
        seconds_per_node = 1.0 / self.nominal_rate
        for slope, planned, (fastest, gentle) in zip(
            slopes, self._slopes[node].tolist(), self._speeds, strict=True
        ):
            seconds_per_node = max(seconds_per_node, slope / fastest, (slope - planned) / gentle)
        return 1.0 / seconds_per_node


def _smoothed(ceilings: Array) -> Array:
    """The mean of minima, which is smooth and still below the `ceilings`."""
    minima = minimum_filter1d(ceilings, _SMOOTHING_NODES + 2, mode="nearest")
    return uniform_filter1d(minima, _SMOOTHING_NODES, mode="nearest")


def _reachable(squares: Array, changes: Array) -> Array:
    """The highest r^2 below `squares` that begins at rest and has r[i+1]^2 <= r[i]^2 + 2 a[i]."""
    gained = np.concatenate([[0.0], np.cumsum(2.0 * changes)])
    highest = gained + np.minimum.accumulate(np.concatenate([[0.0], squares[1:]]) - gained)
    return np.maximum(highest, 0.0)
