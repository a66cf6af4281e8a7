"""What all nodes share: parameters, waiting without blocking, and a clean start and end.

Callbacks run on one thread. One that has to wait is a coroutine, so between two `await`s nothing
else touches the node's state.

An exception that leaves a callback ends the process, or on newer rclpy is swallowed. Either way the
caller gets no answer. So every callback is made with `offer`, `offer_action` or `listen`.
"""

import gc
import itertools
import math
import sys
import time
import traceback
from collections.abc import Callable
from typing import Any

import rclpy
from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.callback_groups import CallbackGroup, ReentrantCallbackGroup
from rclpy.client import Client
from rclpy.clock import Clock, ClockType
from rclpy.exceptions import ParameterException
from rclpy.executors import SingleThreadedExecutor, await_or_execute
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future
from rclpy.timer import Timer

from sdsrm_core import SdsrmError
from sdsrm_core.typed import Field, unknown_key
from sdsrm_ros.any_publisher import BOTH_KINDS, RepeatFilter
from sdsrm_ros.name_claim import NameClaim
from sdsrm_ros.parameter_files import check_for_node, refuse_misspelt
from sdsrm_ros.parameters import NODES

_POLL_PERIOD = 0.02  # s between looks at a condition
_WIND_DOWN_TIMEOUT = 10.0  # s: enough to brake the arm and to close a file
# A thread that wants the interpreter waits this long for it. Python's default is five cycles.
_SWITCH_INTERVAL = 5e-5  # s
# ROS keeps 10 requests by default, and drops the others of a burst without an answer.
_SERVICE_QOS = QoSProfile(depth=1000)


class SdsrmNode(Node):
    """A node whose coroutines can wait for a condition, and which gets to finish before it exits.

    Attributes:
        closing: True once the process has been asked to stop.
    """

    def __init__(self, name: str, parameters: dict[str, Field] | None = None) -> None:
        """`parameters` declares them for a node that `NODES` does not describe."""
        super().__init__(name)
        self._fields = parameters or NODES.get(name, {})
        self._check_given_parameters()
        self.closing = False
        self._alarm = Alarm(self, _POLL_PERIOD)
        self._claim: NameClaim | None = None

    def _check_given_parameters(self) -> None:
        """Refuse what ROS would ignore, also where no launch has checked the files."""
        files = [file for flag, file in itertools.pairwise(sys.argv) if flag == "--params-file"]
        for file in files:
            check_for_node(file, self.get_name(), self._fields, NODES)
        for given in self._parameter_overrides:
            refuse_misspelt(given, NODES)

    def claim_name(self) -> None:
        """Raise SdsrmError if a node of this name runs. Call it before serving anything."""
        self._claim = NameClaim(self)

    def check_name(self) -> None:
        """Raise SdsrmError if a node with a better claim to the name has turned up since."""
        if self._claim:
            self._claim.check()

    def setting(self, name: str, *, default: Any = None, fixed: bool = True) -> Any:
        """Declare a parameter and give its checked value. A fixed one is set only at the start."""
        field = self._fields[name]
        # The field judges the type, since ROS would refuse 10 where it expects 10.0.
        descriptor = ParameterDescriptor(
            description=field.meaning, read_only=fixed, dynamic_typing=True
        )
        default = field.default if default is None else default
        value = self.declare_parameter(name, default, descriptor).value
        return None if value is None else field.read(name, value)

    def set_parameters_atomically(self, parameter_list: list[Parameter]) -> SetParametersResult:
        """`ros2 param set` ends here, and is judged as a parameter file is."""
        try:
            for parameter in parameter_list:
                if field := self._fields.get(parameter.name):
                    field.read(parameter.name, parameter.value)
                elif not self.has_parameter(parameter.name):
                    raise unknown_key(parameter.name, self._fields)
        except SdsrmError as error:
            return SetParametersResult(reason=str(error))
        return super().set_parameters_atomically(parameter_list)

    def offer(
        self,
        service: Any,
        name: str,
        callback: Callable[[Any], Any],
        group: CallbackGroup | None = None,
    ) -> None:
        """Serve `callback(request)`. What it raises becomes the message of a failed response.

        Callbacks of one mutually exclusive `group` take turns. By default they overlap.
        """

        async def answer(request: Any, _: object) -> Any:
            try:
                return await await_or_execute(callback, request)
            except Exception as error:
                return service.Response(message=self.explain(error))

        group = group or ReentrantCallbackGroup()
        self.create_service(service, name, answer, qos_profile=_SERVICE_QOS, callback_group=group)

    def offer_action(
        self,
        action: Any,
        name: str,
        callback: Callable[[ServerGoalHandle], Any],
        on_cancel: Callable[[ServerGoalHandle], object] = lambda _: None,
    ) -> None:
        """Serve `callback(handle)`, whose result's `success` decides how the goal ends."""

        async def answer(handle: ServerGoalHandle) -> Any:
            try:
                result = await callback(handle)
                log = self.get_logger()
                if result.success:
                    log.info(result.message)
                else:
                    log.warning(result.message)
            except Exception as error:
                result = action.Result(message=self.explain(error))
            if result.success:
                handle.succeed()
            elif handle.is_cancel_requested:
                handle.canceled()
            else:
                handle.abort()
            return result

        def cancel(handle: ServerGoalHandle) -> CancelResponse:
            on_cancel(handle)
            return CancelResponse.ACCEPT

        group = ReentrantCallbackGroup()
        ActionServer(self, action, name, answer, cancel_callback=cancel, callback_group=group)

    def listen(
        self,
        message_type: type,
        topic: str,
        callback: Callable[[Any], Any],
        group: CallbackGroup | None = None,
    ) -> None:
        """Call `callback(message)` once for each message, from any kind of publisher."""
        repeats = RepeatFilter()

        async def hear(message: Any, info: dict[str, Any]) -> None:
            try:
                if repeats.is_new(info):
                    await await_or_execute(callback, message)
            except Exception as error:
                self.explain(error)

        for qos in BOTH_KINDS:
            self.create_subscription(message_type, topic, hear, qos, callback_group=group)

    def explain(self, error: Exception) -> str:
        """Log an error, and give the words for the caller."""
        if isinstance(error, SdsrmError):
            self.get_logger().warning(str(error))
            return str(error)
        self.get_logger().error("".join(traceback.format_exception(error)))
        return f"{self.get_name()} failed with {error!r}. Its log has the details."

    def every(self, period: float, callback: Callable[[], object]) -> Timer:
        """A timer, in seconds, that goes on while simulated time is paused."""
        return self.create_timer(period, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))

    async def until(self, condition: Callable[[], object], timeout: float = math.inf) -> bool:
        """Let other callbacks run until `condition` holds, or `timeout` real seconds pass."""
        deadline = time.monotonic() + timeout
        while not condition():
            if time.monotonic() > deadline:
                return False
            await self.pause()
        return True

    async def ask(self, client: Client, request: Any, timeout: float) -> Any:
        """Call a service. Gives None if its server or its answer takes `timeout` real seconds."""
        if not await self.until(client.service_is_ready, timeout):
            return None
        answer = client.call_async(request)
        if not await self.until(answer.done, timeout):
            client.remove_pending_request(answer)
        return answer.result()

    async def pause(self) -> None:
        """Let other callbacks run for a moment."""
        await self._alarm.wait()

    async def wind_down(self) -> None:
        """Leave the arm and the files in a safe state, and answer those who wait."""


