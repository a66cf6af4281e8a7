"""What the node asks of a gripper's driver, whose commands are goals of actions."""

import importlib
from collections.abc import Sequence
from types import ModuleType
from typing import Any, NamedTuple, Protocol

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient

from sdsrm_core import SdsrmError
from sdsrm_ros.sent_goal import SentGoal


class DriverCommand(NamedTuple):
    """A `goal` for `client`, and the `width` that it leads to. That is None for a grasp."""

    client: ActionClient
    goal: Any
    width: float | None


class SentCommand(SentGoal):
    """A command on its way."""

    def __init__(self, command: DriverCommand) -> None:
        super().__init__(command.client, command.goal)
        self.width, self.is_grasp = command.width, command.width is None

    @property
    def result(self) -> Any:
        """None until it has ended, and after a rejection."""
        return self._response and self._response.result

    @property
    def has_succeeded(self) -> bool:
        return bool(self._response and self._response.status == GoalStatus.STATUS_SUCCEEDED)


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
