"""The executor's action, service and goal topic."""

import contextlib
from collections.abc import Iterator

from geometry_msgs.msg import PoseStamped
from rclpy.action.server import ServerGoalHandle
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup

from sdsrm_core import SdsrmError, Skill
from sdsrm_msgs.action import ExecuteSkill
from sdsrm_msgs.msg import ImpedanceCommand, ImpedanceState
from sdsrm_msgs.srv import SetGoal
from sdsrm_ros import names
from sdsrm_ros.arm import ArmMonitor
from sdsrm_ros.executor.clocks import RealClock, SimulatedClock
from sdsrm_ros.executor.diagnostics import Diagnostics
from sdsrm_ros.executor.display import RunDisplay
from sdsrm_ros.executor.goals import Goal, GoalReader, is_unset
from sdsrm_ros.executor.reports import feedback_of, result_of, result_without_run
from sdsrm_ros.executor.run import Run
from sdsrm_ros.executor.settings import declare_settings, read_settings
from sdsrm_ros.executor.supervisor import Ending, Result, Supervisor
from sdsrm_ros.library import Library
from sdsrm_ros.node import Alarm, SdsrmNode
from sdsrm_ros.recording_flag import RecordingWatch

_FEEDBACK_PERIOD = 0.1  # s
_CANCELLED = Ending(Result.CANCELED, "Cancelled.")


