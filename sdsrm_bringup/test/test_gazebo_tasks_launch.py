"""The rack and the drilling scenes in Gazebo."""

import launching
import numpy as np
import pytest
from launch_testing import parametrize

from sdsrm_core.sim.tasks.plate import DRILLING
from sdsrm_core.sim.tasks.rack import STACKING
from sdsrm_ros.client import require_success
from sdsrm_ros.demo.person import Person

TASKS = {"rack": STACKING, "drilling": DRILLING}


@launching.needs(*launching.GAZEBO)
@pytest.mark.launch_test
@parametrize("scene", list(TASKS))
def generate_test_description(scene):
    return launching.launch_file("gazebo", gui="false", scene=scene)


class TestTask(launching.ArmTest):
    def test_1_holds_its_load_at_the_start_of_the_task(self, scene):
        pose, start = self.poses_for(2.0)[-1], TASKS[scene].starts[0]
        assert pose.distance_to(start) < 2e-3
        assert pose.angle_to(start) < 0.01

    def test_2_learns_the_task(self, scene):
        task = TASKS[scene]
        # A soft hand would let the bottle swing against the slot's walls.
        person = Person(self.client, duration=1.5 * task.duration, spread=0.0)
        person.demonstrate(scene, task.waypoints)
        require_success(self.client.set_guiding(True))
        person.guide([*reversed(task.waypoints[:-1]), task.starts[0]])
        require_success(self.client.set_guiding(False))
        require_success(self.client.train(scene).result())
        require_success(self.client.execute(scene, task.goal).result())
        error = self.client.pose().distance_to(task.goal)
        print(f"figure: {scene}, from the goal, {1000 * error:.2f} mm")
        assert error < 5e-3

    def test_3_only_the_rack_stops_a_push_at_the_goal(self, scene):
        rest = self.client.pose()
        Person(self.client).push([-30.0, 0.0, 0.0, 0.0, 0.0, 0.0])
        shift = np.linalg.norm(self.poses_for(2.0)[-1].position - rest.position)
        print(f"figure: {scene}, 30 N at the goal, {1000 * shift:.2f} mm")
        # The bottle has 8 mm of room on each side. In the open, friction bears up to a quarter.
        assert shift < 0.02 if scene == "rack" else 0.0225 < shift < 0.033


class TestExit(launching.ExitTest):
    pass
