"""panda.launch.py on mock hardware: the plugin, in a real controller manager."""

import math

import launching
import numpy as np
import pytest
from launch_testing import parametrize

from sdsrm_bringup import packages
from sdsrm_bringup.drivers import DRIVERS
from sdsrm_msgs.msg import ImpedanceCommand, ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.client import require_success
from sdsrm_ros.conversions import fill_pose, read_pose

# The FR3 has no description but its driver's.
ARMS = [("panda", True), ("panda", False)]
ARMS += [] if packages.missing(DRIVERS["fr3"].packages(hand=True)) else [("fr3", True)]


@launching.needs(*launching.CONTROL)
@pytest.mark.launch_test
@parametrize("arm, hand", ARMS)
def generate_test_description(arm, hand):
    first_run = packages.own_file("config/first_run.yaml")
    return launching.launch_file(
        "panda", [first_run], use_mock_hardware="true", arm=arm, hand=str(hand)
    )


class TestMock(launching.ArmTest):
    def test_1_the_tool_is_where_tf_and_the_data_sheet_put_it(self, hand):
        if hand:
            home = launching.ros_pose((0.307, 0.0, 0.487), math.pi, 0.0, 0.0)
        else:
            home = launching.ros_pose((0.307, 0.0, 0.590), math.pi, 0.0, -math.pi / 4)
        assert self.client.state().tool_frame.endswith("_hand_tcp" if hand else "_link8")
        for pose in (self.client.pose(), self.pose_by_tf()):
            assert pose.distance_to(home) < 1e-3
            assert pose.angle_to(home) < 1e-3

    def test_2_holds_with_the_stiffness_of_the_params_file(self):
        state = self.client.state()
        assert state.mode == ImpedanceState.HOLDING
        assert np.allclose(state.linear_stiffness, 200.0 * np.eye(3).ravel())

    def test_3_pulls_towards_a_command(self, hand):
        yaw = 0.1 if hand else 0.1 - math.pi / 4
        place = self.client.pose().position + np.array([0.01, 0.0, 0.0])
        target = launching.ros_pose(place, math.pi, 0.0, yaw)
        command = ImpedanceCommand(
            linear_stiffness=500.0 * np.eye(3).ravel(), angular_stiffness=20.0 * np.eye(3).ravel()
        )
        fill_pose(command.pose, target)
        commands = self.client.node.create_publisher(
            ImpedanceCommand, names.COMMAND, names.best_effort()
        )

        def pulls_as_a_spring():
            commands.publish(command)
            state = self.client.state()
            wrench = state.wrench.force.x, state.wrench.torque.z
            arrived = read_pose(state.reference).angle_to(target) < 1e-3
            return arrived and np.allclose(wrench, (5.0, 2.0), rtol=0.02)

        assert self.client.wait_for(pulls_as_a_spring, "5 N along x and 2 Nm about z")
        assert self.client.state().dropped_commands == 0

    def test_4_the_recorder_frees_the_arm_and_makes_it_hold_again(self):
        def mode_becomes(mode):
            return self.client.wait_for(lambda: self.client.state().mode == mode, f"mode {mode}")

        assert mode_becomes(ImpedanceState.HOLDING)
        require_success(self.client.start_recording("still"))
        assert mode_becomes(ImpedanceState.GUIDING)
        require_success(self.client.stop_recording(discard=True))
        assert mode_becomes(ImpedanceState.HOLDING)

    def test_5_the_trainer_and_the_executor_answer(self):
        assert "unknown" in self.client.train("unknown").result().message
        assert "unknown" in self.client.execute("unknown").result().message


class TestExit(launching.ExitTest):
    pass
