"""For the programs that start an arm: requests that are sent again when their reply is lost."""

import sys
import time
from collections.abc import Callable
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future

from sdsrm_core import SdsrmError

_POLL_PERIOD = 0.02  # s: how soon a stop request is noticed
_RETRY_PERIOD = 1.0  # s. A reply that takes longer is probably lost.


class Caller:
    """A server that has not yet discovered a new client drops its reply, so requests are repeated.

    Args:
        timeout: Seconds to wait for one thing, after which SdsrmError is raised.
        must_stop: Is asked during every wait, and may itself raise.
    """

    def __init__(self, node: Node, timeout: float, must_stop: Callable[[], bool]) -> None:
        self.node, self.timeout, self._must_stop = node, timeout, must_stop
        self._clients: dict[str, Any] = {}
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(node)

    def wait(self, condition: Callable[[], object], name: str) -> None:
        """Spin until `condition` holds. `name` is the topic or the server that it depends on."""
        deadline = time.monotonic() + self.timeout
        while not self._must_stop():
            if condition():
                return
            if time.monotonic() > deadline:
                raise SdsrmError(
                    f"{self.node.resolve_service_name(name)} did not answer in {self.timeout:g} s. "
                    "Look for its own message above."
                )
            self._executor.spin_once(timeout_sec=_POLL_PERIOD)
        raise SdsrmError("The start was interrupted.")

    def call(
        self, service: Any, name: str, request: Any, took_effect: Callable[[], bool] = bool
    ) -> Any:
        """Give the service's reply. Or None, if it is lost and the request `took_effect`."""
        if name not in self._clients:
            self._clients[name] = self.node.create_client(service, name)
        client = self._clients[name]
        self.wait(client.service_is_ready, name)
        return self.ask(lambda: client.call_async(request), name, took_effect)

    def ask(
        self, send: Callable[[], Future], name: str, took_effect: Callable[[], bool] = bool
    ) -> Any:
        """Likewise for any request. The first reply counts, whichever sending it answers."""
        futures, due = [send()], time.monotonic() + _RETRY_PERIOD

        def is_answered() -> bool:
            return any(future.done() for future in futures)

        def is_settled() -> bool:
            nonlocal due
            if not is_answered() and time.monotonic() > due:
                # A slow reply can come while `took_effect` waits for one of its own.
                if took_effect() or is_answered():
                    return True
                futures.append(send())
                due = time.monotonic() + _RETRY_PERIOD
            return is_answered()

        self.wait(is_settled, name)
        return next((future.result() for future in futures if future.done()), None)


def exit_status_of(program: Callable[[], None]) -> int:
    """Run `program` under ROS. Its SdsrmError becomes one line, which the launch repeats last."""
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    try:
        program()
    except SdsrmError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    finally:
        rclpy.shutdown()
    return 0
