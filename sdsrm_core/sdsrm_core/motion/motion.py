"""One run of a skill, or one straight move."""

from functools import partial
from math import ceil
from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError, require_count, require_positive
from sdsrm_core.motion.generator import NO_JOB, MotionGenerator
from sdsrm_core.motion.geometry.path import Path
from sdsrm_core.motion.geometry.placement import Placement
from sdsrm_core.motion.geometry.transition import Transition
from sdsrm_core.motion.limits import SPEED_SCALE, require_stiffness_scale
from sdsrm_core.motion.measurement import Measurement, measured_pose
from sdsrm_core.motion.planning.plan import Plan
from sdsrm_core.motion.running.cursor import Cursor
from sdsrm_core.motion.running.goal_filter import GoalFilter
from sdsrm_core.motion.running.goal_stream import GoalStream
from sdsrm_core.motion.running.joint_reference import JointReference
from sdsrm_core.motion.running.place import Place
from sdsrm_core.motion.running.replanning import GoalChange, Replan, Replanning, Search
from sdsrm_core.motion.running.spring import NO_DEFLECTION, Spring
from sdsrm_core.motion.running.tracker import Tracker
from sdsrm_core.motion.setpoint import Setpoint
from sdsrm_core.motion.tolerance import ROUNDING
from sdsrm_core.motion.workspace import check_path, is_bounded
from sdsrm_core.pose import Pose, pose_values, trusted_pose
from sdsrm_core.robot.inverse import solve, transforms

_MAX_SUBSTEP = 0.02  # s. A longer step is taken in parts, which keeps the corrections stable.
_MAX_STEP = 60.0  # s. A longer one was not given in seconds.
_NO_MOVE = 1e-6  # m and rad. A path that stays this near to its goal has nothing to run.
_RECOVERY_TIME = 0.6  # s back to full speed, since an arm that is let go has its lag to make up
_FIRST_SEARCH_TIME = 0.25  # s that a search is given. Later it is twice what the last one took,
_MIN_SEARCH_TIME = 0.1  # s, but no less than this, since searches vary.
_MAX_BRANCH_SHARE = 0.5  # of the path that remains, so that there is room for the transition


class Branch(NamedTuple):
    """A new plan is the same as the old between the parameters `begin` and `end` of the old.

    It was asked for at the motion's `time`.
    """

    begin: float
    end: float
    time: float


