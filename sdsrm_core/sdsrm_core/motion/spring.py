"""The stiffness of a running motion, and the load that it puts on a lagging arm."""

import math

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.rotations import Vector

# Seconds. Long enough that turning the stiffness with a new goal is no jolt.
_TIME_CONSTANT = 0.08
_SETTLED_SHARE = 1e-3


class Spring:
    """The linear and the angular stiffness, easing towards a target.

    Each value is a convex mix of targets, so it is SPD and no stiffer than the maximum.
    """

    def __init__(self, maxima: Array, softness: Array) -> None:
        self._maxima = maxima[:, None, None] * np.eye(3)
        self._settled = _SETTLED_SHARE * maxima[:, None, None]
        self._target = self._maxima - softness
        self._gap = np.zeros((2, 3, 3))
        self._rows: list[list[Vector]] = self._target.tolist()

    def aim(self, softness: Array) -> None:
        """Set the target to the maxima less `softness` (2, 3, 3)."""
        target = self._maxima - softness
        self._gap += self._target - target
        self._target = target

    def advance(self, dt: float) -> Array:
        """The matrices (2, 3, 3) after `dt` seconds, in a new array."""
        self._gap *= math.exp(-dt / _TIME_CONSTANT)
        matrices = self._target + self._gap
        self._rows = matrices.tolist()
        return matrices

    def settle(self) -> bool:
        """Take the target if it is all but reached, and say whether it was."""
        near = bool((np.abs(self._gap) < self._settled).all())
        if near:
            self._gap[:] = 0.0
        return near

    def wrench_sizes(self, stretch: Vector, twist: Vector) -> tuple[float, float]:
        """The force in N for a `stretch` in metres, and the torque in Nm for a `twist` in rad."""
        return _pull(self._rows[0], stretch), _pull(self._rows[1], twist)


def _pull(rows: list[Vector], displacement: Vector) -> float:
    (a, b, c), (d, e, f), (g, h, i) = rows
    x, y, z = displacement
    return math.hypot(a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z)
