"""How fast a motion advances along its path."""

import math

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from sdsrm_core.motion.limits import Limits
from sdsrm_core.motion.path import Path

# The acceleration limit is shared between the path's own bends and changes of pace.
_SPEED_SHARE, _BEND_SHARE, _PACE_SHARE = 0.98, 0.65, 0.3
# Seconds from rest to the demonstrations' pace, where no limit asks for more.
_RAMP_TIME = 0.2
# No one showed the way from a new start, so it is made up gently: m/s and rad/s at speed 1.
_OFFSET_SPEEDS = np.array([0.25, 0.8])
_SMOOTHING_NODES = 9


class Pace:
    """A place on a path, counted in nodes, and its rate, which keeps the path within limits."""

    def __init__(self, path: Path, limits: Limits, speed: float) -> None:
        self.place = 0.0
        self.rate = 0.0
        self.nominal_rate = speed * path.end / path.duration
        self._end = path.end
        speeds = np.array([limits.linear_speed, limits.angular_speed])
        accelerations = np.array([limits.linear_acceleration, limits.angular_acceleration])
        slopes, bends = path.derivative_sizes(1), path.derivative_sizes(2)

        # Each is the inverse of a highest rate, so that a still path divides by nothing.
        slowness = np.hstack(
            [
                slopes / (_SPEED_SHARE * speeds),
                np.sqrt(bends / (_BEND_SHARE * accelerations)),
                path.offset_steps / (speed * _OFFSET_SPEEDS),
            ]
        ).max(axis=1)
        ceilings = 1.0 / np.maximum(slowness, 1.0 / self.nominal_rate)
        # The mean of minima is smooth, and still below the ceiling.
        ceilings = minimum_filter1d(ceilings, _SMOOTHING_NODES + 2, mode="nearest")
        ceilings = uniform_filter1d(ceilings, _SMOOTHING_NODES, mode="nearest")
        ceilings[-1] = 0.0

        inertia = (np.maximum(slopes[:-1], slopes[1:]) / (_PACE_SHARE * accelerations)).max(axis=1)
        changes = 1.0 / np.maximum(inertia, _RAMP_TIME / self.nominal_rate)
        # From each node, the squared rate from which braking still meets every later ceiling.
        braking = np.concatenate([[0.0], np.cumsum(2.0 * changes)])
        squares = np.minimum.accumulate((ceilings**2 + braking)[::-1])[::-1] - braking
        self._squared_ceilings: list[float] = np.maximum(squares, 0.0).tolist()
        self._changes: list[float] = changes.tolist()

    def advance(self, wanted_rate: float, dt: float) -> None:
        """Move on for `dt` seconds, as near to `wanted_rate` as the limits allow."""
        node = int(self.place)
        if node >= self._end:
            self.rate = 0.0
            return
        change = self._changes[node] * dt
        before, after = self._squared_ceilings[node], self._squared_ceilings[node + 1]
        ceiling = math.sqrt(before + (after - before) * (self.place - node))
        self.rate = min(max(wanted_rate, self.rate - change), self.rate + change, ceiling)
        self.place = min(self.place + self.rate * dt, self._end)
