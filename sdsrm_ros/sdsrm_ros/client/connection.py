"""A node of its own that calls services and waits, for a program that does not spin."""

import os
import time
from collections.abc import Callable
from typing import Any

import rclpy
from rcl_interfaces.srv import GetParameters
from rclpy.exceptions import NameValidationException
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future
from rclpy.validate_namespace import validate_namespace

from sdsrm_core import SdsrmError
from sdsrm_core.errors import require_positive
from sdsrm_ros import names
from sdsrm_ros.client.endpoints import Endpoints, service_request

_ALSO_SIMULATED = names.SET_GUIDING, names.MOVE_HAND  # In MuJoCo, sdsrm_sim serves these.
_POLL_PERIOD = 0.003  # s between looks at a condition
_PING_PERIOD = 0.25  # s. A ping that was dropped is sent again after this.


class Connection:
    """Has a ROS context of its own, and spins only while a call waits. Not thread-safe."""

    def __init__(self, namespace: str, timeout: float, ros_arguments: list[str] | None) -> None:
        self.timeout = timeout if timeout == float("inf") else require_positive("timeout", timeout)
        _check_namespace(namespace)
        self._context = rclpy.Context()
        rclpy.init(
            args=ros_arguments or [],
            context=self._context,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        self.node = rclpy.create_node(
            f"sdsrm_client_{os.getpid()}",
            namespace=namespace,
            context=self._context,
            start_parameter_services=False,
        )
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._endpoints = Endpoints(self.node)
        self._connected: set[str] = set()
        self._is_open = True

    def close(self) -> None:
        self._is_open = False
        self._endpoints.close()
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()

    def spin(self, seconds: float) -> None:
        """Handle the next message or answer, if it comes within `seconds`."""
        self._executor.spin_once(timeout_sec=seconds)

    def wait_for(
        self, condition: Callable[[], Any], what: str, timeout: float | None = None
    ) -> Any:
        """Spin until `condition` gives something true, and return that."""
        self._require_open()
        deadline = time.monotonic() + (self.timeout if timeout is None else timeout)
        while not (value := condition()):
            if time.monotonic() > deadline:
                raise SdsrmError(
                    f"Gave up waiting for {what}. Check that the nodes run in the namespace "
                    f"{self.node.get_namespace()}, with this ROS_DOMAIN_ID."
                )
            self.spin(_POLL_PERIOD)
        return value

    def is_served(self, name: str) -> bool:
        """Whether one of the services or actions has a server."""
        return self._is_open and self._endpoints.is_served(name)

    def connect(self, name: str) -> None:
        """Wait until the server of `name` has discovered all that this client has created so far.

        Seeing a server does not mean that it sees the client, and until it does it drops its
        answers. A request that moves an arm cannot be repeated, so a harmless one goes first.
        """
        self.wait_for(lambda: self.is_served(name), name)
        hosts = [_host(name), *(["sdsrm_sim"] if name in _ALSO_SIMULATED else [])]
        pings = [self.node.create_client(GetParameters, f"{to}/get_parameters") for to in hosts]
        answers: list[Future] = []
        due = 0.0

        def is_answered() -> bool:
            nonlocal due
            if time.monotonic() > due and (ready := [p for p in pings if p.service_is_ready()]):
                answers.extend(ping.call_async(GetParameters.Request()) for ping in ready)
                due = time.monotonic() + _PING_PERIOD
            return any(answer.done() for answer in answers)

        try:
            self.wait_for(is_answered, f"an answer from the node of {name}")
        finally:
            for ping in pings:
                self.node.destroy_client(ping)
        self._connected.add(_host(name))

    def call(self, name: str, /, **fields: Any) -> Any:
        """Call one of the services with a request made of `fields`."""
        request = service_request(name, fields)
        self._await_server(name)
        service = self._endpoints.services[name]
        answer = service.call_async(request)
        try:
            self.wait_for(answer.done, f"the answer of {name}")
        finally:
            service.remove_pending_request(answer)
        return answer.result()

    def _require_open(self) -> None:
        if not self._is_open:
            raise SdsrmError("The client is closed. Make a new one.")

    def _await_server(self, name: str) -> None:
        # A server that was away may be a new process, which has yet to discover this client.
        if _host(name) not in self._connected or not self.is_served(name):
            self.connect(name)


def _host(name: str) -> str:
    return name.split("/")[0]


def _check_namespace(namespace: str) -> None:
    try:
        validate_namespace(namespace if namespace.startswith("/") else f"/{namespace}")
    except (AttributeError, NameValidationException) as error:
        raise SdsrmError(
            f"The namespace is {namespace!r}. Give letters, digits and '_', as in 'left_arm'."
        ) from error
