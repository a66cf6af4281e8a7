"""The hand as a running job sees it: through its action, without ever waiting."""

from rclpy.action import ActionClient
from rclpy.task import Future

from sdsrm_msgs.action import MoveHand
from sdsrm_ros.hand.monitor import NO_HAND, HandMonitor

_POLL_PERIOD = 0.01  # s. A look in every cycle would cost the stream too much.


class RemoteHand:
    """For one run. The stream's thread commands it and calls `listen`, and the node's `send`.

    Attributes:
        fault: Why it does not answer, or has failed a command, or "".
    """

    def __init__(self, monitor: HandMonitor, client: ActionClient, timeout: float) -> None:
        self._monitor, self._client, self._timeout = monitor, client, timeout
        self._unsent: MoveHand.Goal | None = None
        self._is_commanded = self._is_answered = False
        self._silent = self._unpolled = 0.0
        self.fault = ""

    @property
    def width(self) -> float:
        return self._monitor.latest.width if self._monitor.latest else 0.0

    @property
    def busy(self) -> bool:
        return self._is_commanded or bool(self._monitor.latest and self._monitor.latest.busy)

    def grasp(self, force: float) -> None:
        self._command(MoveHand.Goal(command=MoveHand.Goal.CLOSE, force=float(force)))

    def move(self, width: float) -> None:
        self._command(MoveHand.Goal(command=MoveHand.Goal.OPEN, width=float(width)))

    def listen(self, elapsed: float) -> None:
        """Silence is counted on the motion's clock, so a paused simulator loses no hand."""
        self._silent, self._unpolled = self._silent + elapsed, self._unpolled + elapsed
        if self._unpolled < _POLL_PERIOD:
            return
        self._unpolled = 0.0
        if self._monitor.poll():
            self._silent = 0.0
            # Only a width from after the answer is the command's result.
            self._is_commanded = self._is_commanded and not self._is_answered
        elif self._silent > self._timeout:
            self.fault = NO_HAND

    def send(self) -> None:
        """Send the command that waits, if there is one."""
        if (goal := self._unsent) and (state := self._monitor.latest):
            self._unsent, goal.state_stamp = None, state.stamp
            self._client.send_goal_async(goal).add_done_callback(self._accepted)

    def _command(self, goal: MoveHand.Goal) -> None:
        self._is_commanded, self._is_answered, self._unsent = True, False, goal

    def _accepted(self, answer: Future) -> None:
        if answer.result().accepted:
            answer.result().get_result_async().add_done_callback(self._ended)
        else:
            self.fault = "The hand has rejected the command. See its log."

    def _ended(self, answer: Future) -> None:
        result = answer.result().result
        if not result.success:
            self.fault = result.message or "The hand has failed. See its log."
        self._is_answered = True
