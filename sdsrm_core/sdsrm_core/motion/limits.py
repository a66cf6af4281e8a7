"""How fast a motion may go, and when its arm counts as blocked."""

from dataclasses import dataclass, fields

from sdsrm_core.errors import SdsrmError, require_positive
from sdsrm_core.typed import Number

# Beyond this factor, either way, a speed is a typing error, and its squares overflow.
_MAX_SPEED = 1e6
SPEED_SCALE = Number(0.0, 1.0)  # It only ever slows a run, whose plan was checked at full speed.


@dataclass(frozen=True)
class Limits:
    """The limits of a motion.

    Attributes:
        linear_speed: In m/s.
        linear_acceleration: In m/s^2.
        angular_speed: In rad/s.
        angular_acceleration: In rad/s^2.
        hold_force: The spring force, in N, at which the motion waits and begins to yield. It
            starts to slow at 60% of this, so keep that share above the arm's friction.
        hold_torque: The same for the spring's torque, in Nm.
    """

    linear_speed: float = 1.0
    linear_acceleration: float = 5.0
    angular_speed: float = 2.0
    angular_acceleration: float = 15.0
    hold_force: float = 25.0
    hold_torque: float = 8.0

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            object.__setattr__(self, name, require_positive(name, getattr(self, name)))


def require_speed(speed: float) -> float:
    """Return a motion's `speed` as a float, if it is one that can be meant."""
    if not 1.0 / _MAX_SPEED <= require_positive("speed", speed) <= _MAX_SPEED:
        allowed = f"{1.0 / _MAX_SPEED:g} to {_MAX_SPEED:g}"
        raise SdsrmError(f"speed is {speed:g}. Give {allowed}; 1 is as shown.")
    return float(speed)


def require_stiffness_scale(scale: float) -> float:
    if require_positive("The stiffness scale", scale) > 1.0:
        raise SdsrmError(f"The stiffness scale is {scale:g}. Give a share: over 0, and up to 1.")
    return float(scale)
