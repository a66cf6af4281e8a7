"""How a node switches the controller's hand guiding on and off."""

import contextlib
import time

from std_srvs.srv import SetBool

from sdsrm_core import SdsrmError
from sdsrm_ros import names
from sdsrm_ros.arm import FaultWatch
from sdsrm_ros.node import SdsrmNode

_RETRY_PERIOD = 1.0  # s. A controller that has not yet discovered this node drops its answer.


class Guiding:
    """Each call raises SdsrmError unless the controller agrees within `timeout` real seconds."""

    def __init__(self, node: SdsrmNode, fault: FaultWatch) -> None:
        self._node, self._fault = node, fault
        self._client = node.create_client(SetBool, names.SET_GUIDING)

    async def begin(self, timeout: float) -> list[str]:
        """Free the arm, and give the controller's warnings."""
        try:
            first, _, warning = (await self._switch(True, timeout)).partition(". ")
        except Exception:
            # A controller that is only slow would free the arm later, with nobody expecting it.
            with contextlib.suppress(SdsrmError):
                await self.end(timeout)
            raise
        return [warning] if warning and first.startswith("The arm is free") else []

    async def end(self, timeout: float) -> None:
        await self._switch(False, timeout)

    async def _switch(self, guiding: bool, timeout: float) -> str:
        problem = "does not answer. Check that the controller is active."
        deadline = time.monotonic() + timeout
        while time.monotonic() < deadline:
            if self._fault.text and not guiding:
                return ""  # An arm that has stopped is not free, and holds when it comes back.
            self._fault.check()
            answer = await self._node.ask(
                self._client, SetBool.Request(data=guiding), _RETRY_PERIOD
            )
            if answer and answer.success:
                return str(answer.message)
            if answer:
                problem = f"refused: {answer.message}"
                break
        risk = "The arm was not freed" if guiding else "The arm may still be free"
        raise SdsrmError(f"{risk}, because {names.SET_GUIDING} {problem}")
