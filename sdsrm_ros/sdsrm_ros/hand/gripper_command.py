"""Any gripper that serves control_msgs/GripperCommand."""

import math
from collections.abc import Sequence

from rclpy.action import ActionClient
from rclpy.node import Node

from sdsrm_core.job.hand import DEFAULT_FORCE, millimetres
from sdsrm_ros.hand.driver import DriverCommand, SentCommand, import_actions
from sdsrm_ros.hand.settings import GRIPPER_COMMAND, HandSettings

_ARRIVED = 0.005  # m. Fingers may meet their own stop just short of open_position.


class GripperCommandDriver:
    """Goals are positions of the joint, as ros2_control's gripper controller takes them."""

    max_gap = math.inf
    cure = "Check that its driver runs, and the parameters action, joint and topic."

    def __init__(self, node: Node, settings: HandSettings) -> None:
        cure = "Install it: sudo apt install ros-jazzy-control-msgs"
        self._action = import_actions(GRIPPER_COMMAND, cure).GripperCommand
        self._settings = settings
        self.clients: Sequence[ActionClient] = [ActionClient(node, self._action, settings.action)]

    def grasp(self, force: float) -> DriverCommand:
        """Aimed at fully closed, the fingers keep pressing on whatever stops them."""
        return self._command(0.0, force)._replace(width=None)

    def move(self, width: float) -> DriverCommand:
        return self._command(width, DEFAULT_FORCE)

    def home(self) -> DriverCommand:
        """The action has no homing, so this only opens."""
        return self.move(self._settings.open_width)

    def failure(self, sent: SentCommand, width: float) -> str:
        """Servers differ in whether a stall aborts the goal, so the stall itself decides."""
        if not sent.result.stalled:
            return "" if sent.has_succeeded else "The gripper's driver has given up. See its log."
        if sent.width is None or abs(width - sent.width) <= _ARRIVED:
            return ""
        return (
            f"The fingers stalled at {millimetres(width)}, on their way to "
            f"{millimetres(sent.width)}. Look for what is in their way."
        )

    def _command(self, width: float, force: float) -> DriverCommand:
        goal = self._action.Goal()
        goal.command.position = float(self._settings.position_at(width))
        goal.command.max_effort = float(force)
        return DriverCommand(self.clients[0], goal, width)
