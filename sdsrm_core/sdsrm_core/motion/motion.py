"""One run of a skill."""

from math import ceil, hypot

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError, require_count, require_positive
from sdsrm_core.motion.fence import Fence
from sdsrm_core.motion.follower import Follower
from sdsrm_core.motion.limits import Limits
from sdsrm_core.motion.pace import Pace
from sdsrm_core.motion.path import Path
from sdsrm_core.motion.placement import Placement
from sdsrm_core.motion.setpoint import Setpoint
from sdsrm_core.motion.spring import Spring
from sdsrm_core.motion.workspace import Workspace, check_path, has_walls
from sdsrm_core.pose import Pose, pose_values, refuse_pose, trusted_pose
from sdsrm_core.rotations import pose_gap, turned

# In seconds. A longer step is taken in parts, which keeps the corrections stable.
_LONGEST_PART, _LONGEST_STEP = 0.02, 60.0
# As shares of the hold limits: where the motion begins to slow, and where it counts as waiting.
_FREE_LOAD, _WAITING_LOAD = 0.6, 0.9
# A gap to the path closes within this share of what remains, so the approach is the taught one.
_CLOSING_SHARE = 0.3
# Closing takes this many times longer than at full speed, for starting and settling.
_CLOSING_OVERHEAD = 2.5


