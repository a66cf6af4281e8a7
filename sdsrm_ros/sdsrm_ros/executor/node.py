"""The executor's actions, and its services `plan`, `plan_job` and `stop`."""

import contextlib
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any, TypeVar

from rclpy.action.server import ServerGoalHandle
from std_srvs.srv import Trigger

from sdsrm_core import Pose, Refusal, SdsrmError
from sdsrm_msgs.action import Calibrate, ExecuteSkill, MoveTo, RunJob
from sdsrm_msgs.srv import PlanJob, PlanSkill
from sdsrm_ros import names
from sdsrm_ros.conversions import stamped
from sdsrm_ros.executor import calibrating, job_reports, reports
from sdsrm_ros.executor.arm_access import ArmAccess
from sdsrm_ros.executor.display import RunDisplay
from sdsrm_ros.executor.goal_inputs import GoalInputs
from sdsrm_ros.executor.goal_owner import GoalOwner
from sdsrm_ros.executor.hold import HoldService
from sdsrm_ros.executor.job_planner import JobPlan, JobPlanner
from sdsrm_ros.executor.planner import CalibrationPlan, Plan, Planner
from sdsrm_ros.executor.run import Run
from sdsrm_ros.executor.runner import Runner
from sdsrm_ros.executor.search_process import SearchProcess
from sdsrm_ros.executor.settings import declare_settings, read_settings
from sdsrm_ros.executor.supervisor import Ending, Result
from sdsrm_ros.executor.unloading import Unloading
from sdsrm_ros.hand.monitor import HandMonitor
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.recording_flag import RecordingWatch

_AnyPlan = TypeVar("_AnyPlan", Plan, JobPlan, CalibrationPlan)
_FILES_PERIOD = 1.0  # s between looks at the files of obstacles and of an unfinished job
_UNLOADING_PERIOD = 0.1  # s


