"""Gives the arm to one caller at a time, and takes it away again."""

import contextlib
from collections.abc import AsyncIterator, Callable, Iterator

from rclpy.action.server import ServerGoalHandle

from sdsrm_core import SdsrmError
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.arm import holds_position
from sdsrm_ros.executor.displays.diagnostics import Diagnostics
from sdsrm_ros.executor.requests.handler import Handler
from sdsrm_ros.executor.running.arm_access import ArmAccess
from sdsrm_ros.executor.running.clocks import RealClock, SimulatedClock
from sdsrm_ros.executor.running.run import Run
from sdsrm_ros.executor.running.supervisor import Ending, Outcome, Supervisor
from sdsrm_ros.executor.settings import read_settings
from sdsrm_ros.heartbeat import HeartbeatWatch
from sdsrm_ros.node import Alarm, SdsrmNode
from sdsrm_ros.priorities import raised_threads, sharing_a_core

_WATCH_PERIOD = 0.1  # s. This thread wakes seldom, because it competes with the stream.
_CANCELLED = Ending(Outcome.CANCELED, "Cancelled.")
_STOPPED = Ending(Outcome.CANCELED, f"Cancelled by a call of {names.STOP}.")
_SHUT_DOWN = Ending(Outcome.INTERRUPTED, "The executor was shut down.")
_ABANDONED = Ending(Outcome.INTERRUPTED, "The caller's heartbeat stopped, so it has gone.")
_FAILED = Ending(Outcome.INTERRUPTED, "The executor failed.")


class Runner:
    """An action first takes a `turn`, and within it may `stream` one run.

    Attributes:
        run: The one that streams now, or None.
    """

    def __init__(self, node: SdsrmNode, access: ArmAccess) -> None:
        self._node, self._access = node, access
        self._priority = node.setting("realtime_priority")
        self._clock = RealClock()
        if node.get_parameter("use_sim_time").value:
            self._clock = SimulatedClock(node)
            node.every(0.5, self._clock.update_node)
        self._heartbeats = HeartbeatWatch(node, self._clock.seconds)
        self._diagnostics = Diagnostics(node, access)
        self._alarm = Alarm(node, _WATCH_PERIOD)
        self._handle: ServerGoalHandle | None = None
        self._stops_under_way = 0
        self._is_stopped = False  # Whether a stop has overlapped the present turn.
        self._client_timeout = 0.0
        self.run: Run | None = None

    @property
    def is_idle(self) -> bool:
        return self._handle is None

    def require_idle(self) -> None:
        if not self.is_idle:
            raise SdsrmError("Another run is under way. Wait for it to end, or cancel it.")

    @contextlib.asynccontextmanager
    async def turn(self, handle: ServerGoalHandle) -> AsyncIterator[None]:
        """The arm is this caller's for the block. Raises SdsrmError if it is another's."""
        self.require_idle()
        self._handle, self._is_stopped = handle, self._stops_under_way > 0
        try:
            self._client_timeout = read_settings(self._node).client_timeout
            self._heartbeats.expect(handle.request.heartbeat)
            # A request can be delivered long after its caller has given up.
            await self._node.until(lambda: self._heartbeats.has_come or self.reason_to_end())
            yield
        finally:
            self._handle = None

    def reason_to_end(self) -> Ending | None:
        """Why the present turn must end, whatever the arm does."""
        if self._handle is not None and self._handle.is_cancel_requested:
            return _CANCELLED
        if self._is_stopped:
            return _STOPPED
        if self._node.closing:
            return _SHUT_DOWN
        if self._heartbeats.silence > self._client_timeout:
            return _ABANDONED
        return None

    def prepare(self, handler: Handler) -> Run:
        situation, access = handler.situation, self._access
        supervisor = Supervisor(
            access.arm,
            situation.reading,
            situation.settings,
            handler.arrival,
            handler.keep_following,
        )
        return Run(handler.generator, supervisor, self._clock, access.commands, handler.hand)

    async def stream(self, run: Run, report: Callable[[], None]) -> None:
        """Send the run's commands until it ends, and `report` now and then."""
        self.run = run
        self._diagnostics.watch(run)
        run.thread.start()
        try:
            with self._real_time(run):
                report()
                while run.thread.is_alive():
                    await self._alarm.wait()
                    if others := self._access.other_publishers():
                        run.stop(Ending(Outcome.INTERRUPTED, others))
                    if ending := self.reason_to_end():
                        run.stop(ending)
                    report()
        except Exception:
            # The arm must not go on unwatched, nor be given to the next caller while it brakes.
            run.stop(_FAILED)
            await self._node.until(lambda: not run.thread.is_alive())
            raise
        finally:
            run.stop(_FAILED)  # A thread that has died has given no ending.
            self.run = None

    def cancel(self, handle: ServerGoalHandle) -> None:
        """Brake without waiting for the next look at `reason_to_end`."""
        if self.run and handle is self._handle:
            self.run.stop(_CANCELLED)

    def brake(self) -> None:
        """End whatever runs or is being planned, without waiting."""
        self._is_stopped = True
        if self.run:
            self.run.stop(_STOPPED)

    async def stop(self, may_stay_free: bool = True) -> str:
        """End whatever runs or is about to, wait for the arm to rest, and say how it is."""
        self._stops_under_way += 1
        try:
            self.brake()
            await self._node.until(lambda: self.is_idle)
            return await self._await_rest(may_stay_free)
        finally:
            self._stops_under_way -= 1
            # Once any caller has its answer, a new run must be able to start.
            await self._node.until(lambda: not self._stops_under_way)

    async def _await_rest(self, may_stay_free: bool) -> str:
        arm, settings = self._access.arm, read_settings(self._node)
        reading = first = await arm.fresh(settings.node_timeout)
        while not holds_position(reading.state):
            if may_stay_free and reading.state.mode == ImpedanceState.GUIDING:
                return "No run is under way. The arm is free to be guided."
            if reading.seconds_since(first) > settings.arrival_timeout:
                cause = self._access.other_publishers() or "Look for what pushes it."
                raise SdsrmError(f"No run is under way, but the arm does not rest. {cause}")
            reading = await arm.fresh(settings.node_timeout)
        return "The arm holds."

    @contextlib.contextmanager
    def _real_time(self, run: Run) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            try:
                if self._priority:
                    run.thread.make_realtime(self._priority)
                    # This thread shares Python's lock with the stream, and others bring the state.
                    stack.enter_context(raised_threads(max(self._priority - 1, 1)))
                if self._priority > 1:  # At an equal priority this thread would hold the stream up.
                    stack.enter_context(sharing_a_core(run.thread))
            except OSError as error:
                log = self._node.get_logger()
                log.warning(f"No real-time priority: {error.strerror}.", once=True)
            yield