class Motion:
    """Gives the setpoints of one run, one `step` at a time. Get one from `Skill.start`.

    It is not thread-safe: call `step` and `set_goal` from one thread, or under one lock.
    """

    def __init__(
        self,
        path: Path,
        taught_goal: Pose,
        max_stiffness: Array,
        start: Pose,
        placement: Placement,
        speed: float,
        limits: Limits,
        workspace: Workspace,
    ) -> None:
        self._taught_goal = taught_goal
        self._limits = limits
        self._workspace = workspace
        self._fence = Fence(workspace, limits.linear_acceleration)
        self._path = path
        self._pace = Pace(self._path, limits, speed)
        self._linear = Follower(limits.linear_speed, limits.linear_acceleration, speed)
        self._angular = Follower(limits.angular_speed, limits.angular_acceleration, speed)
        self._spring = Spring(max_stiffness, placement.turn_matrices(self._path.softness[0]))
        self._pose = pose_values(start)
        self._load = 0.0
        self._stopping = self._resting = self._done = False
        self._follow(placement)

    @property
    def goal(self) -> Pose:
        """Where the motion will end."""
        return self._placement.goal

    @property
    def done(self) -> bool:
        """Whether the setpoint rests at the goal, or wherever `stop` ended it."""
        return self._done

    @property
    def waiting(self) -> bool:
        """Whether a held arm kept the last step from advancing."""
        return self._load > _WAITING_LOAD

    def step(self, dt: float, measured: Pose | None = None) -> Setpoint:
        """Advance by `dt` seconds. Given the arm's `measured` pose, wait for it if it is held."""
        if not (type(dt) is float and 0.0 < dt <= _LONGEST_PART):
            return self._step_in_parts(require_positive("dt", dt), measured)
        if not (measured is None or isinstance(measured, Pose)):
            refuse_pose("measured pose", measured)
        if not self._resting:
            self._move(dt, measured)
        elif not self._done:
            self._done = self._spring.settle()
        stiffness = self._spring.advance(dt)
        return Setpoint(
            trusted_pose(self._pose),
            np.array(self._linear.velocity + self._angular.velocity),
            stiffness[0],
            stiffness[1],
            self._pace.place / self._path.end,
        )

    def set_goal(self, goal: Pose, rotate_approach: bool = False) -> None:
        """End at `goal` instead. A refused goal raises `SdsrmError` and changes nothing.

        The rest of the path is shifted. With `rotate_approach` it also turns with the goal, as
        does the stiffness. After arrival the motion goes to the new goal in a straight line.
        """
        if self._stopping:
            raise SdsrmError("The motion was stopped, so it takes no goal. Start the skill again.")
        self._workspace.check(goal, "goal")
        self._follow(Placement(self._taught_goal, goal, rotate_approach))

    def stop(self) -> None:
        """Brake along the path, for good. Keep stepping until `done`."""
        self._stopping = True

    def planned_path(self, samples: int = 100) -> Array:
        """The poses (samples, 7), `x y z qx qy qz qw`, of the path from here to the goal."""
        remaining = self._path.sample(self._pace.place, require_count("samples", samples))
        return self._placement.place(remaining)

    def _follow(self, placement: Placement) -> None:
        """Put the path in a new place. The gap that this opens is closed step by step."""
        if has_walls(self._workspace):
            remaining = placement.place(self._path.poses[int(self._pace.place) :])
            check_path(self._workspace, remaining[:, :3])
        self._placement = placement
        self._node = -1
        self._target = self._pose_on_path()
        self._resting = self._done = False

    def _step_in_parts(self, dt: float, measured: Pose | None) -> Setpoint:
        if dt > _LONGEST_STEP:
            raise SdsrmError(f"dt is {dt:g}. Give seconds, at most {_LONGEST_STEP:g}.")
        parts = ceil(dt / (0.5 * _LONGEST_PART))
        for _ in range(parts - 1):
            self.step(dt / parts, measured)
        return self.step(dt / parts, measured)

    def _move(self, dt: float, measured: Pose | None) -> None:
        linear, angular, pace = self._linear, self._angular, self._pace
        pose, target = self._pose, self._target
        linear_gap, angular_gap = pose_gap(target, pose)
        distance, angle = hypot(*linear_gap), hypot(*angular_gap)
        if self._stopping and pace.rate == 0.0:
            if self._come_to_rest(pose, 0.0, 0.0, dt):
                return
        elif pace.place == self._path.end and self._come_to_rest(
            self._goal_values(), distance, angle, dt
        ):
            return

        force = torque = 0.0
        if measured is not None and not self._stopping:
            stretch, twist = pose_gap(pose_values(measured), pose)
            force, torque = self._spring.wrench_sizes(stretch, twist)
            force, torque = force / self._limits.hold_force, torque / self._limits.hold_torque
        self._load = max(force, torque)
        freedom = 0.0 if self._stopping else _freedom(self._load)

        rate = freedom * pace.nominal_rate
        closing_time = max(distance / linear.closing_speed, angle / angular.closing_speed)
        allowance = _CLOSING_SHARE / _CLOSING_OVERHEAD * (self._path.end - pace.place + 1.0)
        pace.advance(allowance / closing_time if rate * closing_time > allowance else rate, dt)
        self._target = self._pose_on_path()
        linear_step, angular_step = pose_gap(self._target, target)

        # Past a hold limit the pose gives way, until the spring pulls with just that limit.
        if force > 1.0:
            room = self._fence.reach_left(pose, stretch)
            shift = linear.yielding(stretch, 1.0 - 1.0 / force, room)
        else:
            shift = linear.closing(linear_gap, freedom)
        if torque > 1.0:
            turn = angular.yielding(twist, 1.0 - 1.0 / torque)
        else:
            turn = angular.closing(angular_gap, freedom)
        x, y, z = linear.advance(linear_step, shift, dt, self._fence, pose)
        angular_velocity = angular.advance(angular_step, turn, dt)
        position = pose[0] + x * dt, pose[1] + y * dt, pose[2] + z * dt
        self._pose = position + turned(pose[3:], angular_velocity, dt)

    def _come_to_rest(
        self, pose: tuple[float, ...], distance: float, angle: float, dt: float
    ) -> bool:
        """Rest at `pose`, which is `distance` and `angle` away, if that is within the limits."""
        if self._linear.can_stop(distance, dt) and self._angular.can_stop(angle, dt):
            self._linear.stop()
            self._angular.stop()
            self._pose, self._load, self._resting = pose, 0.0, True
        return self._resting

    def _goal_values(self) -> tuple[float, ...]:
        """The goal, with the quaternion's sign that continues the motion's."""
        values = pose_values(self.goal)
        if sum(a * b for a, b in zip(values[3:], self._pose[3:], strict=True)) >= 0.0:
            return values
        return (*values[:3], *(-value for value in values[3:]))

    def _pose_on_path(self) -> list[float]:
        """The path's pose at the present place. Passing a node also aims the spring anew."""
        place = self._pace.place
        node = min(int(place), self._path.end - 1)
        if node != self._node:
            self._node = node
            self._polynomials = self._path.polynomials(node, self._placement)
            self._spring.aim(self._placement.turn_matrices(self._path.softness[node + 1]))
        u = place - node
        return [((a * u + b) * u + c) * u + d for a, b, c, d in self._polynomials]


def _freedom(load: float) -> float:
    """The share of its speed that a motion keeps under `load`, a share of the hold limit."""
    return 1.0 if load <= _FREE_LOAD else max((1.0 - load) / (1.0 - _FREE_LOAD), 0.0)
