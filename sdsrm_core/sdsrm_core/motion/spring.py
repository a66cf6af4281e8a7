"""The stiffness of a running motion, and the load that it puts on a lagging arm."""

import math

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.rotations import Vector, product

# Seconds. Long enough that turning the stiffness with a new goal is no jolt.
_TIME_CONSTANT = 0.08
_SETTLED_SHARE = 1e-3


class Spring:
    """The linear and the angular stiffness K, easing towards a target: dK/dt = (target - K) / T.

    Each value is a convex mix of targets, so it is SPD and no stiffer than `maxima` (2,).
    """

    def __init__(self, maxima: Array, softness: Array) -> None:
        self._maxima = maxima[:, None, None] * np.eye(3)
        self._settled = _SETTLED_SHARE * maxima[:, None, None]
        self._target = self._maxima - softness
        self._gap = np.zeros((2, 3, 3))
        self._entries: list[float] = self._target.ravel().tolist()

    def aim(self, softness: Array) -> None:
        """Set the target to the maxima less `softness` (2, 3, 3)."""
        target = self._maxima - softness
        self._gap += self._target - target
        self._target = target

    def advance(self, dt: float) -> Array:
        """The matrices (2, 3, 3) after `dt` seconds, in a new array."""
        self._gap *= math.exp(-dt / _TIME_CONSTANT)
        matrices = self._target + self._gap
        self._entries = matrices.ravel().tolist()
        return matrices

    def settle(self) -> bool:
        """Take the target if it is all but reached, and say whether it was."""
        near = bool((np.abs(self._gap) < self._settled).all())
        if near:
            self._gap[:] = 0.0
        return near

    def wrench_sizes(self, shift: Vector, turn: Vector) -> tuple[float, float]:
        """|K shift| in N and |K turn| in Nm, for a shift in metres and a rotation vector."""
        force, torque = product(self._entries[:9], shift), product(self._entries[9:], turn)
        return math.hypot(*force), math.hypot(*torque)
