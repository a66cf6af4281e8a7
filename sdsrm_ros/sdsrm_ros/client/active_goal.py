"""A training or a run that is under way."""

import contextlib
import math
from collections.abc import Callable
from typing import Any

from rclpy.action import ActionClient
from rclpy.task import Future

from sdsrm_core import SdsrmError
from sdsrm_core.errors import require_positive
from sdsrm_ros import names
from sdsrm_ros.client.connection import Connection

_BRAKING_TIME = 3.0  # s that a caller who gives up waits for the run's end
# s beyond the client's time-out, which by default is just what a calibration takes.
_EXTRA_TIME = {names.CALIBRATE: 120.0}


class ActiveGoal:
    """A goal that an action server has accepted.

    Args:
        release: For a goal that moves the arm: ends its heartbeat.

    Attributes:
        feedback: The latest that has come, or None.
    """

    def __init__(
        self,
        client: Connection,
        name: str,
        action: ActionClient,
        goal: Any,
        release: Callable[[], None] | None = None,
    ) -> None:
        self.feedback: Any = None
        self._client, self._name, self._release = client, name, release
        self._handle: Any = None
        self._ending: Future | None = None
        self._is_cancelled = False
        action.send_goal_async(goal, self._hear).add_done_callback(self._accept)
        self._wait(lambda: self._ending, "the answer", client.timeout)

    @property
    def done(self) -> bool:
        """Whether the result has come. It comes only while the client waits or spins."""
        return self._ending is not None and self._ending.done()

    @property
    def status(self) -> int:
        """The action_msgs/GoalStatus with which it ended."""
        return self._await_ending(None).status

    def result(self, timeout: float | None = None) -> Any:
        """Wait for the end. A run is stopped if that takes over `timeout`, or the client's."""
        if timeout is not None and timeout != math.inf:
            require_positive("timeout", timeout)
        return self._await_ending(timeout).result

    def cancel(self) -> None:
        """Ask for the end, without waiting for it."""
        self._is_cancelled = True
        if self._handle is not None and not self.done:
            self._handle.cancel_goal_async()

    def wait_until(self, condition: Callable[[Any], bool]) -> Any:
        """Wait for feedback that meets `condition`. Raises SdsrmError if the action ends first."""

        def is_met() -> bool:
            return self.feedback is not None and condition(self.feedback)

        self._wait(lambda: is_met() or self.done, "feedback")
        if not is_met():
            raise SdsrmError(f"{self._name} ended early: {self.result().message}")
        return self.feedback

    def give_up(self) -> None:
        """Stop a run, and give it a moment to brake. If the cancel is lost, its heartbeat ends."""
        if self._release is None or self.done:
            return
        release, self._release = self._release, None
        try:
            self.cancel()
        finally:
            release()
        with contextlib.suppress(SdsrmError):
            self._client.wait_for(lambda: self.done, "the end", _BRAKING_TIME)

    def _await_ending(self, timeout: float | None) -> Any:
        return self._wait(lambda: self.done and self._ending, "the result", timeout).result()

    def _wait(self, condition: Callable[[], Any], what: str, timeout: float | None = None) -> Any:
        if value := condition():  # What has come can still be read once the client is closed.
            return value
        timeout = timeout or self._client.timeout + _EXTRA_TIME.get(self._name, 0.0)
        try:
            return self._client.wait_for(condition, f"{what} of {self._name}", timeout)
        except BaseException as error:
            moved = self._release is not None
            self.give_up()
            if moved and self.done and isinstance(error, SdsrmError):
                raise SdsrmError(
                    f"Gave up waiting for {what} of {self._name}, and stopped the run. "
                    "If it needs longer, give a longer timeout."
                ) from error
            raise

    def _accept(self, answer: Future) -> None:
        self._handle = answer.result()
        self._ending = self._handle.get_result_async()
        if self._release:
            self._ending.add_done_callback(lambda _, release=self._release: release())
        if self._is_cancelled:
            self.cancel()

    def _hear(self, message: Any) -> None:
        self.feedback = message.feedback
