"""The nodes' services and actions, as coroutines.

`Client` blocks while it waits, and a stop must never wait behind another call.
"""

import asyncio
import math
import time
from collections.abc import Callable
from typing import Any

from sdsrm_core import SdsrmError
from sdsrm_ros.client.endpoints import Endpoints, action_goal, service_request
from sdsrm_ros.sent_goal import SentGoal

_TIMEOUT = 10.0  # s for an answer that needs no planning
_DISCOVERY_TIME = 3.0  # s that a node which has just started gets to appear
_POLL_PERIOD = 0.02  # s between looks at a condition
_BRAKING_TIME = 5.0  # s that a run which was given up gets to end


async def until(condition: Callable[[], object], timeout: float = math.inf) -> bool:
    """Wait until `condition` holds, or `timeout` seconds pass."""
    deadline = time.monotonic() + timeout
    while not condition():
        if time.monotonic() > deadline:
            return False
        await asyncio.sleep(_POLL_PERIOD)
    return True


class Link(Endpoints):
    """A bad argument, a missing server and a missing answer each raise SdsrmError."""

    async def discover(self, name: str) -> None:
        if not await until(lambda: self.is_served(name), _DISCOVERY_TIME):
            raise SdsrmError(f"Nothing serves {name}. Start its node, and check the namespace.")

    async def call(self, name: str, timeout: float = _TIMEOUT, /, **fields: Any) -> Any:
        request = service_request(name, fields)
        await self.discover(name)
        answer = self.services[name].call_async(request)
        try:
            if not await until(answer.done, timeout):
                raise _silence(name)
        finally:
            self.services[name].remove_pending_request(answer)
        return answer.result()

    def send(self, name: str, /, **fields: Any) -> "AwaitedGoal":
        """Start an action. Call `discover` first."""
        return AwaitedGoal(self, name, action_goal(name, fields))


class AwaitedGoal(SentGoal):
    """An action whose result a coroutine waits for."""

    def __init__(self, link: Link, name: str, goal: Any) -> None:
        super().__init__(link.actions[name], goal, link.heartbeat)
        self._link, self.name = link, name

    async def result(self) -> Any:
        """Wait for the end. Without a result, the goal is given up."""
        try:
            if await until(lambda: self._handle is not None, _TIMEOUT):
                await until(lambda: self._is_over() or self._is_cancelled)
                await until(self._is_over, _BRAKING_TIME)
            if self._response is None:
                raise _silence(self.name)
            return self._response.result
        finally:
            self.give_up()

    def _is_over(self) -> bool:
        return self.done or not self._link.is_served(self.name)


def _silence(name: str) -> SdsrmError:
    return SdsrmError(f"{name} does not answer. Check that its node still runs.")
