"""Tells a Franka arm its load and its collision thresholds, and only then starts torque control.

The load is the controller's `payload` and the tool, so that the arm and the model cannot disagree.
"""

import importlib
from collections.abc import Callable
from types import ModuleType
from typing import Any

from action_msgs.msg import GoalStatus
from rcl_interfaces.srv import GetParameters
from rclpy.action import ActionClient
from rclpy.node import Node
from rclpy.parameter import parameter_value_to_python

from sdsrm_bringup.caller import Caller, exit_status_of
from sdsrm_bringup.controllers import CONTROLLER, Controllers
from sdsrm_bringup.load import Load
from sdsrm_bringup.start_settings import StartSettings
from sdsrm_core import SdsrmError

_PAYLOAD = ("payload.frame", "payload.mass", "payload.center_of_mass", "payload.inertia")


class ArmStarter(Node):
    """Each step raises SdsrmError if it fails, so that the next is not taken.

    `must_stop` is asked during every wait, and may itself raise.

    Attributes:
        has_asked_for_torque: Whether torque control may be on, even if `start` has failed.
    """

    def __init__(self, must_stop: Callable[[], bool]) -> None:
        super().__init__("sdsrm_start_arm", automatically_declare_parameters_from_overrides=True)
        given = self.get_parameters_by_prefix("")
        self.settings = StartSettings.checked({name: each.value for name, each in given.items()})
        self.caller = Caller(self, self.settings.timeout, must_stop)
        self.controllers = Controllers(self.caller)
        self.has_asked_for_torque = False

    def start(self) -> None:
        """The controller must be loaded and inactive."""
        load = self._read_payload().joined(self.settings.tool_load)
        try:
            self._prepare(load)
        except _RefusedError as refusal:
            # After a reflex the arm refuses every setting until its error is cleared.
            self.get_logger().warning(f"{refusal} Clearing the arm's error, and trying again.")
            self._clear_error()
            self._prepare(load)
        self.has_asked_for_torque = True
        self.controllers.activate(CONTROLLER)
        self.get_logger().info(f"Torque control is on, with a load of {load.mass:g} kg.")

    def _interfaces(self, kind: str) -> ModuleType:
        return importlib.import_module(f"{self.settings.driver.package('msgs')}.{kind}")

    def _read_payload(self) -> Load:
        request = GetParameters.Request(names=list(_PAYLOAD))
        values = self.caller.call(GetParameters, f"{CONTROLLER}/get_parameters", request).values
        frame, *numbers = map(parameter_value_to_python, values)
        if frame != (flange := f"{self.settings.driver.prefix}_link8"):
            raise SdsrmError(
                f"payload.frame is {frame!r}, but the arm takes its load in the flange's frame. "
                f"Describe the payload in {flange}, and leave payload.frame out."
            )
        return Load.checked(*numbers)

    def _prepare(self, load: Load) -> None:
        services, settings = self._interfaces("srv"), self.settings
        load_request = services.SetLoad.Request(
            mass=load.mass, center_of_mass=load.center_of_mass, load_inertia=load.inertia.ravel()
        )
        thresholds = services.SetFullCollisionBehavior.Request()
        for field in thresholds.get_fields_and_field_types():
            limits = settings.collision_torques if "torque" in field else settings.collision_forces
            setattr(thresholds, field, limits)
        self._set(services.SetLoad, "set_load", load_request)
        self._set(services.SetFullCollisionBehavior, "set_full_collision_behavior", thresholds)

    def _set(self, service: Any, name: str, request: Any) -> None:
        response = self.caller.call(service, f"service_server/{name}", request)
        if not response.success:
            raise _RefusedError(f"The arm refused {name}: {response.error.rstrip('.!')}.")

    def _clear_error(self) -> None:
        caller, name = self.caller, "action_server/error_recovery"
        recovery = self._interfaces("action").ErrorRecovery
        client = ActionClient(self, recovery, name)
        try:
            caller.wait(client.server_is_ready, name)
            goal = caller.ask(lambda: client.send_goal_async(recovery.Goal()), name)
            outcome = goal.accepted and caller.ask(goal.get_result_async, name).status
        finally:
            client.destroy()
        if outcome != GoalStatus.STATUS_SUCCEEDED:
            raise SdsrmError(
                "The arm's error cannot be cleared. Release the user stop, and see in Desk "
                "that the joints are unlocked and FCI is active."
            )


class _RefusedError(SdsrmError):
    """The arm did not take a setting."""


def main(must_stop: Callable[[], bool]) -> int:
    """For a controller manager of the user's own. Give 0 once torque control is on."""
    return exit_status_of(lambda: ArmStarter(must_stop).start())
