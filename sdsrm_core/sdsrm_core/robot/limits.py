"""The limits of an arm's joints."""

import math
from dataclasses import dataclass, field

import numpy as np

from sdsrm_core.arrays import Array, finite_array, read_only
from sdsrm_core.errors import SdsrmError

JOINT_COUNT = 7


@dataclass(frozen=True, eq=False)
class JointLimits:
    """One number for each joint, (7,).

    Attributes:
        lower, upper: The stops, in rad.
        speed: In rad/s.
        torque: In Nm.
        deceleration: In rad/s²: see `speeds_at`. Infinite where the speed limit is constant.
        speed_offset: In rad/s: see `speeds_at`.
    """

    lower: Array
    upper: Array
    speed: Array
    torque: Array
    deceleration: Array = field(default_factory=lambda: np.full(JOINT_COUNT, math.inf))
    speed_offset: Array = field(default_factory=lambda: np.zeros(JOINT_COUNT))

    def __post_init__(self) -> None:
        for name in ("lower", "upper", "speed", "torque", "speed_offset"):
            values = finite_array(f"The joint limit '{name}'", getattr(self, name), (JOINT_COUNT,))
            object.__setattr__(self, name, read_only(values))
        deceleration = np.array(self.deceleration, dtype=float)
        if deceleration.shape != (JOINT_COUNT,) or not np.all(deceleration > 0.0):
            raise SdsrmError(
                f"The joint limit 'deceleration' is {deceleration}. Give 7 numbers above zero."
            )
        object.__setattr__(self, "deceleration", read_only(deceleration))
        for joint in range(JOINT_COUNT):
            room = self.upper[joint] - self.lower[joint]
            if min(room, self.speed[joint], self.torque[joint]) <= 0.0:
                raise SdsrmError(
                    f"The limits of joint {joint + 1} leave it no room. "
                    "Give lower below upper, and speed and torque above zero."
                )

    def room(self, joints: Array) -> Array:
        """Each joint's distance (..., 7) from its nearer stop, in rad. Negative past it."""
        return np.minimum(joints - self.lower, self.upper - joints)

    def speeds_at(self, joints: Array, velocities: Array) -> Array:
        """The speed limits (..., 7) at `joints`, in the directions of `velocities`.

            limit = min(v, max(0, √(2·a·d) - c))

        d is the distance to the stop ahead, v `speed`, a `deceleration` and c `speed_offset`.
        """
        ahead = np.where(velocities > 0.0, self.upper - joints, joints - self.lower)
        # The floor on the distance avoids ∞·0 where the deceleration is infinite.
        braking = np.sqrt(2.0 * self.deceleration * np.maximum(ahead, 1e-12))
        return np.minimum(np.maximum(braking - self.speed_offset, 0.0), self.speed)
