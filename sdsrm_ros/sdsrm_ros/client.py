"""Blocking calls to one arm's nodes, through their public services and actions alone."""

import os
import time
from collections.abc import Callable
from typing import Any

import rclpy
from rcl_interfaces.srv import GetParameters
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions
from std_srvs.srv import SetBool, Trigger

from sdsrm_core import Pose, SdsrmError
from sdsrm_msgs.action import ExecuteSkill, TrainSkill
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_msgs.srv import ListSkills, SetGoal, StartRecording, StopRecording
from sdsrm_ros import names
from sdsrm_ros.conversions import read_pose, stamped
from sdsrm_ros.mailbox import Mailbox

_SERVICES = {
    names.SET_GUIDING: SetBool,
    names.START_RECORDING: StartRecording,
    names.STOP_RECORDING: StopRecording,
    names.DISCARD_LAST: Trigger,
    names.LIST_SKILLS: ListSkills,
    names.SET_GOAL: SetGoal,
}
_ACTIONS = {names.TRAIN: TrainSkill, names.EXECUTE: ExecuteSkill}
_POLL_PERIOD = 0.003  # s
_GREETING_PERIOD = 0.25  # s


def require_success(response: Any) -> Any:
    """Give back a response or result that reports success. Otherwise raise its message."""
    if not response.success:
        raise SdsrmError(response.message)
    return response


