"""Carries late commands forward to the present, and notices when they have stopped."""

from typing import NamedTuple

from sdsrm_core.control.parameters import ControlParameters
from sdsrm_core.rotations import ZERO, Floats, added, clipped, moved

# s. A command's rate of change is a mean over about this long, so a burst of commands is no jolt.
RATE_SMOOTHING = 0.002
# s. The twist's rate is extrapolated for this long. Then it is undone over as long again, so that
# a sender that has died leaves the arm no faster than it last asked.
ACCELERATION_HORIZON = 0.02
CORRECTION_SHARE = 0.07  # of the acceleration limits: corrects a mispredicted twist without a jolt
CORRECTION_TIME = 0.08  # s. What that cannot correct within this time is corrected at once.
# s. Stamps that are closer than this are the same instant, whatever rounding says.
SAME_INSTANT = 1e-9

_STILL = (*ZERO, *ZERO)


class _Prediction(NamedTuple):
    """A command's pose (7,) and twist (6,), and the `acceleration` (6,) that led up to it."""

    pose: Floats
    twist: Floats
    acceleration: Floats

    def after(self, age: float) -> tuple[Floats, Floats]:
        """The pose and the twist `age` seconds after the stamp.

            v(t) = v + a·g(t)

        g(t) = t up to the horizon, and is back at 0 at twice that. The pose moves by the mean of v.
        """
        if age == 0.0:
            return self.pose, self.twist
        rising = min(age, ACCELERATION_HORIZON)
        falling = min(age - rising, ACCELERATION_HORIZON)
        mean_g = (0.5 * rising * rising + (rising - 0.5 * falling) * falling) / age
        mean = _sum(self.twist, self.acceleration, mean_g)
        pose = moved(self.pose, mean[:3], mean[3:], age)
        return pose, _sum(self.twist, self.acceleration, rising - falling)


class Watchdog:
    """Keeps the newest command until it is `command_timeout` old, and says where it is by now."""

    def __init__(self, parameters: ControlParameters) -> None:
        self._parameters = parameters
        self.clear()

    def clear(self) -> None:
        self._newest: _Prediction | None = None
        self._followed: _Prediction | None = None  # in the last cycle
        self._newest_age = self._followed_age = 0.0  # s from the stamp to the next cycle
        self._mean_acceleration: Floats = _STILL
        self._misprediction: Floats = _STILL

    def feed(self, pose: Floats, twist: Floats, age: float) -> bool:
        """Take a command that is `age` seconds old. False if a newer one has overtaken it."""
        acceleration: Floats = _STILL
        if self._newest is None:
            # While the first command was on its way, the arm is assumed to have been at rest.
            self._followed, self._followed_age = _Prediction(pose, _STILL, _STILL), age
        else:
            interval = self._newest_age - age
            if interval < -SAME_INSTANT:
                return False
            acceleration = self._estimate_acceleration(self._newest.twist, twist, interval)
        self._newest = _Prediction(pose, twist, acceleration)
        self._newest_age = age
        return True

    def advance(self, dt: float) -> tuple[Floats, Floats] | None:
        """This cycle's pose (7,) and twist (6,), or None once the sender is silent."""
        if self._newest is None:
            return None
        if self._newest_age > self._parameters.command_timeout - 0.5 * dt:
            self.clear()
            return None
        pose, twist = self._newest.after(self._newest_age)
        twist = self._without_step(twist, dt)
        self._newest_age += dt
        self._followed, self._followed_age = self._newest, self._newest_age
        return pose, twist

    def _estimate_acceleration(self, before: Floats, twist: Floats, interval: float) -> Floats:
        """What this change of twist and the earlier ones agree on, so that a step is not prolonged.

        Their mean is a ← a + (Δv - a·Δt) / (Δt + τ): a low-pass of Δv/Δt that is valid at Δt = 0.
        """
        change, mean = _sum(twist, before, -1.0), self._mean_acceleration
        updated = _sum(mean, _sum(change, mean, -interval), 1.0 / (interval + RATE_SMOOTHING))
        self._mean_acceleration = self._within_acceleration(updated, 1.0)
        # A sender that asks for rest has stopped, and is not reversing.
        if not any(twist):
            return _STILL
        latest = _sum(_STILL, change, 1.0 / max(interval, SAME_INSTANT))
        pairs = zip(latest, mean, strict=True)
        return [min(max(new, min(old, 0.0)), max(old, 0.0)) for new, old in pairs]

    def _without_step(self, twist: Floats, dt: float) -> Floats:
        """`twist`, plus what is left of the amount by which earlier predictions missed it."""
        missed = self._misprediction
        if self._followed is not None and self._followed_age > dt:
            _, predicted = self._followed.after(self._followed_age)
            # One cycle's share of the difference is a real change by the sender, and is followed.
            missed = _sum(missed, _sum(predicted, twist, -1.0), 1.0 - dt / self._followed_age)
        if not any(missed):
            return twist
        missed = self._within_acceleration(missed, CORRECTION_SHARE * CORRECTION_TIME)
        correction = self._within_acceleration(missed, CORRECTION_SHARE * dt)
        self._misprediction = _sum(missed, correction, -1.0)
        return _sum(twist, self._misprediction, 1.0)

    def _within_acceleration(self, values: Floats, factor: float) -> Floats:
        """The linear and angular parts of `values` (6,), each within `factor` times its limit."""
        return (
            *clipped(values[:3], factor * self._parameters.max_linear_acceleration),
            *clipped(values[3:], factor * self._parameters.max_angular_acceleration),
        )


def _sum(twist: Floats, other: Floats, factor: float) -> Floats:
    """`twist + factor * other`, for six numbers each."""
    return *added(twist[:3], other[:3], factor), *added(twist[3:], other[3:], factor)
