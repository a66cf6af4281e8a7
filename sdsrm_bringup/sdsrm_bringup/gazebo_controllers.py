"""Starts the controllers in Gazebo, and again after each reset of the world.

A reset puts the arm back at its start, under a new controller manager that has no controllers.
"""

import time
from collections.abc import Callable

from controller_manager_msgs.srv import ListControllers
from geometry_msgs.msg import WrenchStamped
from rclpy.node import Node
from rclpy.time_source import CLOCK_TOPIC
from rosgraph_msgs.msg import Clock

from sdsrm_bringup.caller import Caller, exit_status_of
from sdsrm_bringup.controllers import CONTROLLER, Controllers
from sdsrm_bringup.gazebo_scene import HAND_COMPONENT
from sdsrm_core import SdsrmError
from sdsrm_ros import names
from sdsrm_ros.conversions import read_seconds
from sdsrm_ros.mailbox import Mailbox

_GRIPPER_CONTROLLER = "gripper_controller"
_TIMEOUT = 60.0  # s, for each answer of the controller manager
_POLL_PERIOD = 0.1  # s: how soon a reset is noticed
# s of simulated time. ROS takes a while to find a node, and may lose sight of it for a moment.
_MAX_ABSENCE = 5.0


def main(must_stop: Callable[[], bool]) -> int:
    return exit_status_of(lambda: _ControllerStarter(must_stop).run())


class _ControllerStarter:
    def __init__(self, must_stop: Callable[[], bool]) -> None:
        self._must_stop = must_stop
        node = Node("sdsrm_gazebo_controllers")
        self._log = node.get_logger()
        self._files = node.declare_parameter("parameter_files", [""]).value
        self._has_hand = node.declare_parameter("hand", False).value
        self._clock = Mailbox.open(node, Clock, CLOCK_TOPIC, names.best_effort())
        self._manager = node.create_client(ListControllers, "controller_manager/list_controllers")
        self._pushes = node.create_publisher(WrenchStamped, names.PUSH, 1)
        self._controllers = Controllers(Caller(node, _TIMEOUT, self._is_interrupted))
        self._time = 0.0
        self._was_reset = False

    def run(self) -> None:
        while not self._must_stop():
            self._was_reset = False
            try:
                self._await_running_world()
                self._start_controllers()
                self._log.info("Torque control is on.")
                self._watch_arm()
            except SdsrmError:
                if not (self._was_reset or self._must_stop()):
                    raise
            if self._was_reset:
                self._log.info("The world was reset. The controllers start again once it runs.")
                self._pushes.publish(WrenchStamped())

    def _start_controllers(self) -> None:
        controllers = self._controllers
        if self._has_hand:
            controllers.activate_hardware(HAND_COMPONENT)
            controllers.load(_GRIPPER_CONTROLLER, self._files)
            controllers.activate(_GRIPPER_CONTROLLER)
        controllers.prepare(self._files)
        controllers.activate(CONTROLLER)

    def _is_interrupted(self) -> bool:
        """Read the clock, and say whether the world was reset or the process must stop."""
        if message := self._clock.take():
            before, self._time = self._time, read_seconds(message.clock)
            self._was_reset |= self._time < before
        return self._was_reset or self._must_stop()

    def _await_running_world(self) -> None:
        """The manager works only while time passes, and Gazebo's reset button also pauses."""
        since = self._time
        while self._time < since + _POLL_PERIOD and not self._is_interrupted():
            time.sleep(_POLL_PERIOD)

    def _watch_arm(self) -> None:
        seen_at = self._time
        while not self._is_interrupted():
            if self._manager.service_is_ready():
                seen_at = self._time
            elif self._time > seen_at + _MAX_ABSENCE:
                raise SdsrmError(
                    "The arm was removed from Gazebo's world. Launch again. "
                    "To put the arm back at its start, reset the world instead."
                )
            time.sleep(_POLL_PERIOD)
