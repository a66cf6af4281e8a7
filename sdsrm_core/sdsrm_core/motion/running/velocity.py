"""The last stage of a motion, which follows the path and never exceeds a limit."""

from math import hypot, inf, log

from sdsrm_core.rotations import ZERO, Vector

_CLOSING_SHARE = 0.3  # of the limits, for closing a gap. The path itself needs the rest.
_CLOSING_GAIN = 5.0  # 1/s, so that a small gap closes within a second


class LimitedVelocity:
    """The linear or the angular velocity v of a motion: that of the path, plus a correction c.

    A new goal or a drag opens a gap e to the path. With the gain k, dc/dt = 4 k (k e - c) closes
    it, critically damped. The sum is then clipped, so the limits hold whatever the path does.
    """

    def __init__(self, speed_limit: float, acceleration_limit: float, speed: float) -> None:
        self.velocity: Vector = ZERO
        self._path_velocity: Vector = ZERO
        self._speed_limit = speed_limit
        self._acceleration_limit = acceleration_limit
        self._yielding_speed = _CLOSING_SHARE * speed_limit
        self.closing_speed = min(speed, 1.0) * self._yielding_speed
        self._closing_acceleration = _CLOSING_SHARE * acceleration_limit
        # Any higher, and braking from the closing speed would overshoot.
        self._gain = min(_CLOSING_GAIN, self._closing_acceleration / self._yielding_speed)

    def closing(self, gap: Vector, share: float) -> Vector:
        """The correction k e that closes `gap`, at `share` of its usual speed."""
        return _scaled(gap, share * self._gain, share * self.closing_speed)

    def yielding(self, deflection: Vector, load: float, room: float = inf) -> Vector:
        """The correction that gives way to a blocked arm, by at most `room`.

        `load` is the spring's pull over its limit, so 1 - 1 / load of `deflection` is too much.
        """
        fastest = min(room * self._gain, self._yielding_speed)
        return _scaled(deflection, (1.0 - 1.0 / load) * self._gain, fastest)

    def settling_time(self, gap: float, tolerance: float) -> float:
        """About how many seconds a `gap` takes to shrink to `tolerance`."""
        if gap <= tolerance:
            return 0.0
        return gap / self.closing_speed + log(gap / tolerance) / self._gain

    def wanted(self, path_step: Vector, correction: Vector, dt: float) -> Vector:
        """v for the `dt` in which the path moves by `path_step`, with c eased to `correction`."""
        vx, vy, vz = self.velocity
        px, py, pz = self._path_velocity
        cx, cy, cz = vx - px, vy - py, vz - pz
        x, y, z = correction
        x, y, z = _scaled(
            (x - cx, y - cy, z - cz), 4.0 * self._gain * dt, self._closing_acceleration * dt
        )
        px, py, pz = self._path_velocity = path_step[0] / dt, path_step[1] / dt, path_step[2] / dt
        return px + cx + x, py + cy + y, pz + cz + z

    def accelerate(self, wanted: Vector, dt: float) -> None:
        """Take the velocity nearest to `wanted` that the limits allow after `dt`."""
        x, y, z = _scaled(wanted, 1.0, self._speed_limit)
        vx, vy, vz = self.velocity
        x, y, z = _scaled((x - vx, y - vy, z - vz), 1.0, self._acceleration_limit * dt)
        self.velocity = vx + x, vy + y, vz + z

    def can_stop(self, gap: Vector, dt: float) -> bool:
        """Whether crossing `gap` in one step, and then resting, is well within the limits."""
        allowed = self._closing_acceleration * dt
        return hypot(*self.velocity) <= allowed and hypot(*gap) <= allowed * dt

    def stop(self) -> None:
        self.velocity = self._path_velocity = ZERO


def _scaled(vector: Vector, factor: float, longest: float) -> Vector:
    """`vector` times `factor`, shortened to `longest`."""
    x, y, z = vector
    length = hypot(x, y, z)
    if factor * length > longest:
        factor = longest / length
    return factor * x, factor * y, factor * z