class Alarm:
    """Wakes coroutines every `period` real seconds. While none waits, it costs nothing."""

    def __init__(self, node: SdsrmNode, period: float) -> None:
        self._node = node
        self._sleepers: list[Future] = []
        self._timer = node.every(period, self._ring)

    async def wait(self) -> None:
        if self._timer.is_canceled():
            self._timer.reset()
        self._sleepers.append(Future())
        await self._sleepers[-1]

    def _ring(self) -> None:
        sleepers, self._sleepers = self._sleepers, []
        for sleeper in sleepers:
            sleeper.set_result(None)
        if sleepers:
            self._node.executor.wake()
        else:
            self._timer.cancel()


def serve(make_node: Callable[[], SdsrmNode], must_stop: Callable[[], bool]) -> int:
    """Run a node until `must_stop`, and give the exit status."""
    sys.setswitchinterval(_SWITCH_INTERVAL)
    # rclpy's own handlers would shut ROS down before the node can tell the arm to hold.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    try:
        node = make_node()
    except (SdsrmError, ParameterException) as error:
        print(f"error: {error}", file=sys.stderr)
        rclpy.shutdown()
        return 2
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    # Looking through all that was imported would stall a 1 kHz thread for tens of cycles.
    gc.collect()
    gc.freeze()
    node.get_logger().info("Ready.")
    try:
        while not must_stop():
            executor.spin_once(timeout_sec=0.2)
            node.check_name()
    except SdsrmError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    finally:
        node.closing = True
        ending = executor.create_task(_finish, node)
        executor.spin_until_future_complete(ending, timeout_sec=_WIND_DOWN_TIMEOUT)
        node.destroy_node()
        rclpy.shutdown()
    return 0


async def _finish(node: SdsrmNode) -> None:
    await node.wind_down()
    # An action's result leaves only on a later turn of the executor.
    await node.until(lambda: False, timeout=0.1)
