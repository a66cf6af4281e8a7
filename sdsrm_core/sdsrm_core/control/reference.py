"""The pose that the spring pulls towards, and how fast it may change."""

import math

from sdsrm_core.control.parameters import ControlParameters
from sdsrm_core.rotations import ZERO, Floats, added, clipped, moved, pose_gap

# 1/s. A gap closes within a few tenths of a second, yet a sender's jitter is smoothed away.
CLOSING_RATE = 10.0
# s. With this lag the closing does not overshoot, and has no step for the torque to follow.
CLOSING_LAG = 0.2 / CLOSING_RATE


class _Rate:
    """The linear or the angular velocity of the reference, under its limits."""

    def __init__(self, speed: float, acceleration: float, approach: float, near: float) -> None:
        self._max_speed = speed
        self._max_acceleration = acceleration
        self._approach_speed = approach
        self._near = near
        self.velocity: Floats = ZERO
        self.acceleration: Floats = ZERO
        self.closing: Floats = ZERO

    def follow(self, gap: Floats, target_velocity: Floats, dt: float) -> Floats:
        """Take the target's velocity, plus what closes the `gap`. Returns the cycle's mean."""
        # This much of the gap is no error: it is the step that the target has just taken.
        gap = added(gap, added(self.velocity, target_velocity, 1.0), -0.5 * dt)
        distance = math.hypot(*gap)
        # A far target is approached slowly, whatever velocity it claims.
        trust = min(max(2.0 - distance / self._near, 0.0), 1.0)
        can_stop_from = math.sqrt(self._max_acceleration * distance)
        wanted = clipped(added(ZERO, gap, CLOSING_RATE), min(self._approach_speed, can_stop_from))
        share = dt / (dt + CLOSING_LAG)
        self.closing = added(self.closing, added(wanted, self.closing, -1.0), share)
        return self._steer(
            clipped(added(self.closing, target_velocity, trust), self._max_speed), dt
        )

    def brake(self, dt: float) -> Floats:
        self.closing = ZERO
        return self._steer(ZERO, dt)

    def _steer(self, wanted: Floats, dt: float) -> Floats:
        """Accelerate towards the `wanted` velocity. Returns the mean velocity over the cycle."""
        before = self.velocity
        change = clipped(added(wanted, before, -1.0), self._max_acceleration * dt)
        self.velocity = added(before, change, 1.0)
        self.acceleration = added(ZERO, change, 1.0 / dt)
        return added(before, change, 0.5)


class ReferenceLimiter:
    """Follows a target that keeps the limits without lag, and any other within the limits."""

    def __init__(self, parameters: ControlParameters) -> None:
        self.linear = _Rate(
            parameters.max_linear_speed,
            parameters.max_linear_acceleration,
            parameters.approach_linear_speed,
            parameters.near_distance,
        )
        self.angular = _Rate(
            parameters.max_angular_speed,
            parameters.max_angular_acceleration,
            parameters.approach_angular_speed,
            parameters.near_angle,
        )
        self.pose: Floats = (*ZERO, *ZERO, 1.0)
        self._near_distance, self._near_angle = parameters.near_distance, parameters.near_angle
        self._retreat: Floats | None = None

    def rest_at(self, pose: Floats) -> None:
        self.pose, self._retreat = pose, None
        for rate in (self.linear, self.angular):
            rate.velocity = rate.acceleration = rate.closing = ZERO

    def follow(self, pose: Floats, twist: Floats, dt: float) -> None:
        self._retreat = None
        self._approach(pose, twist, dt)

    def retreat_to(self, tool: Floats) -> None:
        """Come to rest near `tool`, so that a blocked arm does not leap when it is let go."""
        translation, rotation = pose_gap(self.pose, tool)
        distance, angle = self._near_distance, self._near_angle
        if math.hypot(*translation) > distance or math.hypot(*rotation) > angle:
            self._retreat = moved(tool, clipped(translation, distance), clipped(rotation, angle), 1)

    def cancel_retreat(self) -> None:
        self._retreat = None

    def come_to_rest(self, dt: float) -> None:
        if self._retreat is None:
            self.pose = moved(self.pose, self.linear.brake(dt), self.angular.brake(dt), dt)
        else:
            self._approach(self._retreat, (*ZERO, *ZERO), dt)

    def _approach(self, pose: Floats, twist: Floats, dt: float) -> None:
        translation, rotation = pose_gap(pose, self.pose)
        linear = self.linear.follow(translation, twist[:3], dt)
        angular = self.angular.follow(rotation, twist[3:], dt)
        self.pose = moved(self.pose, linear, angular, dt)
