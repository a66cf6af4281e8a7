"""gripper:=, with ros2_control's own gripper controller on a joint like a Robotiq's."""

from pathlib import Path

import launching
import pytest
import yaml
from ament_index_python import get_package_prefix
from launch_testing import parametrize
from rclpy.node import Node
from sensor_msgs.msg import JointState
from std_msgs.msg import String

from sdsrm_bringup.caller import Caller
from sdsrm_bringup.child import Child
from sdsrm_bringup.parameters import parameter_file, temporary_file
from sdsrm_ros import names
from sdsrm_ros.client import require_success

TOOL = "{mass: 0.9, center_of_mass: [0.0, 0.0, 0.06], in_desk: false}"
GRIPPER = {
    "action": "robotiq/gripper_controller/gripper_cmd",
    "topic": "robotiq/joint_states",
    "joint": "knuckle",
    "open_position": 0,
    "closed_position": 0.8,
    "open_width": 0.085,
}
CONTROLLERS = {
    "joint_state_broadcaster": {"type": "joint_state_broadcaster/JointStateBroadcaster"},
    "gripper_controller": {"type": "position_controllers/GripperActionController"},
}
# A mock that ignores its commands is a gripper that has met an object.
URDF = """<robot name="gripper"><link name="palm"/><link name="finger"/>
<joint name="knuckle" type="revolute"><parent link="palm"/><child link="finger"/>
<limit lower="0" upper="0.8" effort="50" velocity="100"/></joint>
<ros2_control name="gripper" type="system"><hardware><plugin>mock_components/GenericSystem</plugin>
<param name="disable_commands">{is_blocked}</param></hardware>
<joint name="knuckle"><command_interface name="position"/>
<state_interface name="position"><param name="initial_value">0.6</param></state_interface>
<state_interface name="velocity"><param name="initial_value">0</param></state_interface>
</joint></ros2_control></robot>"""


@launching.needs(*launching.CONTROL, "gripper_controllers")
@pytest.mark.launch_test
@parametrize("is_blocked", [False, True])
def generate_test_description(is_blocked):
    files = {"tool": TOOL, "gripper": yaml.safe_dump(GRIPPER)}
    files = {name: str(temporary_file(f"{name}.yaml", text)) for name, text in files.items()}
    return launching.launch_file("panda", use_mock_hardware="true", hand="false", **files)


class TestGripper(launching.ArmTest):
    def start_driver(self, is_blocked):
        from sdsrm_bringup.controllers import Controllers

        namespace = f"/{launching.NAMESPACE}/robotiq"
        node = Node("starter", namespace=namespace, context=self.client.node.context)
        description = node.create_publisher(String, "robot_description", names.LATCHED)
        description.publish(String(data=URDF.format(is_blocked=str(is_blocked).lower())))
        program = Path(get_package_prefix("controller_manager"), "lib/controller_manager")
        command = [program / "ros2_control_node", "--ros-args", "-r", f"__ns:={namespace}"]
        settings = parameter_file("controller_manager", CONTROLLERS | {"update_rate": 1000})
        # Nothing reads its log, and a blocked mock would fill the pipe with warnings.
        manager = Child([*command, "--params-file", settings, "--log-level", "error"])
        self.addCleanup(manager.end)
        controllers = Controllers(Caller(node, launching.MAX_WAIT, lambda: manager.has_ended))
        for name in CONTROLLERS:
            controllers.load(name, [str(parameter_file(name, {"joint": "knuckle"}))])
            controllers.activate(name)
        self.client.wait_for(lambda: self.client.is_served(names.MOVE_HAND), "the hand")

    def joint_position(self):
        states, node = [], self.client.node
        heard = node.create_subscription(JointState, GRIPPER["topic"], states.append, 1)
        self.client.wait_for(lambda: states, "the joint")
        node.destroy_subscription(heard)
        return states[-1].position[0]

    def test_closes_and_opens_the_right_way_round(self, is_blocked, proc_output):
        self.start_driver(is_blocked)
        proc_output.assertWaitFor("The hand answers.", timeout=launching.MAX_WAIT)
        closed = require_success(self.client.close_hand())
        if is_blocked:  # By default, the controller aborts a goal that stalls.
            assert closed.width == pytest.approx(0.085 / 4)
            assert "stalled at 21 mm" in self.client.open_hand().message
            return
        assert (closed.width, self.joint_position()) == pytest.approx((0.0, 0.8))
        half = require_success(self.client.open_hand(0.0425))
        assert (half.width, self.joint_position()) == pytest.approx((0.0425, 0.4))
        wide = require_success(self.client.home_hand())
        assert (wide.width, self.joint_position()) == pytest.approx((0.085, 0.0))


class TestExit(launching.ExitTest):
    pass
