"""What the launch tests share. Importing it skips a test file where there is no ROS."""

import unittest
from importlib.util import find_spec

import pytest

pytest.importorskip("launch_testing", reason="launch_testing comes only with a full ROS 2")

from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription
from launch_testing import post_shutdown_test
from launch_testing.actions import ReadyToTest
from launch_testing.asserts import assertExitCodes

from sdsrm_bringup import packages
from sdsrm_bringup.description import STOCK_PACKAGE
from sdsrm_bringup.parameters import temporary_file
from sdsrm_core import Pose
from sdsrm_ros.client import Client
from sdsrm_ros.conversions import read_pose, read_seconds, stamped, xyz

# Never the root, so that nothing here can reach a real arm by accident.
NAMESPACE = "sdsrm_test"
MAX_WAIT = 180.0  # s

DESCRIPTION = (STOCK_PACKAGE, "robot_state_publisher", "tf2_ros_py", "tf_transformations")
CONTROL = (*DESCRIPTION, "controller_manager", "joint_state_broadcaster", "sdsrm_controllers")
GAZEBO = (*CONTROL, "gz_ros2_control", "ros_gz_bridge")
OWN_TF = ["--ros-args", "-r", "/tf:=tf", "-r", "/tf_static:=tf_static"]


def needs(*ros_packages, modules=()):
    """A mark that skips, and names what is missing."""
    absent = packages.missing(ros_packages) + [name for name in modules if not find_spec(name)]
    return pytest.mark.skipif(bool(absent), reason=f"not installed: {', '.join(absent)}")


def launch_file(name, params_files=(), **arguments):
    """One of the package's launch files, with the settings that users get."""
    arguments.setdefault("skills_dir", str(temporary_file("empty", "").with_name("skills")))
    arguments |= {
        "namespace": NAMESPACE,
        "params_file": ",".join(map(str, params_files)),
    }
    file = str(packages.own_file(f"launch/{name}.launch.py"))
    return LaunchDescription(
        [IncludeLaunchDescription(file, launch_arguments=arguments.items()), ReadyToTest()]
    )


def ros_pose(position, roll, pitch, yaw):
    """A pose whose quaternion is made by ROS's own library, in ROS's own order."""
    from tf_transformations import quaternion_from_euler

    return Pose(position, quaternion_from_euler(roll, pitch, yaw))


def looked_up(client, parent, child):
    """The pose of one frame in another, by TF."""
    from rclpy.time import Time
    from tf2_ros import Buffer, TransformListener

    buffer, query = Buffer(), (parent, child, Time())
    listener = TransformListener(buffer, client.node)
    client.wait_for(lambda: buffer.can_transform(*query), "TF")
    found = buffer.lookup_transform(*query).transform
    listener.unregister()
    return Pose(xyz(found.translation), (*xyz(found.rotation), found.rotation.w))


class ArmTest(unittest.TestCase):
    """Has a client, and an arm whose state has begun to arrive."""

    def setUp(self):
        self.client = Client(NAMESPACE, MAX_WAIT, OWN_TF)
        self.addCleanup(self.client.close)
        self.client.state()

    def poses_for(self, seconds):
        """The tool's poses over `seconds` of the arm's time."""
        states = [self.client.state()]
        end = read_seconds(states[0].header.stamp) + seconds
        while read_seconds(states[-1].header.stamp) < end:
            states.append(self.client.state())
        return [read_pose(state.pose) for state in states]

    def pose_by_tf(self):
        """The tool's pose from the joint states and the URDF, with none of our mathematics."""
        state = self.client.state()
        return looked_up(self.client, state.header.frame_id, state.tool_frame)

    def publish_frame(self, name, pose):
        """Tell TF of a frame that is fixed at `pose` in the arm's base frame."""
        from geometry_msgs.msg import TransformStamped
        from tf2_ros import StaticTransformBroadcaster

        frame = TransformStamped(header=self.client.state().header, child_frame_id=name)
        shift = frame.transform.translation
        shift.x, shift.y, shift.z = pose.position
        frame.transform.rotation = stamped(pose).pose.orientation
        StaticTransformBroadcaster(self.client.node).sendTransform(frame)


@post_shutdown_test()
class ExitTest(unittest.TestCase):
    """Ctrl-C must end the launch cleanly."""

    def test_every_process_ends_well(self, proc_info):
        assertExitCodes(proc_info)
