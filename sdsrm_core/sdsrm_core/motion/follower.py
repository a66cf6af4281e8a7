"""The last stage of a motion, which follows the path and never exceeds a limit."""

from collections.abc import Sequence
from math import hypot, inf

from sdsrm_core.motion.fence import Fence
from sdsrm_core.rotations import Vector

_ZERO = (0.0, 0.0, 0.0)
# A gap to the path closes with this share of the limits, and at most at this rate, per second.
_SPEED_SHARE, _ACCELERATION_SHARE = 0.3, 0.3
_CLOSING_GAIN = 5.0


class Follower:
    """The linear or the angular velocity of a motion: that of the path plus a correction.

    A new goal or a drag opens a gap to the path, which a critically damped correction closes.
    The sum is then clipped, so the limits hold by construction, whatever the path does.
    """

    def __init__(self, speed_limit: float, acceleration_limit: float, speed: float) -> None:
        self.velocity: Vector = _ZERO
        self._correction: Vector = _ZERO
        self._speed_limit = speed_limit
        self._acceleration_limit = acceleration_limit
        self._yielding_speed = _SPEED_SHARE * speed_limit
        self.closing_speed = min(speed, 1.0) * self._yielding_speed
        self._closing_acceleration = _ACCELERATION_SHARE * acceleration_limit
        # Any higher, and braking from the closing speed would overshoot.
        self._gain = min(_CLOSING_GAIN, self._closing_acceleration / self._yielding_speed)

    def closing(self, gap: Vector, share: float) -> Vector:
        """The correction that closes `gap`, at `share` of its usual speed."""
        return _scaled(gap, share * self._gain, share * self.closing_speed)

    def yielding(self, excess: Vector, share: float, room: float = inf) -> Vector:
        """The correction that gives a held arm `share` of the stretch `excess`, up to `room`."""
        return _scaled(excess, share * self._gain, min(room * self._gain, self._yielding_speed))

    def advance(
        self,
        path_step: Vector,
        wanted: Vector,
        dt: float,
        fence: Fence | None = None,
        position: Sequence[float] = _ZERO,
    ) -> Vector:
        """The velocity for the `dt` in which the path moves by `path_step`.

        With a `fence`, it brakes in time for a tool at `position` to stay inside.
        """
        x, y, z = path_step
        path_x, path_y, path_z = x / dt, y / dt, z / dt
        old_x, old_y, old_z = self._correction
        x, y, z = wanted
        x, y, z = _scaled(
            (x - old_x, y - old_y, z - old_z),
            4.0 * self._gain * dt,
            self._closing_acceleration * dt,
        )
        ideal = path_x + old_x + x, path_y + old_y + y, path_z + old_z + z
        if fence:
            ideal = fence.slowed(position, ideal, dt)
        x, y, z = _scaled(ideal, 1.0, self._speed_limit)
        old_x, old_y, old_z = self.velocity
        x, y, z = _scaled((x - old_x, y - old_y, z - old_z), 1.0, self._acceleration_limit * dt)
        x, y, z = self.velocity = old_x + x, old_y + y, old_z + z
        self._correction = x - path_x, y - path_y, z - path_z
        return self.velocity

    def can_stop(self, gap: float, dt: float) -> bool:
        """Whether crossing `gap` in one step, and then resting, is well within the limits."""
        allowed = self._closing_acceleration * dt
        return hypot(*self.velocity) <= allowed and gap <= allowed * dt

    def stop(self) -> None:
        self.velocity = self._correction = _ZERO


def _scaled(vector: Vector, factor: float, longest: float) -> Vector:
    """`vector` times `factor`, shortened to `longest`."""
    x, y, z = vector
    length = hypot(x, y, z)
    if factor * length > longest:
        factor = longest / length
    return factor * x, factor * y, factor * z