class SkillExecutor(SdsrmNode):
    """Runs one motion or job at a time. The arm moves only while an action is active."""

    def __init__(self) -> None:
        super().__init__("sdsrm_executor")
        declare_settings(self)
        self.claim_name()
        self._owner = GoalOwner()
        recorder = RecordingWatch(self, self._owner.note_recording)
        self._access = ArmAccess(self, recorder)
        self._planner = Planner(self, self._access, self._owner)
        hand = HandMonitor(self)
        self._unloading = Unloading(self._access, hand)
        self._jobs = JobPlanner(self, self._planner, self._owner, hand, self._unloading)
        self._runner = Runner(self, self._access)
        self._display = RunDisplay(self)
        self._searches = SearchProcess()
        self._goals = GoalInputs(
            self, self._owner, self._planner, self._runner, self._searches, self._show_goal
        )

        self.every(_FILES_PERIOD, self._show_obstacles)
        self.every(_FILES_PERIOD, self._check_unfinished_job)
        self._unloading_timer = self.every(_UNLOADING_PERIOD, self._unloading.check)
        self.offer(PlanSkill, names.PLAN, self._plan)
        self.offer(PlanJob, names.PLAN_JOB, self._plan_job)
        self.offer(Trigger, names.STOP, self._stop)
        HoldService(self, self._runner, self._access.arm, recorder)
        self.offer_action(ExecuteSkill, names.EXECUTE, self._execute, self._runner.cancel)
        self.offer_action(MoveTo, names.MOVE_TO, self._move_to, self._runner.cancel)
        self.offer_action(RunJob, names.RUN_JOB, self._run_job, self._runner.cancel)
        self.offer_action(Calibrate, names.CALIBRATE, self._calibrate, self._runner.cancel)

    async def wind_down(self) -> None:
        await self.until(lambda: self._runner.is_idle)
        await self.pause()  # A goal that was being planned is given up.
        self._searches.close()

    async def _execute(self, handle: ServerGoalHandle) -> ExecuteSkill.Result:
        plan = partial(self._planner.plan_skill, handle.request, self._owner.clock())
        return await self._take_turn(ExecuteSkill, handle, plan, self._run_skill)

    async def _move_to(self, handle: ServerGoalHandle) -> MoveTo.Result:
        plan = partial(self._planner.plan_move, handle.request)
        return await self._take_turn(MoveTo, handle, plan, self._run_move)

    async def _run_job(self, handle: ServerGoalHandle) -> RunJob.Result:
        plan = partial(self._jobs.plan, handle.request)
        return await self._take_turn(RunJob, handle, plan, self._run_steps)

    async def _calibrate(self, handle: ServerGoalHandle) -> Calibrate.Result:
        plan = self._planner.plan_calibration
        return await self._take_turn(Calibrate, handle, plan, self._run_calibration)

    async def _take_turn(
        self,
        action: Any,
        handle: ServerGoalHandle,
        make_plan: Callable[[], Awaitable[_AnyPlan]],
        perform: Callable[[_AnyPlan, ServerGoalHandle], Awaitable[Any]],
    ) -> Any:
        """Plan and perform. Only a request that has not moved the arm is REJECTED."""
        outcome = Result.REJECTED
        try:
            async with self._runner.turn(handle):
                self._unloading_timer.cancel()  # It would wake this thread beside the stream.
                plan = await make_plan()
                if ending := self._runner.reason_to_end():
                    return reports.result_without_run(action, ending)
                outcome = Result.INTERRUPTED
                return await perform(plan, handle)
        except SdsrmError as error:
            return reports.result_without_run(action, Ending(outcome, str(error)))
        except Exception as error:
            return reports.result_without_run(action, Ending(outcome, self.explain(error)))
        finally:
            if self._runner.is_idle:
                self._unloading_timer.reset()

    async def _run_skill(self, plan: Plan, handle: ServerGoalHandle) -> ExecuteSkill.Result:
        self._announce(plan)
        run = self._runner.prepare(plan, handle.request.keep_following)
        with self._goals.steering(run, plan) as steering:
            await self._stream(ExecuteSkill, run, handle)
            return reports.skill_result(run, plan, steering.goal.source, steering.topic_refusal)

    async def _run_move(self, plan: Plan, handle: ServerGoalHandle) -> MoveTo.Result:
        self._announce(plan)
        run = self._runner.prepare(plan)
        await self._stream(MoveTo, run, handle)
        return reports.move_result(run, plan)

    async def _run_steps(self, plan: JobPlan, handle: ServerGoalHandle) -> RunJob.Result:
        self._announce(plan)
        run = self._runner.prepare_job(plan)

        def report() -> None:
            run.command_hand()
            handle.publish_feedback(job_reports.feedback(run, plan))
            self._display.refresh(run)

        self._display.show_start(run)
        try:
            with self._goals.steering(run, plan):
                await self._runner.stream(run, report)
        finally:
            self._jobs.note_end(plan, is_finished=run.ending.outcome == Result.ARRIVED)
            self._unloading.note_job(is_bearing=plan.motion.is_bearing)
        return job_reports.result(run, plan)

    async def _run_calibration(
        self, plan: CalibrationPlan, handle: ServerGoalHandle
    ) -> Calibrate.Result:
        self._display.show_arm(None)
        run = self._runner.prepare(plan)
        await self._stream(Calibrate, run, handle)
        return calibrating.conclude(plan.motion, run.ending, plan.folder)

    def _announce(self, plan: Plan) -> None:
        for warning in plan.warnings:
            self.get_logger().warning(warning)
        self._display.show_arm(plan)

    async def _stream(self, action: Any, run: Run, handle: ServerGoalHandle) -> None:
        def report() -> None:
            handle.publish_feedback(reports.feedback_of(action, run))
            self._display.refresh(run)

        self._display.show_start(run)
        await self._runner.stream(run, report)

    async def _plan(self, request: PlanSkill.Request) -> PlanSkill.Response:
        plan = partial(self._planner.plan_skill, request, self._owner.clock())
        return await self._preview(PlanSkill, plan, reports.plan_response)

    async def _plan_job(self, request: PlanJob.Request) -> PlanJob.Response:
        plan = partial(self._jobs.plan, request)
        return await self._preview(PlanJob, plan, job_reports.plan_response)

    async def _preview(
        self, service: Any, make_plan: Callable[[], Awaitable[Plan]], answer: Callable[[Any], Any]
    ) -> Any:
        self._runner.require_idle()
        try:
            plan = await make_plan()
        except SdsrmError as error:
            self._runner.require_idle()
            self._display.clear_plan()  # An earlier plan must not pass for this request's.
            response = service.Response(message=self.explain(error))
            if isinstance(error, Refusal) and (reading := self._access.arm.latest):
                response.refused_at = stamped(error.pose, reading.state.header.frame_id)
            return response
        self._runner.require_idle()
        response = answer(plan)
        self._display.show_plan(response.path, plan.motion.goal)
        self._display.show_arm(plan)
        return response

    async def _stop(self, request: Trigger.Request) -> Trigger.Response:
        return Trigger.Response(success=True, message=await self._runner.stop())

    def _show_goal(self, pose: Pose) -> None:
        if reading := self._access.arm.latest:
            self._display.show_goal(pose, reading.state.header.frame_id)

    def _check_unfinished_job(self) -> None:
        if self._runner.is_idle:
            self._jobs.check_unfinished()

    def _show_obstacles(self) -> None:
        """Between runs, RViz follows the file while it is being edited."""
        if self._runner.is_idle and (reading := self._access.arm.latest):
            with contextlib.suppress(SdsrmError):  # The next request reports it.
                obstacles = read_settings(self).read_obstacles()
                self._display.arm.show_obstacles(obstacles, reading.state.header.frame_id)
