"""Starts both controllers on a mock arm, which needs no settings first."""

from collections.abc import Callable

from rclpy.node import Node

from sdsrm_bringup.caller import Caller, exit_status_of
from sdsrm_bringup.controllers import CONTROLLER, Controllers

_TIMEOUT = 60.0  # s: a simulator can be slow to start


def main(must_stop: Callable[[], bool]) -> int:
    return exit_status_of(lambda: _load_controllers(must_stop))


def _load_controllers(must_stop: Callable[[], bool]) -> None:
    node = Node("sdsrm_load_controllers")
    files = node.declare_parameter("parameter_files", [""]).value
    controllers = Controllers(Caller(node, _TIMEOUT, must_stop))
    controllers.prepare(files)
    controllers.activate(CONTROLLER)
    node.get_logger().info("Torque control is on.")
