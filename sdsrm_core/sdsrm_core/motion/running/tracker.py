"""The pose of a motion's setpoint, which follows the cursor within the limits."""

from math import hypot, inf, radians

from sdsrm_core.motion.running.barrier import Barrier
from sdsrm_core.motion.running.cursor import Cursor
from sdsrm_core.motion.running.spring import Deflection
from sdsrm_core.motion.running.velocity import LimitedVelocity
from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_core.pose import pose_values
from sdsrm_core.rotations import moved, pose_gap, same_sign

_CLOSING_SHARE = 0.3  # of the path that remains: a gap closes within it, before the approach
_CLOSING_OVERHEAD = 2.5  # times the time at full speed, to allow for starting and settling
_ALIGNED = Tolerance(1e-3, radians(0.5))  # The approach does not begin with a larger gap.


class Tracker:
    """Advances a `cursor`, and a `pose` of seven numbers that follows it."""

    def __init__(self, cursor: Cursor) -> None:
        self._planner = planner = cursor.plan.planner
        limits, speed, self.pose = planner.limits, planner.speed, pose_values(planner.start.pose)
        self._linear = LimitedVelocity(limits.linear_speed, limits.linear_acceleration, speed)
        self._angular = LimitedVelocity(limits.angular_speed, limits.angular_acceleration, speed)
        self._box = Barrier(planner.workspace, limits.linear_acceleration)
        self.follow(cursor)

    @property
    def twist(self) -> tuple[float, ...]:
        return self._linear.velocity + self._angular.velocity

    def follow(self, cursor: Cursor) -> None:
        """Go on after `cursor`, and brake above its path's floor unless the arm is dragged."""
        self._cursor, acceleration = cursor, self._planner.limits.linear_acceleration
        self._box_and_floor = Barrier(self._planner.workspace, acceleration, cursor.path.min_height)

    def advance(self, dt: float, deflection: Deflection, speed_share: float, scale: float) -> None:
        """Move on for `dt` seconds, at `speed_share` of the taught speed, and all at `scale`."""
        cursor, before = self._cursor, self._cursor.pose
        linear, angular = self._linear, self._angular
        translation, rotation = pose_gap(before, self.pose)
        max_rate = self._closing_rate(hypot(*translation), hypot(*rotation))
        cursor.advance(min(speed_share * cursor.free_rate, max_rate), dt, scale)
        speed_share *= scale
        linear_step, angular_step = pose_gap(cursor.pose, before)

        if deflection.force > 1.0:
            barrier, room = self._box, self._box.reach_left(self.pose, deflection.translation)
            correction = linear.yielding(deflection.translation, deflection.force, room)
        else:
            barrier, correction = self._box_and_floor, linear.closing(translation, speed_share)
        wanted = linear.wanted(linear_step, correction, dt)
        linear.accelerate(barrier.slowed(self.pose, wanted, dt), dt)

        if deflection.torque > 1.0:
            correction = angular.yielding(deflection.rotation, deflection.torque)
        else:
            correction = angular.closing(rotation, speed_share)
        angular.accelerate(angular.wanted(angular_step, correction, dt), dt)
        self.pose = moved(self.pose, linear.velocity, angular.velocity, dt)

    def rest_at(self, pose: tuple[float, ...], dt: float) -> bool:
        """Come to rest at `pose` in one step if that is within the limits, and say if it was."""
        translation, rotation = pose_gap(pose, self.pose)
        if not (self._linear.can_stop(translation, dt) and self._angular.can_stop(rotation, dt)):
            return False
        self._linear.stop()
        self._angular.stop()
        self.pose = (*pose[:3], *same_sign(pose[3:], self.pose[3:]))
        return True

    def _closing_rate(self, distance: float, angle: float) -> float:
        """The highest rate of the path parameter that leaves the time to close a gap."""
        linear, angular, path = self._linear, self._angular, self._cursor.path
        parameter = self._cursor.parameter
        seconds = max(distance / linear.closing_speed, angle / angular.closing_speed)
        seconds_per_node = _CLOSING_OVERHEAD * seconds / _CLOSING_SHARE / (path.end - parameter + 1)
        is_off_path = distance > _ALIGNED.distance or angle > _ALIGNED.angle
        if is_off_path and (room := path.weights.nodes_to_align(parameter)):
            seconds = max(
                linear.settling_time(distance, _ALIGNED.distance),
                angular.settling_time(angle, _ALIGNED.angle),
            )
            # The +1 keeps the rate above zero, so that a moving goal cannot stall the path.
            seconds_per_node = max(seconds_per_node, seconds / (room + 1))
        return 1.0 / seconds_per_node if seconds_per_node else inf
