"""The service `set_goal` and the goal topic."""

import contextlib
from collections.abc import Callable, Iterator

from geometry_msgs.msg import PoseStamped
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup

from sdsrm_core import Pose, SdsrmError
from sdsrm_core.motion.fault import Fault
from sdsrm_core.motion.generator import NO_JOB
from sdsrm_core.motion.running.goal_stream import MAX_STEP, MIN_JUMP, GoalStream
from sdsrm_msgs.srv import SetGoal
from sdsrm_ros import names
from sdsrm_ros.executor.goals.frames import is_unfilled, is_unset
from sdsrm_ros.executor.goals.owner import Goal, Source
from sdsrm_ros.executor.goals.search_process import SearchProcess
from sdsrm_ros.executor.goals.steering import Fate, Steering
from sdsrm_ros.executor.requests.context import Context
from sdsrm_ros.executor.requests.handler import Handler
from sdsrm_ros.executor.requests.situation import check_goal
from sdsrm_ros.executor.running.run import Run
from sdsrm_ros.executor.running.supervisor import ending_of

_EMPTY = "The goal is empty. Give a position and an orientation."
# A person who drags a goal calls the service, so there only a flip or a leap is a jump.
_MIN_JUMPS = {Source.TOPIC: MIN_JUMP, Source.SET_GOAL: MAX_STEP}


class GoalInputs:
    """Gives each goal to the run under way, or keeps it for the next. `show` draws a kept one."""

    def __init__(
        self, context: Context, searches: SearchProcess, show: Callable[[Pose], None]
    ) -> None:
        self._context, self._node, self._owner = context, context.node, context.owner
        self._searches, self._show = searches, show
        self._steering: Steering | None = None  # of a run that takes goals
        self._calls = 0  # of set_goal, counted as they come
        self._latest_read: dict[str, int] = {}  # the last call for each step
        self._latest_heard: Goal | None = None
        self._streams: dict[tuple[Source, str], GoalStream] = {}  # by source and step
        self._node.offer(SetGoal, names.SET_GOAL, self._set_goal)
        # While one message waits for TF, only the latest of the next ones is kept.
        self._node.listen(PoseStamped, names.GOAL, self._hear, MutuallyExclusiveCallbackGroup())

    @contextlib.contextmanager
    def steering(self, run: Run, handler: Handler) -> Iterator[Steering]:
        """For the block, goals go to `run`, if it takes any."""
        self._searches.revive()
        steering = Steering(run, handler, self._searches, self._node.pause, self._owner.change)
        if handler.goal:
            self._owner.begin(handler.request.name, handler.goal)
            self._steering = steering
        try:
            yield steering
        finally:
            self._owner.end()
            self._steering = None
            # The next run's goals are new requests. Only the topic goes on.
            self._streams = {k: v for k, v in self._streams.items() if k[0] is Source.TOPIC}
        if refusal := steering.topic_refusal:
            handler.warnings.append(f"The topic's last goal was refused. {refusal}")

    async def _set_goal(self, request: SetGoal.Request) -> SetGoal.Response:
        self._calls = call = self._calls + 1
        if is_unset(request.goal):
            if self._steering or request.step:
                raise SdsrmError(_EMPTY)
            self._latest_read[""] = call
            self._owner.forget()
            self._streams.clear()
            message = "No goal is kept. The next run goes to its own."
            return SetGoal.Response(success=True, message=message, deferred=True)
        pose = await self._read(request.goal)
        if call < self._latest_read.get(request.step, 0):  # It has waited for TF.
            return SetGoal.Response(message=Fate.REPLACED.value)
        if not self._is_confirmed(pose, Source.SET_GOAL, request.step):
            return SetGoal.Response(message=Fate.UNCONFIRMED.value)
        self._latest_read[request.step] = call
        if self._steering and not self._steering.run.is_ending:
            # It was meant for this run, so whatever becomes of it, no other run gets it.
            goal = Goal(pose, Source.SET_GOAL, request.rotate_approach, step=request.step)
            fate = await self._steering.steer(goal)
            return SetGoal.Response(success=fate in (Fate.TAKEN, Fate.FILTERED), message=fate.value)
        if request.step:
            raise SdsrmError(NO_JOB)
        if reading := self._context.access.arm.latest:
            self._context.situation(reading).check_kept_goal(pose)
        self._owner.keep(pose, request.rotate_approach)
        self._show(pose)
        lifetime = self._context.settings.goal_lifetime
        message = f"The goal is kept for the next run, for up to {lifetime:g} s."
        return SetGoal.Response(success=True, message=message, deferred=True)

    async def _hear(self, message: PoseStamped) -> None:
        with self._logging_refusal():
            # In any frame, this is what a detector sends when it has seen nothing.
            if is_unfilled(message):
                raise SdsrmError(_EMPTY)
            pose = await self._read(message)
            if not self._is_confirmed(pose, Source.TOPIC):
                return
            if goal := self._owner.hear(pose):
                # In a task of its own, so that the topic is heard while a search runs.
                self._latest_heard = goal
                self._node.executor.create_task(self._follow, self._steering, goal)
            else:
                self._show(pose)

    async def _follow(self, steering: Steering, goal: Goal) -> None:
        with self._logging_refusal():
            if goal is self._latest_heard:  # rclpy may begin its tasks in any order.
                await steering.steer(goal)

    def _is_confirmed(self, pose: Pose, source: Source, step: str = "") -> bool:
        """A stream that keeps jumping is refused, and ends a run that has followed it."""
        stream = self._streams.setdefault((source, step), GoalStream(_MIN_JUMPS[source]))
        try:
            return stream.admits(pose, self._owner.clock())
        except Fault as fault:
            if self._steering and (source, step) in self._steering.followed:
                self._steering.run.stop(ending_of(fault))
            raise

    async def _read(self, message: PoseStamped) -> Pose:
        pose = await self._context.read_goal(message)
        workspace = self._steering.handler.workspace if self._steering else None
        check_goal(pose, workspace or self._context.settings.workspace)
        return pose

    @contextlib.contextmanager
    def _logging_refusal(self) -> Iterator[None]:
        try:
            yield
        except SdsrmError as error:
            log = self._node.get_logger()
            log.warning(f"A goal was refused. {error}", throttle_duration_sec=1)
        except Exception as error:
            self._node.explain(error)
