"""What must hold in MuJoCo and in Gazebo alike."""

import math

import numpy as np
from launching import ros_pose

from sdsrm_ros import names
from sdsrm_ros.client import require_success
from sdsrm_ros.conversions import stamped
from sdsrm_ros.demo import steps
from sdsrm_ros.demo.person import Person

# Soft enough to stay calm behind the delays of a busy machine.
GENTLE = {"stiffness": (300.0, 8.0), "damping": (35.0, 0.8)}


class SimulatedJob:
    """Mixed into an `ArmTest`. The tests run in the order of their names."""

    def test_1_holds_still_at_home(self):
        home = ros_pose(steps.START.position, math.pi, 0.0, 0.0)
        poses = self.poses_for(10.0)
        drift = max(pose.distance_to(poses[0]) for pose in poses)
        print(f"figure: drift in 10 s, {1000 * drift:.3f} mm")
        assert drift < 1e-3
        assert poses[-1].distance_to(home) < 1e-3
        assert poses[-1].angle_to(home) < 0.01

    def test_2_yields_to_a_push_like_its_spring(self):
        person, rest = Person(self.client), self.client.pose()
        assert list(self.client.state().linear_stiffness) == list(1000.0 * np.eye(3).ravel())
        for name, way in zip("xyz", np.eye(3), strict=True):
            person.push([*(30.0 * way), 0.0, 0.0, 0.0])
            pushed = self.poses_for(2.0)[-1]
            shift = pushed.position - rest.position
            print(f"figure: 30 N along {name}, {1000 * shift @ way:.2f} mm")
            # Under such a load nothing makes up for friction, which bears some newtons of it.
            assert np.linalg.norm(shift - 0.03 * way) < 0.005
            # A force across the flange would turn the tool by twice this.
            assert pushed.angle_to(rest) < 0.03
        person.let_go()
        assert self.poses_for(2.0)[-1].distance_to(rest) < 1e-3

    def test_3_ignores_a_push_that_is_not_finite(self):
        rest = self.client.pose()
        Person(self.client).push([30.0, math.nan, 0.0, 0.0, 0.0, 0.0])
        assert self.poses_for(1.0)[-1].distance_to(rest) < 1e-3

    def test_4_learns_a_skill_and_ends_at_a_new_goal(self):
        steps.teach(self.client, Person(self.client, duration=3.0, **GENTLE))
        # Turned about all three axes, so that any other order of the quaternion would show.
        goal = ros_pose((0.5, 0.08, 0.3), math.pi - 0.15, 0.1, 0.3)
        run = self.client.execute(steps.NAME)
        assert run.wait_until(lambda feedback: feedback.progress > 0.3).progress < 1.0
        require_success(self.client.set_goal(goal))
        require_success(run.result())
        reached = self.pose_by_tf()
        error, angle = reached.distance_to(goal), math.degrees(reached.angle_to(goal))
        print(f"figure: from the new goal, {1000 * error:.2f} mm and {angle:.2f} degrees")
        assert error < 5e-3
        assert angle < 2.0
        assert self.client.state().dropped_commands == 0

    def test_5_takes_a_goal_in_any_frame_that_tf_knows(self):
        def set_goal_on_shelf():
            on_shelf = ros_pose((0.05, 0.1, 0.15), math.pi, 0.0, -math.pi / 2)
            return self.client.call(names.SET_GOAL, goal=stamped(on_shelf, "shelf"))

        refusal = set_goal_on_shelf()
        assert not refusal.success
        assert "'shelf'" in refusal.message

        self.publish_frame("shelf", ros_pose((0.5, 0.1, 0.2), 0.0, 0.0, math.pi / 2))
        self.client.wait_for(lambda: set_goal_on_shelf().success, "the executor to hear of it")
        require_success(self.client.execute(steps.NAME).result())
        reached, goal = self.client.pose(), ros_pose((0.4, 0.15, 0.35), math.pi, 0.0, 0.0)
        assert reached.distance_to(goal) < 5e-3
        assert reached.angle_to(goal) < math.radians(2.0)
