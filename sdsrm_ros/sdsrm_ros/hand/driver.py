"""What the node asks of a gripper's driver, whose commands are goals of actions."""

import importlib
from collections.abc import Sequence
from types import ModuleType
from typing import Any, NamedTuple, Protocol

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from rclpy.action.client import ClientGoalHandle
from rclpy.task import Future

from sdsrm_core import SdsrmError


class DriverCommand(NamedTuple):
    """A `goal` for `client`, and the `width` that it leads to. That is None for a grasp."""

    client: ActionClient
    goal: Any
    width: float | None


class SentCommand:
    """A command on its way.

    Attributes:
        has_ended: Whether the driver has finished it, or rejected it.
        has_succeeded: Whether the driver says so.
        result: The action's. None until it has ended, and after a rejection.
    """

    def __init__(self, command: DriverCommand) -> None:
        self.width, self.is_grasp = command.width, command.width is None
        self.has_ended = self.has_succeeded = False
        self.result: Any = None
        self._is_cancelled = False
        self._handle: ClientGoalHandle | None = None
        command.client.send_goal_async(command.goal).add_done_callback(self._answered)

    def cancel(self) -> None:
        """Also one that the driver has not accepted yet."""
        self._is_cancelled = True
        if self._handle:
            self._handle.cancel_goal_async()

    def _answered(self, answer: Future) -> None:
        if (handle := answer.result()).accepted:
            self._handle = handle
            handle.get_result_async().add_done_callback(self._ended)
            if self._is_cancelled:
                self.cancel()
        else:
            self.has_ended = True

    def _ended(self, answer: Future) -> None:
        self.has_ended, self.result = True, answer.result().result
        self.has_succeeded = answer.result().status == GoalStatus.STATUS_SUCCEEDED


class Driver(Protocol):
    """Makes commands, and reads their results. It sends nothing itself.

    Attributes:
        clients: All of them must have a server.
        max_gap: As for `FingerJoint`.
        cure: What to do when it does not answer.
    """

    clients: Sequence[ActionClient]
    max_gap: float
    cure: str

    def grasp(self, force: float) -> DriverCommand: ...
    def move(self, width: float) -> DriverCommand: ...
    def home(self) -> DriverCommand: ...

    def failure(self, sent: SentCommand, width: float) -> str:
        """Why a command that has left the fingers at `width` has failed, or ""."""


def import_actions(package: str, cure: str) -> ModuleType:
    """A driver's messages are installed only where that driver is."""
    try:
        return importlib.import_module(f"{package}.action")
    except ImportError as error:
        raise SdsrmError(f"The ROS package {package} is missing. {cure}") from error
