"""The pose of a motion's setpoint, which chases the target on the path within the limits."""

from math import hypot, inf, radians

from sdsrm_core.motion.fence import Fence
from sdsrm_core.motion.follower import Follower
from sdsrm_core.motion.hold import Hold
from sdsrm_core.motion.limits import Limits
from sdsrm_core.motion.target import Target
from sdsrm_core.motion.workspace import Workspace
from sdsrm_core.pose import pose_values
from sdsrm_core.rotations import Vector, moved, pose_gap, same_sign

# A gap to the path closes within this share of what remains, so the approach is the taught one.
_CLOSING_SHARE = 0.3
# Closing takes this many times longer than at full speed, for starting and settling.
_CLOSING_OVERHEAD = 2.5
# The approach is not begun with a gap above this, in metres and radians.
_ALIGNED_DISTANCE, _ALIGNED_ANGLE = 1e-3, radians(0.5)


class Tracker:
    """Advances `target`, and a `pose` of seven numbers that follows it."""

    def __init__(self, target: Target, limits: Limits, workspace: Workspace, speed: float) -> None:
        self.pose = pose_values(target.path.start)
        self._target, self._limits, self._workspace = target, limits, workspace
        self._linear = Follower(limits.linear_speed, limits.linear_acceleration, speed)
        self._angular = Follower(limits.angular_speed, limits.angular_acceleration, speed)
        self._walls = self._walls_and_floor = Fence(workspace, limits.linear_acceleration)

    @property
    def twist(self) -> tuple[float, ...]:
        return self._linear.velocity + self._angular.velocity

    def follow(self, target: Target) -> None:
        """Go on after another `target`, whose path has its own floor."""
        self._target, self._walls_and_floor = target, self._walls

    def keep_above(self, floor: float) -> None:
        """Brake before the height `floor`, unless a hand drags the arm there."""
        self._walls_and_floor = Fence(self._workspace, self._limits.linear_acceleration, floor)

    def advance(self, dt: float, hold: Hold, speed_share: float) -> None:
        """Move on for `dt` seconds, at `speed_share` of the usual speed."""
        target, before = self._target, self._target.pose
        shift, turn = pose_gap(before, self.pose)
        rate = min(speed_share * target.free_rate, self._closing_rate(hypot(*shift), hypot(*turn)))
        target.advance(rate, dt)
        linear_step, angular_step = pose_gap(target.pose, before)
        linear = self._linear_velocity(linear_step, shift, hold, speed_share, dt)
        angular = self._angular_velocity(angular_step, turn, hold, speed_share, dt)
        self.pose = moved(self.pose, linear, angular, dt)

    def rest_at(self, pose: tuple[float, ...], dt: float) -> bool:
        """Come to rest at `pose` in one step if that is within the limits, and say if it was."""
        shift, turn = pose_gap(pose, self.pose)
        if not (self._linear.can_stop(shift, dt) and self._angular.can_stop(turn, dt)):
            return False
        self._linear.stop()
        self._angular.stop()
        self.pose = (*pose[:3], *same_sign(pose[3:], self.pose[3:]))
        return True

    def _closing_rate(self, distance: float, angle: float) -> float:
        """The highest rate of the path parameter that leaves the time to close a gap."""
        linear, angular, path = self._linear, self._angular, self._target.path
        parameter = self._target.pace.parameter
        seconds = max(distance / linear.closing_speed, angle / angular.closing_speed)
        seconds_per_node = _CLOSING_OVERHEAD * seconds / _CLOSING_SHARE / (path.end - parameter + 1)
        unaligned = distance > _ALIGNED_DISTANCE or angle > _ALIGNED_ANGLE
        if unaligned and parameter < path.fade.approach:
            seconds = max(
                linear.settling_time(distance, _ALIGNED_DISTANCE),
                angular.settling_time(angle, _ALIGNED_ANGLE),
            )
            # The node added lets a motion go on whose goal never stops moving.
            seconds_per_node = max(seconds_per_node, seconds / (path.fade.approach - parameter + 1))
        return 1.0 / seconds_per_node if seconds_per_node else inf

    def _linear_velocity(
        self, path_step: Vector, gap: Vector, hold: Hold, speed_share: float, dt: float
    ) -> Vector:
        follower = self._linear
        if hold.force > 1.0:
            fence = self._walls
            room = fence.reach_left(self.pose, hold.shift)
            correction = follower.yielding(hold.shift, hold.force, room)
        else:
            fence, correction = self._walls_and_floor, follower.closing(gap, speed_share)
        wanted = follower.wanted_velocity(path_step, correction, dt)
        return follower.accelerate(fence.slowed(self.pose, wanted, dt), dt)

    def _angular_velocity(
        self, path_step: Vector, gap: Vector, hold: Hold, speed_share: float, dt: float
    ) -> Vector:
        follower = self._angular
        if hold.torque > 1.0:
            correction = follower.yielding(hold.turn, hold.torque)
        else:
            correction = follower.closing(gap, speed_share)
        return follower.accelerate(follower.wanted_velocity(path_step, correction, dt), dt)