class Motion(MotionGenerator):
    """Runs a plan, and changes to another for a new goal. `Skill.start` and `move_to` make one."""

    def __init__(
        self,
        plan: Plan,
        max_stiffness: Array,
        is_recorded: bool = False,
        warnings: tuple[str, ...] = (),
    ) -> None:
        path = plan.path
        is_empty = path.nominal.skipped == 1.0 and np.ptp(path.poses, axis=0).max() < _NO_MOVE
        self._max_stiffness = tuple(max_stiffness.tolist())
        self._start_progress = path.nominal.skipped
        self._warnings = path.nominal.warnings + warnings
        self._duration = 0.0 if is_empty else plan.timing.duration
        self._spring = Spring(
            max_stiffness, path.stiffness_deficits(0), plan.planner.limits, is_recorded
        )
        self._cursor = Cursor(plan, self._spring, path.end if is_empty else 0.0, 0.0)
        self._tracker = Tracker(self._cursor)
        self._joints = JointReference(plan.joints) if plan.joints else None
        self._replanning, self._search_time = Replanning(), _FIRST_SEARCH_TIME
        self._stream = GoalStream()
        self._deflection, self._speed_share, self._time = NO_DEFLECTION, 1.0, 0.0
        self._stopping = self._resting = self._done = False

    @property
    def plan(self) -> Plan:
        return self._cursor.plan

    @property
    def goal(self) -> Pose:
        return self._cursor.path.placement.goal

    @property
    def place(self) -> Place:
        """Give it to `Skill.start` as `resume`, to go on from here after a stop."""
        path = self._cursor.path
        rest = path.layout.after(self._cursor.parameter / path.end)
        return Place(trusted_pose(self._tracker.pose), rest, self._max_stiffness)

    @property
    def done(self) -> bool:
        return self._done

    @property
    def waiting(self) -> bool:
        return self._deflection.is_blocked

    @property
    def start_progress(self) -> float:
        return self._start_progress

    @property
    def duration(self) -> float:
        return self._duration

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings

    def step(self, dt: float, measured: Measurement | Pose | None = None) -> Setpoint:
        """Advance by `dt` seconds. Given what was `measured`, wait for an arm that is blocked."""
        if not (type(dt) is float and 0.0 < dt <= _MAX_SUBSTEP):
            return self._step_in_parts(require_positive("dt", dt), measured)
        pose = measured if type(measured) is Pose else measured_pose(measured)
        self._time += dt
        self._resting = self._resting or self._come_to_rest(dt)
        if not self._resting:
            self._move(dt, pose)
        elif not self._done:
            self._deflection, self._done = NO_DEFLECTION, self._spring.settle()
        stiffness, tracker, cursor = self._spring.advance(dt), self._tracker, self._cursor
        return Setpoint(
            trusted_pose(tracker.pose),
            np.array(tracker.twist),
            stiffness[0],
            stiffness[1],
            cursor.progress,
            self._joints.advance(dt, cursor.parameter, tracker.pose) if self._joints else None,
        )

    def stop(self) -> None:
        """Brake along the path, for good. Keep stepping until `done`."""
        self._stopping = True

    def set_speed_scale(self, scale: float) -> None:
        self.speed_scale = SPEED_SCALE.read("The speed scale", scale)

    def set_stiffness_scale(self, scale: float) -> None:
        self.stiffness_scale = self._spring.target_scale = require_stiffness_scale(scale)
        if not self._time:  # No setpoint has been given, so there is none to jump from.
            self._spring.begin_at(self.stiffness_scale)

    def set_goal(self, goal: Pose, rotate_approach: bool = False) -> bool:
        """End at `goal` instead. A refused goal raises `SdsrmError` and changes nothing.

        The approach is shifted. With `rotate_approach` it also turns with the goal, as does the
        stiffness. After arrival the motion goes to the new goal in a straight line.

        A goal that is sent again and again within its own noise is filtered, so that the motion
        can end. A jump in a stream of goals counts only once the next goal confirms it. The answer
        is then False, and `goal` is the one in use. A stream that keeps jumping is a `fault`.

        With a robot, all but a small change is planned anew, which takes tens of milliseconds.
        """
        if search := self._change(GoalChange(goal, rotate_approach), search_time=0.0):
            self.adopt(search())
        return ROUNDING.contains(goal, self.goal)

    def request_goal(
        self, goal: Pose, rotate_approach: bool = False, *, exact: bool = False
    ) -> Search | None:
        """`set_goal`, but for its search, which is returned. None means that it needs none.

        Call the search, in another process if you like, and give its result to `adopt`. Until
        then the motion keeps its old goal. An `exact` goal is never taken for noise, and with a
        robot it always gets a search, however small the change.
        """
        return self._change(GoalChange(goal, rotate_approach), self._search_time, exact)

    def change_goal(self, change: GoalChange) -> Search | None:
        if change.step:
            raise SdsrmError(NO_JOB)
        return self._change(change, self._search_time)

    def adopt(self, detour: Replan) -> bool:
        """Take the result of a search, and say whether that was still possible.

        It is not once the motion has passed where the paths branch, has taken another goal, or
        was stopped. Then nothing changes. A goal that is requested again is given more time.
        """
        if not self._replanning.is_current(detour) or self._stopping:
            return False
        (plan, branch), old = detour.found, self._cursor
        self._search_time = max(2.0 * (self._time - branch.time), _MIN_SEARCH_TIME)
        if old.parameter > branch.end:
            return False
        # The new path's nodes lie evenly on what was left of the old one.
        left = old.path.end - branch.begin
        scale = plan.path.end / left if left else 0.0
        new = Cursor(plan, self._spring, scale * (old.parameter - branch.begin), scale * old.rate)
        if self._joints:
            self._joints.switch(plan.joints, old.parameter, new.parameter, self._tracker.pose)
        self._follow(new, detour.goal_filter)
        return True

    def planned_path(self, samples: int = 100) -> Array:
        return self._cursor.path.sample(self._cursor.remaining(require_count("samples", samples)))

    def planned_joints(self, samples: int = 100) -> Array:
        if (joints := self.plan.joints) is None:
            raise SdsrmError("The motion has no robot, so no joints. Give it cell= and joints=.")
        # A small change of the goal may have moved the poses since the plan was made.
        targets = transforms(self.planned_path(samples))
        guesses = joints.sample(self._cursor.remaining(samples))
        return solve(joints.robot.chain, targets, guesses).joints

    def softest_linear_stiffness(self) -> Array:
        """The smallest eigenvalue at each node of the path, in N/m, at a stiffness scale of 1."""
        deficits = self._cursor.path.nominal.stiffness_deficits[:, 0]
        return self._max_stiffness[0] - np.linalg.eigvalsh(deficits)[:, -1]

    def _change(self, change: GoalChange, search_time: float, exact: bool = False) -> Search | None:
        if self.fault:  # The caller's stream goes on, and an error would end its stepping too.
            return None
        if self._stopping:
            raise SdsrmError("The motion was stopped, so it takes no goal. Start the skill again.")
        cursor, workspace = self._cursor, self.plan.planner.workspace
        workspace.check(change.pose, "goal")
        if not (exact or self._admits(self._stream, change, self._time)):
            return None
        replanning = Replanning() if exact else self._replanning
        goal_filter, goal = replanning.filtered(change, self._time, self.goal)
        old = cursor.path.placement
        if goal == old.goal and change.rotate_approach == old.rotate_approach and not exact:
            self._replanning.confirm("", goal_filter)
            return None
        plan, node = cursor.plan, int(cursor.parameter)
        path = plan.path.retargeted(Placement(old.taught, goal, change.rotate_approach))
        if (exact and plan.joints) or not plan.admits(path, node):
            find = partial(_replan, plan, cursor.path, path.placement, self._branch(search_time))
            return self._replanning.search("", goal_filter, find)
        if is_bounded(workspace):
            check_path(workspace, path.poses_from(node))
        cursor.jump_to(path)  # The tracker closes the gap that this opens.
        self._follow(cursor, goal_filter)
        return None

    def _branch(self, search_time: float) -> Branch:
        """The paths part only after the search and the braking distance: the new may be slow."""
        cursor, timing = self._cursor, self.plan.timing
        here = cursor.parameter
        ahead = timing.braking_distance(here, cursor.rate) + search_time * timing.nominal_rate
        ahead = min(ahead, _MAX_BRANCH_SHARE * (cursor.path.end - here))
        return Branch(here, here + ahead, self._time)

    def _follow(self, cursor: Cursor, goal_filter: GoalFilter) -> None:
        self._cursor, self._resting, self._done = cursor, False, False
        self._tracker.follow(cursor)
        self._replanning.take("", goal_filter)

    def _step_in_parts(self, dt: float, measured: Measurement | Pose | None) -> Setpoint:
        if dt > _MAX_STEP:
            raise SdsrmError(f"dt is {dt:g}. Give seconds, at most {_MAX_STEP:g}.")
        parts = ceil(dt / (0.5 * _MAX_SUBSTEP))
        for _ in range(parts - 1):
            self.step(dt / parts, measured)
        return self.step(dt / parts, measured)

    def _come_to_rest(self, dt: float) -> bool:
        """Rest if the path has ended, or braking has, and say whether the setpoint now does."""
        cursor, tracker = self._cursor, self._tracker
        if self._stopping and cursor.rate == 0.0:
            return tracker.rest_at(tracker.pose, dt)
        return cursor.parameter == cursor.path.end and tracker.rest_at(pose_values(self.goal), dt)

    def _move(self, dt: float, measured: Pose | None) -> None:
        deflection = NO_DEFLECTION
        if measured is not None and not self._stopping:
            deflection = self._spring.deflection(self._tracker.pose, pose_values(measured))
        self._deflection = deflection
        allowed = 0.0 if self._stopping else deflection.speed_share()
        self._speed_share = min(allowed, self._speed_share + dt / _RECOVERY_TIME)
        self._tracker.advance(dt, deflection, self._speed_share, self.speed_scale)


def _replan(plan: Plan, old: Path, placement: Placement, branch: Branch) -> tuple[Plan, Branch]:
    """The plan that leaves the path `old` at `branch`, for the goal of `placement`."""
    assert plan.joints  # Without them, every change is admitted.
    transition = Transition(plan.path, old, placement, branch.begin, branch.end)
    fixed = plan.joints.sample(transition.parameters[: transition.shared])
    return plan.planner.plan(partial(transition.path, plan.planner.speed), fixed), branch
