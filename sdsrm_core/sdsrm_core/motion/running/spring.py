"""The stiffness of a running motion, and telling a blocked arm from one that only lags."""

import math
from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.motion.limits import Limits
from sdsrm_core.rotations import ZERO, Floats, Vector, pose_gap, product

_TIME_CONSTANT = 0.08  # s: long enough that rotating the stiffness with a new goal is no jolt
_SETTLED_SHARE = 1e-3  # of the maximum stiffness: a smaller step cannot be felt
_SLOWING_LOAD = 0.6  # of the hold limits. Friction alone stays below it.
_BLOCKED_LOAD = 0.9  # of the hold limits. A motion that slows never quite reaches them.
# The controller's spring pulls no harder beyond these, so a soft one never reaches the hold limits.
_MAX_TRANSLATION = 0.2  # m
_MAX_ROTATION = 0.8  # rad
# Per second. At the controller's highest stiffness this is 70% of its limit on stiffening.
_SCALE_RATE = 1.0


class Deflection(NamedTuple):
    """How far the arm is from the setpoint, and how hard the spring therefore pulls.

    Attributes:
        translation, rotation: From the setpoint to the arm, in metres and as a rotation vector.
        force, torque: The spring's, as shares of the hold limits, or of the most that it can give.
    """

    translation: Vector = ZERO
    rotation: Vector = ZERO
    force: float = 0.0
    torque: float = 0.0

    @property
    def is_blocked(self) -> bool:
        return max(self.force, self.torque) > _BLOCKED_LOAD

    def speed_share(self) -> float:
        """The share of its speed that a motion keeps: it falls linearly to zero at a limit."""
        load = max(self.force, self.torque)
        return 1.0 if load <= _SLOWING_LOAD else max((1.0 - load) / (1.0 - _SLOWING_LOAD), 0.0)


NO_DEFLECTION = Deflection()


class Spring:
    """The linear and the angular stiffness K, low-pass filtered: dK/dt = (target - K) / T.

    Each value is a convex mix of targets, so it is SPD and no stiffer than `maxima` (2,).
    It is multiplied by `scale`, which moves to `target_scale` at a constant rate. If it `leads`,
    its targets are taken `lead` seconds ahead, so that each comes at its own place on the path.
    """

    def __init__(self, maxima: Array, deficits: Array, limits: Limits, leads: bool) -> None:
        self.lead = _TIME_CONSTANT * leads
        self._maxima, self._limits = maxima[:, None, None] * np.eye(3), limits
        self._settled = _SETTLED_SHARE * maxima[:, None, None]
        self._target = self._maxima - deficits
        self._gap = np.zeros((2, 3, 3))
        self.scale = self.target_scale = 1.0
        self._entries: list[float] = self._target.ravel().tolist()

    def begin_at(self, scale: float) -> None:
        self._entries = (scale * self._target).ravel().tolist()
        self.scale = self.target_scale = scale

    def set_target(self, deficits: Array) -> None:
        """Set the target to the maxima less `deficits` (2, 3, 3)."""
        target = self._maxima - deficits
        self._gap += self._target - target
        self._target = target

    def advance(self, dt: float) -> Array:
        """The matrices (2, 3, 3) after `dt` seconds, in a new array."""
        self._gap *= math.exp(-dt / _TIME_CONSTANT)
        matrices = self._target + self._gap
        if self.scale != self.target_scale:
            step = _SCALE_RATE * dt
            self.scale = min(max(self.target_scale, self.scale - step), self.scale + step)
        if self.scale != 1.0:
            matrices *= self.scale
        self._entries = matrices.ravel().tolist()
        return matrices

    def settle(self) -> bool:
        """Take the target if it is all but reached, and say whether it was."""
        near = bool((np.abs(self._gap) < self._settled).all())
        if near:
            self._gap[:] = 0.0
        return near

    def deflection(self, setpoint: Floats, arm: Floats) -> Deflection:
        """Of an arm at the pose `arm`. Both poses are seven numbers."""
        translation, rotation = pose_gap(arm, setpoint)
        force = math.hypot(*product(self._entries[:9], translation)) / self._limits.hold_force
        torque = math.hypot(*product(self._entries[9:], rotation)) / self._limits.hold_torque
        force = max(force, math.hypot(*translation) / _MAX_TRANSLATION)
        torque = max(torque, math.hypot(*rotation) / _MAX_ROTATION)
        return Deflection(translation, rotation, force, torque)
