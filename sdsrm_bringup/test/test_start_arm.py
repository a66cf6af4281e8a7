"""start_arm against a stand-in that speaks the installed driver's own messages."""

import importlib
import subprocess
from pathlib import Path

import launching
import pytest

from sdsrm_bringup import packages
from sdsrm_bringup.drivers import DRIVERS
from sdsrm_bringup.parameters import parameter_file
from sdsrm_ros.client import Client

INERTIA = [0.01, 0.001, 0.0, 0.001, 0.02, 0.0, 0.0, 0.0, 0.03]
SETTINGS = ["set_load", "set_full_collision_behavior"]


class StandIn:
    """The driver, the controller and the manager. It notes each request, in order."""

    def __init__(self, client, arm):
        from controller_manager_msgs.srv import SwitchController
        from rclpy.action import ActionServer
        from rclpy.node import Node

        self.client, self.arm, self.requests = client, arm, []
        self.in_error, self.recovers = False, True
        node, messages = client.node, DRIVERS[arm].package("msgs")
        services = importlib.import_module(f"{messages}.srv")
        self._recovery = importlib.import_module(f"{messages}.action").ErrorRecovery
        self._serve(services.SetLoad, "service_server/set_load")
        self._serve(services.SetFullCollisionBehavior, "service_server/set_full_collision_behavior")
        self._serve(SwitchController, "controller_manager/switch_controller")
        self.action = ActionServer(
            node, self._recovery, "action_server/error_recovery", self._recover
        )
        self.controller = Node(
            "sdsrm_controller", namespace=launching.NAMESPACE, context=node.context
        )
        node.executor.add_node(self.controller)
        payload = {"mass": 0.5, "center_of_mass": [0.0, 0.01, 0.1], "inertia": INERTIA}
        payload["frame"] = f"{DRIVERS[arm].prefix}_link8"
        self.controller.declare_parameters("payload", list(payload.items()))

    @property
    def order(self):
        return [name for name, _ in self.requests]

    def run(self, **parameters):
        """The exit status and the output of start_arm."""
        from ament_index_python import get_package_prefix

        command = [Path(get_package_prefix("sdsrm_bringup"), "lib/sdsrm_bringup/start_arm")]
        command += ["--ros-args", "-r", f"__ns:=/{launching.NAMESPACE}"]
        changes = parameter_file("sdsrm_start_arm", {"arm": self.arm, **parameters})
        for file in (packages.own_file("config/franka.yaml"), changes):
            command += ["--params-file", file]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            self.client.wait_for(lambda: process.poll() is not None, "start_arm")
            return process.returncode, process.stderr.read()

    def _serve(self, service, name):
        def answer(request, response):
            self.requests.append((name.partition("/")[2], request))
            if hasattr(response, "ok"):
                return service.Response(ok=True)
            return service.Response(success=not self.in_error, error="reflex")

        self.client.node.create_service(service, name, answer)

    def _recover(self, goal):
        self.requests.append(("error_recovery", goal.request))
        self.in_error = not self.recovers
        goal.succeed() if self.recovers else goal.abort()
        return self._recovery.Result()


@pytest.fixture(
    params=[
        pytest.param(arm, marks=launching.needs(driver.package("msgs"), "controller_manager_msgs"))
        for arm, driver in DRIVERS.items()
    ]
)
def stand_in(request):
    with Client(launching.NAMESPACE, launching.MAX_WAIT) as client:
        stand_in = StandIn(client, request.param)
        yield stand_in
        stand_in.action.destroy()
        stand_in.controller.destroy_node()


def test_the_load_and_the_thresholds_come_before_torque_control(stand_in):
    assert stand_in.run()[0] == 0
    assert stand_in.order == [*SETTINGS, "switch_controller"]
    load, thresholds, switch = (request for _, request in stand_in.requests)
    assert (load.mass, list(load.center_of_mass)) == (0.5, [0.0, 0.01, 0.1])
    assert list(load.load_inertia) == INERTIA
    assert list(thresholds.upper_force_thresholds_nominal) == [40, 40, 40, 35, 35, 35]
    assert list(thresholds.upper_torque_thresholds_acceleration) == [35, 35, 32, 30, 29, 27, 24]
    assert (switch.activate_controllers, switch.activate_asap) == (["sdsrm_controller"], True)


def test_an_earlier_reflex_is_cleared(stand_in):
    stand_in.in_error = True
    assert stand_in.run()[0] == 0
    assert stand_in.order == ["set_load", "error_recovery", *SETTINGS, "switch_controller"]


def test_an_arm_that_stays_in_error_gets_no_torque_control(stand_in):
    stand_in.in_error, stand_in.recovers = True, False
    status, output = stand_in.run()
    assert status == 2
    assert "user stop" in output
    assert "switch_controller" not in stand_in.order


def test_a_payload_in_another_frame_is_refused(stand_in):
    from rclpy.parameter import Parameter

    stand_in.controller.set_parameters([Parameter("payload.frame", value="camera")])
    status, output = stand_in.run()
    assert (status, stand_in.order) == (2, [])
    assert "payload.frame is 'camera'" in output


@pytest.mark.parametrize(
    ("name", "value"), [("collision.force", [40.0]), ("collision.forse", [40.0]), ("timeout", -1.0)]
)
def test_a_wrong_setting_is_named_and_nothing_is_sent(stand_in, name, value):
    status, output = stand_in.run(**{name: value})
    assert (status, stand_in.order) == (2, [])
    assert name in output