class SkillExecutor(SdsrmNode):
    """Runs one skill at a time. The arm moves only while an action is active."""

    def __init__(self) -> None:
        super().__init__("sdsrm_executor")
        self._library = Library(self)
        self._priority = self.setting("realtime_priority", 0, "SCHED_FIFO, 1 to 99; 0 is off.")
        if not 0 <= self._priority <= 99:
            raise SdsrmError(f"realtime_priority is {self._priority}. Give 0 to 99.")
        declare_settings(self)
        self._motion_clock = RealClock()
        if self.get_parameter("use_sim_time").value:
            self._motion_clock = SimulatedClock(self)
            self.every(0.5, self._motion_clock.update_node)
        self._arm = ArmMonitor(self)
        self._recorder = RecordingWatch(self)
        self._goals = GoalReader(self)
        self._display = RunDisplay(self)
        self._diagnostics = Diagnostics(self, self._arm)
        self._feedback_alarm = Alarm(self, _FEEDBACK_PERIOD)
        self._active_handle: ServerGoalHandle | None = None
        self._run: Run | None = None
        self._kept_goal: Goal | None = None

        self._commands = self.create_publisher(ImpedanceCommand, names.COMMAND, names.best_effort())
        in_turn = MutuallyExclusiveCallbackGroup()  # A goal that waits for TF is not overtaken.
        self.offer(SetGoal, names.SET_GOAL, self._set_goal, in_turn)
        self.listen(PoseStamped, names.GOAL, self._hear_goal, in_turn)
        self.offer_action(ExecuteSkill, names.EXECUTE, self._execute, self._cancel)

    async def wind_down(self) -> None:
        await self.until(lambda: self._active_handle is None)

    async def _execute(self, handle: ServerGoalHandle) -> Result:
        try:
            return await self._run_alone(handle)
        except SdsrmError as error:
            return result_without_run(Result.REJECTED, str(error))
        except Exception as error:
            return result_without_run(Result.INTERRUPTED, self.explain(error))

    async def _run_alone(self, handle: ServerGoalHandle) -> Result:
        if self._active_handle is not None:
            raise SdsrmError("Another run is under way. Wait for it to end, or cancel it.")
        self._active_handle = handle
        try:
            run = await self._prepare(handle.request)
            if ending := self._call_off(handle):
                return result_without_run(ending.outcome, ending.reason)
            self._run, self._kept_goal = run, None
            await self._stream(run, handle)
            return result_of(run)
        finally:
            if self._run:  # Should this coroutine fail, the arm must not go on unwatched.
                self._run.stop(Ending(Result.INTERRUPTED, "The executor failed."))
            self._active_handle = self._run = None

    async def _prepare(self, request: ExecuteSkill.Goal) -> Run:
        """A run that is ready to start. Raises SdsrmError to reject the request."""
        settings, kept_before = read_settings(self), self._kept_goal
        skill = self._library.load(request.name)
        goal = None
        if not is_unset(request.goal):
            pose = await self._goals.read(request.goal, await self._base_frame())
            goal = Goal(pose, request.rotate_approach)
        self._arm.fault.check()
        if not await self.until(self._commands.get_subscription_count, settings.patience):
            raise SdsrmError(
                f"No controller listens on {self._commands.topic_name}, so no state of the arm "
                "arrives. Start the controller or the simulator, and check the namespace."
            )
        # Nothing waits after this, so the run starts from where the arm is.
        reading = await self._arm.undriven(settings.patience)
        if self._recorder.name:
            raise SdsrmError(
                f"{self._recorder.name!r} is being recorded. Stop the recording first."
            )
        if reading.state.mode == ImpedanceState.GUIDING:
            raise SdsrmError(f"The arm is being guided. Call {names.SET_GUIDING} with false first.")
        _check_frames(skill, request.name, reading.state)

        # Of the request's goal and the kept one, the later counts.
        if self._kept_goal and (goal is None or self._kept_goal is not kept_before):
            goal = self._kept_goal
            self.get_logger().info(f"Using the goal that set_goal has kept: {goal.pose}.")
        try:
            motion = skill.start(
                reading.pose,
                goal.pose if goal else None,
                request.speed,
                rotate_approach=goal.rotate_approach if goal else False,
                limits=settings.limits,
                workspace=settings.narrow(skill.workspace),
            )
        except SdsrmError as error:
            if goal is None or goal is not self._kept_goal:
                raise
            hint = "The goal is the one that set_goal has kept. An empty request forgets it."
            raise SdsrmError(f"{error} {hint}") from error
        simulated = self._motion_clock.is_simulated
        supervisor = Supervisor(self._arm, reading, settings, request.keep_following, simulated)
        return Run(motion, supervisor, self._motion_clock, self._commands)

    async def _stream(self, run: Run, handle: ServerGoalHandle) -> None:
        self._display.show_start(run)
        self._diagnostics.watch(run)
        run.thread.start()
        with self._real_time(run):
            # This thread wakes seldom, because whenever it does it competes with the stream.
            while run.thread.is_alive():
                if ending := self._call_off(handle):
                    run.stop(ending)
                handle.publish_feedback(feedback_of(run))
                self._display.refresh(run)
                await self._feedback_alarm.wait()

    @contextlib.contextmanager
    def _real_time(self, run: Run) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            try:
                if self._priority:
                    stack.enter_context(run.thread.real_time(self._priority))
            except OSError as error:
                self.get_logger().warning(f"No real-time priority: {error.strerror}.", once=True)
            yield

    def _cancel(self, handle: ServerGoalHandle) -> None:
        if self._run and handle is self._active_handle:
            self._run.stop(_CANCELLED)

    def _call_off(self, handle: ServerGoalHandle) -> Ending | None:
        if handle.is_cancel_requested:
            return _CANCELLED
        return Ending(Result.INTERRUPTED, "The executor was shut down.") if self.closing else None

    async def _set_goal(self, request: SetGoal.Request) -> SetGoal.Response:
        if self._run is None and is_unset(request.goal):
            self._kept_goal = None
            message = "No goal is kept. The next run goes to its own."
            return SetGoal.Response(success=True, message=message, deferred=True)
        deferred = await self._change_goal(request.goal, request.rotate_approach)
        message = "The goal is kept for the next run." if deferred else "The run has the new goal."
        return SetGoal.Response(success=True, message=message, deferred=deferred)

    async def _hear_goal(self, message: PoseStamped) -> None:
        try:
            await self._change_goal(message, rotate_approach=False, ignore_jitter=True)
        except SdsrmError as error:
            self.get_logger().warning(f"A goal was refused. {error}", throttle_duration_sec=1)

    async def _change_goal(
        self, message: PoseStamped, rotate_approach: bool, ignore_jitter: bool = False
    ) -> bool:
        """Give the goal to the run, or keep it for the next. Returns whether it was kept."""
        if is_unset(message):
            raise SdsrmError("The goal is empty. Give a position and an orientation.")
        base_frame = await self._base_frame()
        pose = await self._goals.read(message, base_frame)
        settings, run = read_settings(self), self._run
        # A camera's noise would otherwise keep the run from ever arriving.
        if (
            ignore_jitter
            and run
            and pose.distance_to(run.goal) < 0.5 * settings.position_tolerance
            and pose.angle_to(run.goal) < 0.5 * settings.orientation_tolerance
        ):
            return False
        deferred = not (run and run.set_goal(pose, rotate_approach))
        if deferred:
            settings.workspace.check(pose, "goal")
            self._kept_goal = Goal(pose, rotate_approach)
        self._display.show_goal(pose, base_frame)
        return deferred

    async def _base_frame(self) -> str:
        reading = self._arm.latest or await self._arm.fresh(read_settings(self).patience)
        return reading.state.header.frame_id


def _check_frames(skill: Skill, name: str, state: ImpedanceState) -> None:
    """A frame that the recordings did not name is taken to be the arm's."""
    for kind, taught, present in (
        ("base", skill.base_frame, state.header.frame_id),
        ("tool", skill.tool_frame, state.tool_frame),
    ):
        if taught and taught != present:
            raise SdsrmError(
                f"The skill {name!r} was taught in the {kind} frame {taught!r}, but this arm's is "
                f"{present!r}. Teach it again on this arm, or configure the controller to match."
            )
