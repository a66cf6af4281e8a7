"""Tells a Franka arm its load and its collision thresholds, and only then starts torque control.

The load is the controller's `payload`, so that the arm and the controller cannot disagree.
"""

import importlib
import math
import sys
import time
from collections.abc import Callable
from types import ModuleType
from typing import Any

import rclpy
from action_msgs.msg import GoalStatus
from controller_manager_msgs.srv import SwitchController
from rcl_interfaces.srv import GetParameters
from rclpy.action import ActionClient
from rclpy.node import Node
from rclpy.parameter import parameter_value_to_python
from rclpy.signals import SignalHandlerOptions

from sdsrm_bringup.drivers import DRIVERS
from sdsrm_core import SdsrmError
from sdsrm_core.errors import require_choice

_CONTROLLER = "sdsrm_controller"
_SETTINGS = ("arm", "collision.force", "collision.torque", "timeout")
_PAYLOAD = ("payload.frame", "payload.mass", "payload.center_of_mass", "payload.inertia")


class ArmStarter(Node):
    """Each step raises SdsrmError if it fails, so that the next is not taken."""

    def __init__(self, must_stop: Callable[[], bool]) -> None:
        super().__init__("sdsrm_start_arm", automatically_declare_parameters_from_overrides=True)
        self._must_stop = must_stop
        given = self.get_parameters_by_prefix("").keys()
        for name in given - {"use_sim_time", "start_type_description_service"}:
            require_choice("The parameter", name, _SETTINGS)
        self._driver = DRIVERS[require_choice("arm", self.get_parameter_or("arm").value, DRIVERS)]
        self._torques = self._positive_numbers("collision.torque", 7)
        self._forces = self._positive_numbers("collision.force", 6)
        self._timeout = self._positive_numbers("timeout", 1)[0]

    def start(self) -> None:
        load = self._read_load()
        try:
            self._prepare(load)
        except _RefusedError as refusal:
            # After a reflex the arm refuses every setting until its error is cleared.
            self.get_logger().warning(f"{refusal} Clearing the arm's error, and trying again.")
            self._clear_error()
            self._prepare(load)
        request = SwitchController.Request(
            activate_controllers=[_CONTROLLER], strictness=SwitchController.Request.STRICT
        )
        request.timeout.sec = math.ceil(self._timeout)
        if not self._call(SwitchController, "controller_manager/switch_controller", request).ok:
            raise SdsrmError(f"{_CONTROLLER} did not start. See the controller manager's message.")
        self.get_logger().info(f"Torque control is on, with a load of {load.mass:g} kg.")

    def _positive_numbers(self, name: str, count: int) -> list[float]:
        value = self.get_parameter_or(name).value
        try:
            numbers = [float(number) for number in ([value] if count == 1 else value)]
        except (TypeError, ValueError):
            numbers = []
        if len(numbers) != count or not all(0.0 < number < math.inf for number in numbers):
            raise SdsrmError(f"{name} is {value!r}. Give {count} finite number(s) above zero.")
        return numbers

    def _interfaces(self, kind: str) -> ModuleType:
        return importlib.import_module(f"{self._driver.package('msgs')}.{kind}")

    def _read_load(self) -> Any:
        request = GetParameters.Request(names=list(_PAYLOAD))
        values = self._call(GetParameters, f"{_CONTROLLER}/get_parameters", request).values
        frame, mass, centre, inertia = map(parameter_value_to_python, values)
        if frame != (flange := f"{self._driver.prefix}_link8"):
            raise SdsrmError(
                f"payload.frame is {frame!r}, but the arm takes its load in the flange's frame. "
                f"Describe the payload in {flange}, and leave payload.frame out."
            )
        # The controller has checked that the inertia is symmetric, so rows serve as columns.
        load = self._interfaces("srv").SetLoad
        return load.Request(mass=mass, center_of_mass=centre, load_inertia=inertia)

    def _prepare(self, load: Any) -> None:
        services = self._interfaces("srv")
        thresholds = services.SetFullCollisionBehavior.Request()
        for field in thresholds.get_fields_and_field_types():
            setattr(thresholds, field, self._torques if "torque" in field else self._forces)
        for service, name, request in (
            (services.SetLoad, "set_load", load),
            (services.SetFullCollisionBehavior, "set_full_collision_behavior", thresholds),
        ):
            response = self._call(service, f"service_server/{name}", request)
            if not response.success:
                raise _RefusedError(f"The arm refused {name}: {response.error}.")

    def _clear_error(self) -> None:
        name, action = "action_server/error_recovery", self._interfaces("action").ErrorRecovery
        client = ActionClient(self, action, name)
        self._await(client.server_is_ready, name)
        goal = self._result(client.send_goal_async(action.Goal()), name)
        outcome = goal.accepted and self._result(goal.get_result_async(), name).status
        if outcome != GoalStatus.STATUS_SUCCEEDED:
            raise SdsrmError(
                "The arm's error cannot be cleared. Release the user stop, and see in Desk "
                "that the joints are unlocked and FCI is active."
            )

    def _call(self, service: Any, name: str, request: Any) -> Any:
        client = self.create_client(service, name)
        self._await(client.service_is_ready, name)
        return self._result(client.call_async(request), name)

    def _result(self, future: Any, name: str) -> Any:
        self._await(future.done, name)
        return future.result()

    def _await(self, condition: Callable[[], bool], name: str) -> None:
        deadline = time.monotonic() + self._timeout
        while not self._must_stop():
            if condition():
                return
            if time.monotonic() > deadline:
                raise SdsrmError(
                    f"{self.resolve_service_name(name)} did not answer in {self._timeout:g} s. "
                    "Check robot_ip, the cable, and in Desk that FCI is active."
                )
            rclpy.spin_once(self, timeout_sec=0.05)
        raise SdsrmError("The start was interrupted.")


class _RefusedError(SdsrmError):
    """The arm did not take a setting."""


def main(must_stop: Callable[[], bool]) -> int:
    """Give 0 once torque control is on."""
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    try:
        ArmStarter(must_stop).start()
    except SdsrmError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    finally:
        rclpy.shutdown()
    return 0
