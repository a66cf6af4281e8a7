"""A training or a run that is under way."""

import contextlib
import math
from collections.abc import Callable
from typing import Any

from sdsrm_core import SdsrmError
from sdsrm_core.errors import require_positive
from sdsrm_ros import names
from sdsrm_ros.client.connection import Connection
from sdsrm_ros.client.endpoints import Endpoints
from sdsrm_ros.sent_goal import SentGoal

_BRAKING_TIME = 3.0  # s that a caller who gives up waits for the run's end
# s beyond the client's time-out. A calibration takes all of the default one.
_EXTRA_TIME = {names.CALIBRATE: 120.0}


class ActiveGoal(SentGoal):
    """A goal that an action server has accepted."""

    def __init__(self, client: Connection, endpoints: Endpoints, name: str, goal: Any) -> None:
        super().__init__(endpoints.actions[name], goal, endpoints.heartbeat)
        self._client, self._endpoints, self._name = client, endpoints, name
        self._wait(lambda: self._handle is not None, "the answer", client.timeout)

    @property
    def status(self) -> int:
        """The action_msgs/GoalStatus with which it ended."""
        return self._await_ending(None).status

    def result(self, timeout: float | None = None) -> Any:
        """Wait for the end. A run is stopped if that takes over `timeout`, or the client's."""
        if timeout is not None and timeout != math.inf:
            require_positive("timeout", timeout)
        return self._await_ending(timeout).result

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
        if self._heartbeat is None:  # It moves no arm, or has ended, or was given up before.
            return
        super().give_up()
        with contextlib.suppress(SdsrmError):
            self._client.wait_for(lambda: self.done, "the end", _BRAKING_TIME)

    def _await_ending(self, timeout: float | None) -> Any:
        return self._wait(lambda: self._response, "the result", timeout)

    def _wait(self, condition: Callable[[], Any], what: str, timeout: float | None = None) -> Any:
        if value := condition():  # What has come can still be read once the client is closed.
            return value
        try:
            if timeout:
                return self._client.wait_for(condition, f"{what} of {self._name}", timeout)
            return self._wait_out_pauses(condition, f"{what} of {self._name}")
        except BaseException as error:
            was_running = self._heartbeat is not None
            self.give_up()
            if was_running and self.done and isinstance(error, SdsrmError):
                raise SdsrmError(
                    f"Gave up waiting for {what} of {self._name}, and stopped the run. "
                    "If it needs longer, give a longer timeout."
                ) from error
            raise

    def _wait_out_pauses(self, condition: Callable[[], Any], what: str) -> Any:
        """The client's own time-out begins anew after each pause of the run."""
        client, timeout = self._client, self._client.timeout + _EXTRA_TIME.get(self._name, 0.0)

        def is_paused() -> bool:
            return self._word is not None and self._endpoints.is_paused

        while not (value := condition()):
            client.wait_for(lambda: condition() or is_paused(), what, timeout)
            client.wait_for(lambda: condition() or not is_paused(), what, math.inf)
        return value
