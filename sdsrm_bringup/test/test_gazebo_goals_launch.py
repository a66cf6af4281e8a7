"""Goals from the real `ros2 topic pub --once`, which sends at once and ends 0.1 s later."""

import subprocess

import launching
import pytest
from geometry_msgs.msg import PoseStamped

from sdsrm_ros import names
from sdsrm_ros.mailbox import Mailbox

GOALS = 100


@launching.needs(*launching.GAZEBO, "ros2topic")
@pytest.mark.launch_test
def generate_test_description():
    return launching.launch_file("gazebo", gui="false")


class TestGoals(launching.ArmTest):
    def test_every_goal_arrives(self):
        shown = Mailbox.open(self.client.node, PoseStamped, names.ACTIVE_GOAL, GOALS)
        self.client.connect(names.SET_GOAL)
        self.client.wait_for(shown.subscription.get_publisher_count, names.ACTIVE_GOAL)
        sent = [0.3 + 0.002 * number for number in range(GOALS)]
        for x in sent:
            pose = f"position: {{x: {x}, y: 0.0, z: 0.4}}, orientation: {{x: 1, w: 0}}"
            command = ["ros2", "topic", "pub", "--once", f"/{launching.NAMESPACE}/{names.GOAL}"]
            command += ["geometry_msgs/msg/PoseStamped", f"{{pose: {{{pose}}}}}"]
            subprocess.run(command, check=True, capture_output=True, timeout=launching.MAX_WAIT)
        self.poses_for(2.0)
        taken = [goal.pose.position.x for goal, _ in shown.take_all()]
        print(f"figure: {len(taken)} of {GOALS} goals arrived")
        assert taken == sent


class TestExit(launching.ExitTest):
    pass
