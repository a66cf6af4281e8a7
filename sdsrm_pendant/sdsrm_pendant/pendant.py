"""The node `sdsrm_pendant`: its parameters, and the loop that ROS and the web server share."""

import asyncio
from collections.abc import Callable

import rclpy
from rclpy.executors import SingleThreadedExecutor, TimeoutException
from rclpy.signals import SignalHandlerOptions

from sdsrm_pendant.gate import Gate
from sdsrm_pendant.link import until
from sdsrm_pendant.server import Server
from sdsrm_pendant.session import Session
from sdsrm_ros.node import SdsrmNode

_IDLE_PERIOD = 0.1  # s, while no page is open
_PERIOD = 0.02  # s: quicker than the page's frames
_PULL_STEPS = 4  # in each period. The pull's spring has to keep up with the arm's state.
_MAX_CALLBACKS_AT_ONCE = 20  # Then the web server gets its turn.
_NETWORK_WARNING = (
    "warning: The pendant is open to the network, without encryption. Whoever has or overhears "
    "the address can move the arm."
)


def serve(must_stop: Callable[[], bool]) -> None:
    # rclpy's own handlers would shut ROS down before the arm is told to hold.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    try:
        asyncio.run(_serve(SdsrmNode("sdsrm_pendant"), must_stop))
    finally:
        rclpy.shutdown()


async def _serve(node: SdsrmNode, must_stop: Callable[[], bool]) -> None:
    gate = Gate(node.setting("address"))
    port = node.setting("port")
    timeout = node.setting("page_timeout")
    session = Session(node)
    server = Server(gate, session, timeout)
    spinning = asyncio.create_task(_spin(node, session))
    try:
        url = await server.open(port)
        if not gate.address.is_loopback:
            print(_NETWORK_WARNING)
        # The logger would publish the secret on /rosout.
        print(f"The pendant is at {url}", flush=True)
        await until(lambda: must_stop() or spinning.done())
        await server.close()
        if spinning.done():
            spinning.result()  # It ends only by an error.
    finally:
        spinning.cancel()
        session.link.close()


async def _spin(node: SdsrmNode, session: Session) -> None:
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    while True:
        _run_ready_callbacks(executor)
        steps = _PULL_STEPS if session.pull.target else 1
        for _ in range(steps):
            session.watch.poll()
            session.controls.step()
            await asyncio.sleep(_PERIOD / steps if session.pages else _IDLE_PERIOD)


def _run_ready_callbacks(executor: SingleThreadedExecutor) -> None:
    for _ in range(_MAX_CALLBACKS_AT_ONCE):
        try:
            callback, *_ = executor.wait_for_ready_callbacks(timeout_sec=0)
        except TimeoutException:
            return
        callback()
        callback.result()
