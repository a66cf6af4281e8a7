"""The goal of an action, from its sending to its end."""

from typing import Any

from rclpy.action import ActionClient
from rclpy.task import Future

from sdsrm_ros.heartbeat import Heartbeat


class SentGoal:
    """It never waits. With a `heartbeat`, a goal that moves the arm lasts as long as this process.

    Attributes:
        feedback: The latest that has come, or None.
        done: Whether it has ended, or was rejected. That is heard only while the node spins.
    """

    def __init__(self, client: ActionClient, goal: Any, heartbeat: Heartbeat | None = None) -> None:
        self.feedback: Any = None
        self.done = self._is_cancelled = False
        self._handle: Any = None
        self._response: Any = None  # The status and the result. None after a rejection.
        self._heartbeat, self._word = None, ""
        if heartbeat and hasattr(goal, "heartbeat"):
            goal.heartbeat = goal.heartbeat or heartbeat.begin()
            self._heartbeat, self._word = heartbeat, goal.heartbeat
        client.send_goal_async(goal, self._hear).add_done_callback(self._accept)

    def cancel(self) -> None:
        """Ask for the end, without waiting for it. The server need not have accepted it yet."""
        self._is_cancelled = True
        if self._handle is not None and not self.done:
            self._handle.cancel_goal_async()

    def give_up(self) -> None:
        """Cancel. If that is lost, the silent heartbeat still ends a run."""
        try:
            self.cancel()
        finally:
            self._end_heartbeat()

    def _end_heartbeat(self) -> None:
        if self._heartbeat:
            self._heartbeat.end(self._word)
            self._heartbeat = None

    def _accept(self, answer: Future) -> None:
        self._handle = answer.result()
        if not self._handle.accepted:
            self._end(None)
            return
        self._handle.get_result_async().add_done_callback(lambda end: self._end(end.result()))
        if self._is_cancelled:
            self.cancel()

    def _end(self, response: Any) -> None:
        self._response, self.done = response, True
        self._end_heartbeat()

    def _hear(self, message: Any) -> None:
        self.feedback = message.feedback
