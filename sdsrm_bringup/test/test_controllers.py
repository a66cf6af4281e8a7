"""Starting the controllers in a real controller manager, when replies are lost."""

from pathlib import Path

import launching
import pytest
from ament_index_python import get_package_prefix
from rclpy.task import Future
from std_msgs.msg import String

from sdsrm_bringup import packages
from sdsrm_bringup.caller import Caller
from sdsrm_bringup.child import Child
from sdsrm_bringup.description import mocked, stock_panda
from sdsrm_bringup.markup import as_text
from sdsrm_bringup.stack import Stack
from sdsrm_ros import names
from sdsrm_ros.client import Client

pytestmark = launching.needs(*launching.CONTROL)


class UnluckyCaller(Caller):
    """The first reply to each request is lost, though the request arrives."""

    def ask(self, send, *rest):
        lost = [Future()]

        def send_unluckily():
            reply = send()
            return lost.pop() if lost else reply

        return super().ask(send_unluckily, *rest)


@pytest.fixture
def client():
    with Client(launching.NAMESPACE, launching.MAX_WAIT) as client:
        yield client


def test_every_step_gets_over_a_lost_reply(client):
    from sdsrm_bringup.controllers import BROADCASTER, CONTROLLER, Controllers

    arm, settings = mocked(stock_panda()), packages.own_file("config/controllers.yaml")
    description = client.node.create_publisher(String, "robot_description", names.LATCHED)
    description.publish(String(data=as_text(arm.robot)))
    folder = Path(get_package_prefix("controller_manager"), "lib/controller_manager")
    command = [folder / "ros2_control_node", "--ros-args", "--params-file", settings]
    manager = Child([*command, "-r", f"__ns:=/{launching.NAMESPACE}"])
    try:
        controllers = Controllers(UnluckyCaller(client.node, 30.0, lambda: manager.has_ended))
        controllers.prepare(Stack(launching.NAMESPACE, [settings]).controller_files(arm))
        controllers.activate(CONTROLLER)
        assert [controllers.state(name) for name in (BROADCASTER, CONTROLLER)] == ["active"] * 2
    finally:
        manager.end()
