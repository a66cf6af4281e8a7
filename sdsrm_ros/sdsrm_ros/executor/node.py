"""The executor's actions, services and goal topic."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from geometry_msgs.msg import PoseStamped
from rclpy.action.server import ServerGoalHandle
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from std_srvs.srv import Trigger

from sdsrm_core import Pose, SdsrmError
from sdsrm_msgs.action import ExecuteSkill, MoveTo
from sdsrm_msgs.srv import PlanSkill, SetGoal
from sdsrm_ros import names
from sdsrm_ros.executor import reports, verdict
from sdsrm_ros.executor.arm_access import ArmAccess
from sdsrm_ros.executor.display import RunDisplay
from sdsrm_ros.executor.goal_owner import Goal, GoalOwner, Source
from sdsrm_ros.executor.goals import is_unfilled, is_unset
from sdsrm_ros.executor.planner import Plan, Planner
from sdsrm_ros.executor.run import Run
from sdsrm_ros.executor.runner import Runner
from sdsrm_ros.executor.settings import declare_settings, read_settings
from sdsrm_ros.executor.supervisor import Ending, Result
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.recording_flag import RecordingWatch

_EMPTY = "The goal is empty. Give a position and an orientation."


class SkillExecutor(SdsrmNode):
    """Runs one motion at a time. The arm moves only while an action is active."""

    def __init__(self) -> None:
        super().__init__("sdsrm_executor")
        declare_settings(self)
        self.claim_name()
        self._owner = GoalOwner()
        self._access = ArmAccess(self, RecordingWatch(self, self._owner.note_recording))
        self._planner = Planner(self, self._access, self._owner)
        self._runner = Runner(self, self._access)
        self._display = RunDisplay(self)
        self._skill_plan: Plan | None = None  # Of the skill that runs.

        in_turn = MutuallyExclusiveCallbackGroup()  # A goal that waits for TF is not overtaken.
        self.offer(SetGoal, names.SET_GOAL, self._set_goal, in_turn)
        self.listen(PoseStamped, names.GOAL, self._hear_goal, in_turn)
        self.offer(PlanSkill, names.PLAN, self._plan)
        self.offer(Trigger, names.STOP, self._stop)
        self.offer_action(ExecuteSkill, names.EXECUTE, self._execute, self._runner.cancel)
        self.offer_action(MoveTo, names.MOVE_TO, self._move_to, self._runner.cancel)

    async def wind_down(self) -> None:
        await self.until(lambda: self._runner.is_idle)

    async def _execute(self, handle: ServerGoalHandle) -> ExecuteSkill.Result:
        plan = partial(self._planner.plan_skill, handle.request, self._owner.clock())
        return await self._take_turn(ExecuteSkill, handle, plan, self._run_skill)

    async def _move_to(self, handle: ServerGoalHandle) -> MoveTo.Result:
        plan = partial(self._planner.plan_move, handle.request)
        return await self._take_turn(MoveTo, handle, plan, self._run_move)

    async def _take_turn(
        self,
        action: Any,
        handle: ServerGoalHandle,
        make_plan: Callable[[], Awaitable[Plan]],
        perform: Callable[[Plan, ServerGoalHandle], Awaitable[Any]],
    ) -> Any:
        """Plan and perform. Only a request that has not moved the arm is REJECTED."""
        outcome = Result.REJECTED
        try:
            async with self._runner.turn(handle):
                plan = await make_plan()
                if ending := self._runner.reason_to_end():
                    return reports.result_without_run(action, ending)
                outcome = Result.INTERRUPTED
                return await perform(plan, handle)
        except SdsrmError as error:
            return reports.result_without_run(action, Ending(outcome, str(error)))
        except Exception as error:
            return reports.result_without_run(action, Ending(outcome, self.explain(error)))

    async def _run_skill(self, plan: Plan, handle: ServerGoalHandle) -> ExecuteSkill.Result:
        for warning in plan.warnings:
            self.get_logger().warning(warning)
        run = self._runner.prepare(plan, handle.request.keep_following)
        self._owner.begin(plan.skill, plan.goal)
        self._skill_plan = plan
        try:
            await self._stream(ExecuteSkill, run, handle)
            return reports.skill_result(run, plan, (self._owner.current or plan.goal).source)
        finally:
            self._owner.end()
            self._skill_plan = None

    async def _run_move(self, plan: Plan, handle: ServerGoalHandle) -> MoveTo.Result:
        run = self._runner.prepare(plan)
        await self._stream(MoveTo, run, handle)
        return reports.result_of(MoveTo, run)

    async def _stream(self, action: Any, run: Run, handle: ServerGoalHandle) -> None:
        def report() -> None:
            handle.publish_feedback(reports.feedback_of(action, run))
            self._display.refresh(run)

        self._display.show_start(run)
        await self._runner.stream(run, report)

    async def _plan(self, request: PlanSkill.Request) -> PlanSkill.Response:
        self._runner.require_idle()
        try:
            plan = await self._planner.plan_skill(request, self._owner.clock())
        except SdsrmError:
            self._runner.require_idle()
            self._display.clear_path()  # An earlier path must not pass for this request's.
            raise
        self._runner.require_idle()
        response = reports.plan_response(plan)
        self._display.show_plan(response.path, response.goal)
        return response

    async def _stop(self, request: Trigger.Request) -> Trigger.Response:
        return Trigger.Response(success=True, message=await self._runner.stop())

    async def _set_goal(self, request: SetGoal.Request) -> SetGoal.Response:
        if is_unset(request.goal):
            if self._skill_plan:
                raise SdsrmError(_EMPTY)
            self._owner.forget()
            message = "No goal is kept. The next run goes to its own."
            return SetGoal.Response(success=True, message=message, deferred=True)
        pose = await self._read_goal(request.goal)
        if self._steer(Goal(pose, Source.SET_GOAL, request.rotate_approach)):
            return SetGoal.Response(success=True, message="The run has the new goal.")
        self._owner.keep(pose, request.rotate_approach)
        self._show_goal(pose)
        lifetime = read_settings(self).goal_lifetime
        message = f"The goal is kept for the next run, for up to {lifetime:g} s."
        return SetGoal.Response(success=True, message=message, deferred=True)

    async def _hear_goal(self, message: PoseStamped) -> None:
        try:
            # In any frame, this is what a detector sends when it has seen nothing.
            if is_unfilled(message):
                raise SdsrmError(_EMPTY)
            pose = await self._read_goal(message)
            if (goal := self._owner.hear(pose)) is None:
                if self._runner.is_idle:
                    self._show_goal(pose)
            elif not self._is_jitter(pose):
                self._steer(goal)
        except SdsrmError as error:
            self.get_logger().warning(f"A goal was refused. {error}", throttle_duration_sec=1)

    async def _read_goal(self, message: PoseStamped) -> Pose:
        pose = await self._planner.read_goal(message)
        verdict.check_goal(pose, (self._skill_plan or read_settings(self)).workspace)
        return pose

    def _is_jitter(self, pose: Pose) -> bool:
        """A camera's noise is not worth a change of the path."""
        plan = self._skill_plan
        return plan is not None and plan.settings.is_jitter(pose, plan.motion.goal)

    def _steer(self, goal: Goal) -> bool:
        """Give the goal to the skill that runs. False if there is none, or it is ending."""
        run = self._runner.run
        if not (self._skill_plan and run and run.set_goal(goal.pose, goal.rotate_approach)):
            return False
        self._owner.change(goal)
        self._show_goal(run.goal)
        return True

    def _show_goal(self, pose: Pose) -> None:
        if reading := self._access.arm.latest:
            self._display.show_goal(pose, reading.state.header.frame_id)
