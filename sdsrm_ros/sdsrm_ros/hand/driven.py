"""A gripper behind its own driver, as `HandServer` needs it."""

import math
import time

from rclpy.node import Node

from sdsrm_core.job.hand import CLEARANCE, millimetres
from sdsrm_ros.hand.driver import Driver, DriverCommand, SentCommand
from sdsrm_ros.hand.finger_joint import FingerJoint
from sdsrm_ros.hand.settings import HandSettings

# The first width after a result may have been measured before it.
_WIDTHS_AFTER_RESULT = 2
_TIME_TO_CANCEL = 2.0  # s. Then the next command is sent, though the last has not ended.


class DrivenGripper:
    """It sends a goal only when told to, and never cancels a grasp, because that lets go.

    Attributes:
        width: Between the fingers in m, as last measured.
        failure: Why the last command was not carried out, or "".
    """

    def __init__(self, node: Node, driver: Driver, settings: HandSettings) -> None:
        self._driver, self._settings = driver, settings
        self._joint = FingerJoint(node, settings.topic, settings.joint, driver.max_gap)
        self._heard_at = -math.inf
        self._sent: SentCommand | None = None
        self._widths_awaited = 0
        self._next: DriverCommand | None = None  # It waits for `_sent` to be cancelled.
        self._next_due = 0.0
        self._grasped_width = math.inf
        self.width, self.failure = 0.0, ""

    @property
    def busy(self) -> bool:
        return self._sent is not None

    @property
    def fault(self) -> str:
        driver, settings = self._driver, self._settings
        if time.monotonic() > self._heard_at + settings.state_timeout:
            cause = f"no fresh position of {settings.joint} comes on {self._joint.topic}"
        elif not all(client.server_is_ready() for client in driver.clients):
            cause = f"nothing serves {settings.action}"
        else:
            return ""
        return f"The hand does not answer: {cause}. {driver.cure}"

    def grasp(self, force: float) -> None:
        self._begin(self._driver.grasp(force))

    def move(self, width: float) -> None:
        width = min(width, self._settings.open_width)
        still_holds = abs(self.width - self._grasped_width) < CLEARANCE
        if still_holds and width < self.width - CLEARANCE:
            # That would end the grasp, and then push on the object without ever finishing.
            self.failure = (
                f"The hand holds something of {millimetres(self.width)}, so it cannot go to "
                f"{millimetres(width)}. Give a greater width."
            )
        else:
            self._begin(self._driver.move(width))

    def home(self) -> None:
        self._begin(self._driver.home())

    def poll(self) -> bool:
        """Call this often. It says whether a hand that answers has measured a new width."""
        if self._next and (fault := self.fault):
            self._next, self.failure = None, fault  # Later, it would take everybody by surprise.
        position = self._joint.poll()
        if position is not None:
            self.width, self._heard_at = self._settings.width_at(position), time.monotonic()
        if self._sent and self._next:
            if self._sent.done or time.monotonic() > self._next_due:
                self._send(self._next)
        elif self._sent and self._sent.done and position is not None:
            self._widths_awaited -= 1
            if self._widths_awaited == 0:
                self._conclude(self._sent)
        return position is not None and not self.fault

    def _begin(self, command: DriverCommand) -> None:
        self.failure = ""
        if self._sent and not (self._sent.is_grasp or self._sent.done):
            # A move that has met something goes on for minutes, and a Franka Hand has no queue.
            self._sent.cancel()
            self._next, self._next_due = command, time.monotonic() + _TIME_TO_CANCEL
        else:
            self._send(command)

    def _send(self, command: DriverCommand) -> None:
        self._sent, self._next = SentCommand(command), None
        self._widths_awaited, self._grasped_width = _WIDTHS_AFTER_RESULT, math.inf

    def _conclude(self, sent: SentCommand) -> None:
        if sent.result is None:
            self.failure = "The gripper's driver has rejected the command. See its log."
        else:
            self.failure = self._driver.failure(sent, self.width)
        if sent.is_grasp and not self.failure:
            self._grasped_width = self.width
        self._sent = None