class Client:
    """Has a ROS context of its own, and spins only while a call waits. Not thread-safe.

    Calls give the server's response, whether it reports success or not. One that gets no answer
    within `timeout` seconds raises SdsrmError.

    Args:
        namespace: The arm's.
        ros_arguments: A command line with `--ros-args`, such as remappings.
    """

    def __init__(
        self, namespace: str = "", timeout: float = 60.0, ros_arguments: list[str] | None = None
    ) -> None:
        self.timeout = timeout
        self._context = rclpy.Context()
        rclpy.init(
            args=ros_arguments or [],
            context=self._context,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        self.node = rclpy.create_node(
            f"sdsrm_client_{os.getpid()}",
            namespace=namespace,
            context=self._context,
            start_parameter_services=False,
        )
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._services = {
            name: self.node.create_client(kind, name) for name, kind in _SERVICES.items()
        }
        self._actions = {
            name: ActionClient(self.node, kind, name) for name, kind in _ACTIONS.items()
        }
        self._connected: set[str] = set()
        self._states = Mailbox.open(self.node, ImpedanceState, names.STATE, names.best_effort())

    def close(self) -> None:
        for action in self._actions.values():
            action.destroy()
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def spin(self, seconds: float) -> None:
        """Handle the next message or answer, if it comes within `seconds`."""
        self._executor.spin_once(timeout_sec=seconds)

    def wait_for(self, condition: Callable[[], Any], what: str) -> Any:
        """Spin until `condition` gives something true, and return that."""
        deadline = time.monotonic() + self.timeout
        while not (value := condition()):
            if time.monotonic() > deadline:
                raise SdsrmError(
                    f"Gave up waiting for {what}. Check that the nodes run in the namespace "
                    f"{self.node.get_namespace()}, with this ROS_DOMAIN_ID."
                )
            self.spin(_POLL_PERIOD)
        return value

    def is_served(self, name: str) -> bool:
        """Whether one of the services or actions has a server."""
        if name in self._actions:
            return self._actions[name].server_is_ready()
        return self._services[name].service_is_ready()

    def connect(self, name: str) -> None:
        """Wait until the server of `name` has discovered all that this client has created so far.

        Seeing a server does not mean that it sees the client, and until it does it drops its
        answers. A request that moves an arm cannot be repeated, so a harmless one goes first.
        """
        self.wait_for(lambda: self.is_served(name), name)
        hosts = [name.split("/")[0], *(["sdsrm_sim"] if name == names.SET_GUIDING else [])]
        greeters = [self.node.create_client(GetParameters, f"{to}/get_parameters") for to in hosts]
        answers: list[Any] = []
        due = 0.0

        def is_answered() -> bool:
            nonlocal due
            if time.monotonic() > due and (ready := [g for g in greeters if g.service_is_ready()]):
                answers.extend(greeter.call_async(GetParameters.Request()) for greeter in ready)
                due = time.monotonic() + _GREETING_PERIOD
            return any(answer.done() for answer in answers)

        try:
            self.wait_for(is_answered, f"an answer from the node of {name}")
        finally:
            for greeter in greeters:
                self.node.destroy_client(greeter)
        self._connected.add(hosts[0])

    def _await_server(self, name: str) -> None:
        if name.split("/")[0] not in self._connected:
            self.connect(name)
        self.wait_for(lambda: self.is_served(name), name)

    def call(self, name: str, /, **fields: Any) -> Any:
        """Call one of the services with a request made of `fields`."""
        self._await_server(name)
        answer = self._services[name].call_async(_SERVICES[name].Request(**fields))
        self.wait_for(answer.done, f"the answer of {name}")
        return answer.result()

    def send(self, action: str, /, **fields: Any) -> "ActiveGoal":
        """Start one of the actions with a goal made of `fields`."""
        self._await_server(action)
        return ActiveGoal(self, action, self._actions[action], _ACTIONS[action].Goal(**fields))

    def state(self) -> ImpedanceState:
        """The arm's next state."""
        self._states.take()
        return self.wait_for(self._states.take, names.STATE)

    def pose(self) -> Pose:
        return read_pose(self.state().pose)

    def set_guiding(self, guiding: bool) -> SetBool.Response:
        return self.call(names.SET_GUIDING, data=guiding)

    def start_recording(self, name: str) -> StartRecording.Response:
        return self.call(names.START_RECORDING, name=name)

    def stop_recording(self, discard: bool = False) -> StopRecording.Response:
        return self.call(names.STOP_RECORDING, discard=discard)

    def train(self, name: str, **options: Any) -> "ActiveGoal":
        return self.send(names.TRAIN, name=name, **options)

    def execute(self, name: str, goal: Pose | None = None, **options: Any) -> "ActiveGoal":
        if goal is not None:
            options["goal"] = stamped(goal)
        return self.send(names.EXECUTE, name=name, **options)

    def set_goal(self, goal: Pose, rotate_approach: bool = False) -> SetGoal.Response:
        return self.call(names.SET_GOAL, goal=stamped(goal), rotate_approach=rotate_approach)


class ActiveGoal:
    """A goal that an action server has accepted.

    Attributes:
        feedback: The latest that has come, or None.
    """

    def __init__(self, client: Client, name: str, action: ActionClient, goal: Any) -> None:
        self.feedback: Any = None
        self._client, self._name = client, name
        accepted = action.send_goal_async(goal, feedback_callback=self._hear)
        client.wait_for(accepted.done, f"the answer of {name}")
        self._handle = accepted.result()
        self._ending = self._handle.get_result_async()

    @property
    def done(self) -> bool:
        return self._ending.done()

    @property
    def status(self) -> int:
        """The action_msgs/GoalStatus with which it ended."""
        self.result()
        return self._ending.result().status

    def result(self) -> Any:
        """Wait for the end."""
        self._client.wait_for(self._ending.done, f"the result of {self._name}")
        return self._ending.result().result

    def cancel(self) -> None:
        """Ask for the end, without waiting for it."""
        self._handle.cancel_goal_async()

    def wait_until(self, condition: Callable[[Any], bool]) -> Any:
        """Wait for feedback that meets `condition`. Raises SdsrmError if the action ends first."""

        def is_met() -> bool:
            return self.feedback is not None and condition(self.feedback)

        self._client.wait_for(lambda: is_met() or self.done, f"feedback of {self._name}")
        if not is_met():
            raise SdsrmError(f"{self._name} ended early: {self.result().message}")
        return self.feedback

    def _hear(self, message: Any) -> None:
        self.feedback = message.feedback
