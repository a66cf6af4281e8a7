"""What may befall a run in Gazebo: a busy machine, a reset of the world, a lost controller."""

import os
import signal
import time

import gazebo_world
import launching
import pytest
from controller_manager_msgs.srv import SwitchController
from geometry_msgs.msg import PoseStamped
from rclpy.node import Node
from simulated_job import GENTLE

from sdsrm_bringup.caller import Caller
from sdsrm_bringup.controllers import CONTROLLER
from sdsrm_core import Pose
from sdsrm_msgs.action import ExecuteSkill
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.client import require_success
from sdsrm_ros.conversions import read_pose, stamped
from sdsrm_ros.demo import steps
from sdsrm_ros.demo.person import Person
from sdsrm_ros.mailbox import Mailbox

STALL = 1.0  # s, four times the executor's state_timeout


@launching.needs(*launching.GAZEBO)
@pytest.mark.launch_test
def generate_test_description():
    return launching.launch_file("gazebo", gui="false")


class TestUpsets(launching.ArmTest):
    """The tests run in the order of their names."""

    def begin_slow_run(self):
        run = self.client.execute(steps.NAME, speed=0.4)
        run.wait_until(lambda feedback: feedback.progress > 0.1)
        return run

    def test_1_a_run_arrives_although_each_process_stalls(self, proc_info):
        steps.teach(self.client, Person(self.client, duration=3.0, **GENTLE), demonstrations=1)
        run = self.begin_slow_run()
        for name in ("executor", "parameter_bridge", "gazebo_server"):
            (process,) = [each for each in proc_info if each.process_name.startswith(name)]
            assert run.feedback.progress < 1.0
            os.kill(process.pid, signal.SIGSTOP)
            time.sleep(STALL)
            os.kill(process.pid, signal.SIGCONT)
            self.poses_for(0.3)
        require_success(run.result())

    def test_2_a_reset_puts_the_arm_back_and_ends_the_push(self):
        Person(self.client).push([0.0, 30.0, 0.0, 0.0, 0.0, 0.0])
        assert self.poses_for(1.0)[-1].distance_to(steps.START) > 0.1
        self.reset_world()
        assert self.poses_for(1.0)[-1].distance_to(steps.START) < 1e-3

    def test_3_after_a_reset_tf_places_a_goal_by_the_new_pose(self):
        below = stamped(Pose((0.0, 0.0, 0.05), (0, 0, 0, 1)), self.client.state().tool_frame)
        shown = Mailbox.open(self.client.node, PoseStamped, names.ACTIVE_GOAL, 1)
        self.client.wait_for(shown.subscription.get_publisher_count, names.ACTIVE_GOAL)
        require_success(self.client.call(names.SET_GOAL, goal=below))
        goal = self.client.wait_for(shown.take, names.ACTIVE_GOAL)
        require_success(self.client.call(names.SET_GOAL))  # An empty request forgets the goal.
        assert read_pose(goal.pose).distance_to(steps.START) == pytest.approx(0.05, abs=1e-3)

    def test_4_a_reset_ends_a_run_and_the_next_one_arrives(self):
        run = self.begin_slow_run()
        self.reset_world()
        assert run.result().outcome == ExecuteSkill.Result.INTERRUPTED
        require_success(self.client.execute(steps.NAME, steps.NEW_GOAL).result())
        assert self.pose_by_tf().distance_to(steps.NEW_GOAL) < 5e-3

    def test_5_a_lost_controller_ends_a_run(self):
        run = self.client.execute(steps.NAME, keep_following=True)
        run.wait_until(lambda _: self.client.state().mode == ImpedanceState.TRACKING)
        node = Node("switch", namespace=launching.NAMESPACE, context=self.client.node.context)
        self.addCleanup(node.destroy_node)
        request = SwitchController.Request(deactivate_controllers=[CONTROLLER])
        caller = Caller(node, launching.MAX_WAIT, must_stop=bool)
        caller.call(SwitchController, "controller_manager/switch_controller", request)
        assert run.result().outcome == ExecuteSkill.Result.ARM_LOST

    def reset_world(self):
        gazebo_world.reset()
        gazebo_world.play()
        self.client.state()


class TestExit(launching.ExitTest):
    pass
