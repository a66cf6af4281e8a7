"""The executor's node. It serves every kind of request alike, through that kind's `Handler`."""

import contextlib
from functools import partial
from typing import Any

from rclpy.action.server import ServerGoalHandle
from std_srvs.srv import Trigger

from sdsrm_core import Pose, Refusal, SdsrmError
from sdsrm_msgs.srv import PlanJob, PlanSkill
from sdsrm_ros import names
from sdsrm_ros.conversions import stamped
from sdsrm_ros.executor.displays.run import RunDisplay
from sdsrm_ros.executor.goals.inputs import GoalInputs
from sdsrm_ros.executor.goals.owner import GoalOwner
from sdsrm_ros.executor.goals.search_process import SearchProcess
from sdsrm_ros.executor.requests.calibration import CalibrationHandler
from sdsrm_ros.executor.requests.context import Context
from sdsrm_ros.executor.requests.handler import Handler
from sdsrm_ros.executor.requests.job import JobHandler
from sdsrm_ros.executor.requests.move import MoveHandler
from sdsrm_ros.executor.requests.skill import SkillHandler
from sdsrm_ros.executor.running.arm_access import ArmAccess
from sdsrm_ros.executor.running.hold import HoldService
from sdsrm_ros.executor.running.runner import Runner
from sdsrm_ros.executor.running.scales import ScaleServices
from sdsrm_ros.executor.running.supervisor import Ending, Outcome
from sdsrm_ros.executor.settings import declare_settings
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.recording_flag import RecordingWatch

_ACTIONS: dict[str, type[Handler]] = {
    names.EXECUTE: SkillHandler,
    names.MOVE_TO: MoveHandler,
    names.RUN_JOB: JobHandler,
    names.CALIBRATE: CalibrationHandler,
}
_FILES_PERIOD = 1.0  # s between looks at the files of the obstacles and of an unfinished run
_PAYLOAD_PERIOD = 0.1  # s, so that an arm whose object is taken out hardly rises


class SkillExecutor(SdsrmNode):
    """Runs one generator at a time. The arm moves only while an action is active."""

    def __init__(self) -> None:
        super().__init__("sdsrm_executor")
        declare_settings(self)
        self.claim_name()
        owner = GoalOwner()
        recorder = RecordingWatch(self, owner.note_recording)
        access = ArmAccess(self, recorder)
        self._arm, self._shared = access.arm, Context(self, access, owner)
        self._runner, self._display = Runner(self, access), RunDisplay(self)
        self._searches = SearchProcess()
        self._goals = GoalInputs(self._shared, self._searches, self._show_kept_goal)

        self.every(_FILES_PERIOD, self._check_files)
        self._payload_timer = self.every(_PAYLOAD_PERIOD, self._shared.payload.check)
        self.offer(PlanSkill, names.PLAN, partial(self._preview, SkillHandler, PlanSkill))
        self.offer(PlanJob, names.PLAN_JOB, partial(self._preview, JobHandler, PlanJob))
        self.offer(Trigger, names.STOP, self._stop)
        HoldService(self, self._runner, access.arm, recorder)
        self._scales = ScaleServices(self, self._runner)
        for name, kind in _ACTIONS.items():
            self.offer_action(kind.ACTION, name, partial(self._serve, kind), self._runner.cancel)

    async def wind_down(self) -> None:
        await self.until(lambda: self._runner.is_idle)
        await self.pause()  # A goal that was being planned is given up.
        self._searches.close()

    async def _serve(self, kind: type[Handler], handle: ServerGoalHandle) -> Any:
        """Plan and run. Only a request that has not moved the arm is REJECTED."""
        handler, outcome = kind(self._shared, handle.request), Outcome.REJECTED
        try:
            async with self._runner.turn(handle):
                self._payload_timer.cancel()  # It would wake this thread beside the stream.
                await handler.plan()
                if ending := self._runner.reason_to_end():
                    return handler.result_of(ending)
                outcome = Outcome.INTERRUPTED
                return await self._run(handler, handle)
        except SdsrmError as error:
            return handler.result_of(Ending(outcome, str(error)))
        except Exception as error:
            return handler.result_of(Ending(outcome, self.explain(error)))
        finally:
            if self._runner.is_idle:
                self._payload_timer.reset()

    async def _run(self, handler: Handler, handle: ServerGoalHandle) -> Any:
        for warning in handler.warnings:
            self.get_logger().warning(warning)
        run = self._runner.prepare(handler)
        self._display.show_start(run, handler.situation.cell)

        def attend() -> None:
            run.command_hand()
            if run.generator.pending_search:
                self.executor.create_task(steering.steer, None)
            handle.publish_feedback(handler.feedback(run))
            self._display.refresh(run)

        try:
            with self._goals.steering(run, handler) as steering:
                await self._runner.stream(run, attend)
        finally:
            self._scales.show_speed(1.0)
            handler.end(run)
        return _with_warnings(handler.result(run), handler.warnings)

    async def _preview(self, kind: type[Handler], service: Any, request: Any) -> Any:
        self._runner.require_idle()
        handler, response = kind(self._shared, request), service.Response()
        try:
            await handler.plan()
        except SdsrmError as error:
            self._runner.require_idle()
            self._display.clear_plan()  # An earlier plan must not pass for this request's.
            response.message = self.explain(error)
            if isinstance(error, Refusal) and (reading := self._arm.latest):
                response.refused_at = stamped(error.pose, reading.state.header.frame_id)
            return response
        self._runner.require_idle()
        handler.preview(response)
        self._display.show_plan(handler.generator, handler.situation.cell, response.path)
        return _with_warnings(response, handler.warnings)

    async def _stop(self, request: Trigger.Request) -> Trigger.Response:
        return Trigger.Response(success=True, message=await self._runner.stop())

    def _show_kept_goal(self, pose: Pose) -> None:
        if self._runner.is_idle and (reading := self._arm.latest):
            self._display.show_goal(pose, reading.state.header.frame_id)

    def _check_files(self) -> None:
        """Between runs, RViz follows the obstacles while their file is being edited."""
        if not self._runner.is_idle:
            return
        self._shared.unfinished.check_files()
        if reading := self._arm.latest:
            with contextlib.suppress(SdsrmError):  # The next request reports it.
                obstacles = self._shared.settings.read_obstacles()
                self._display.arm.show_obstacles(obstacles, reading.state.header.frame_id)


def _with_warnings(answer: Any, warnings: list[str]) -> Any:
    answer.warnings, answer.message = warnings, " ".join([answer.message, *warnings])
    return answer
