"""The Franka Hand, through the gripper node of the Panda's driver or of the FR3's."""

from collections.abc import Sequence

from rclpy.action import ActionClient
from rclpy.node import Node

from sdsrm_core.job.hand import millimetres
from sdsrm_core.robot.franka import HAND_SPEED, MAX_GRIP_FORCE, MIN_GRIP_FORCE
from sdsrm_ros import names
from sdsrm_ros.hand.driver import DriverCommand, SentCommand, import_actions
from sdsrm_ros.hand.settings import HandSettings

# A driver that has lost the hand goes on publishing its last width with new stamps. But it first
# waits a second for each, where a hand that answers takes a fifteenth of that.
MAX_STAMP_GAP = 0.8  # s


class FrankaDriver:
    max_gap = MAX_STAMP_GAP

    def __init__(self, node: Node, settings: HandSettings) -> None:
        actions = import_actions(settings.interface, "Source the workspace of the arm's driver.")
        self._actions, self._open_width = actions, settings.open_width
        self._grasp = ActionClient(node, actions.Grasp, f"{settings.action}/grasp")
        self._move = ActionClient(node, actions.Move, f"{settings.action}/move")
        self._homing = ActionClient(node, actions.Homing, f"{settings.action}/homing")
        self.clients: Sequence[ActionClient] = self._grasp, self._move, self._homing
        recover = node.resolve_service_name(names.RECOVER)
        self.cure = f"Check its cable. Then run: ros2 service call {recover} std_srvs/srv/Trigger"

    def grasp(self, force: float) -> DriverCommand:
        """The hand goes on pressing only within the tolerances, so they admit every width."""
        goal = self._actions.Grasp.Goal(
            width=0.0,
            speed=HAND_SPEED,
            force=min(max(float(force), MIN_GRIP_FORCE), MAX_GRIP_FORCE),
        )
        goal.epsilon.inner = goal.epsilon.outer = 2.0 * self._open_width
        return DriverCommand(self._grasp, goal, None)

    def move(self, width: float) -> DriverCommand:
        return DriverCommand(
            self._move, self._actions.Move.Goal(width=width, speed=HAND_SPEED), width
        )

    def home(self) -> DriverCommand:
        return DriverCommand(self._homing, self._actions.Homing.Goal(), self._open_width)

    def failure(self, sent: SentCommand, width: float) -> str:
        if sent.result.success:
            return ""
        # Where the hand itself says no, the driver gives no reason.
        said = f' The driver said: "{sent.result.error}".' if sent.result.error else ""
        task = "grasp" if sent.width is None else f"go to {millimetres(sent.width)}"
        return (
            f"The hand did not {task}, and is at {millimetres(width)}.{said} "
            "Take out what it holds, and home it."
        )
