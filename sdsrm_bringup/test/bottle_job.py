"""Pick and place, as it must work in each simulator and through each driver."""

import functools
from dataclasses import replace

import launching
import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped, TransformStamped
from visualization_msgs.msg import MarkerArray

from sdsrm_bringup.parameters import parameter_file
from sdsrm_core import Pose, load_demos, train_job
from sdsrm_core.sim import SimulatedArm, guide
from sdsrm_core.sim.scene import NO_TURN, POINTING_DOWN
from sdsrm_core.sim.tasks import bottles
from sdsrm_core.sim.tasks.bottles import SLOTS, TAUGHT_SPOT, grasp_pose
from sdsrm_msgs.action import RunJob
from sdsrm_ros import names
from sdsrm_ros.client import require_success
from sdsrm_ros.conversions import read_pose, read_seconds, stamped

JOB, Outcome = "stack", RunJob.Result
ASIDE = Pose(TAUGHT_SPOT.position + np.array([-0.07, -0.06, 0.0]), NO_TURN)
AWAY = Pose((0.1, -0.5, 0.0), NO_TURN)
_GOAL_LIFETIME = 5  # s


@functools.cache
def _taught_job():
    """Shown three times on the imperfect arm in MuJoCo. Without frames, it suits every arm."""
    demos = []
    for seed in range(3):
        arm = SimulatedArm.imperfect(seed=seed, scene=bottles.bottle_scene())
        demo = guide(arm, bottles.teacher(arm.pose, seed))
        demos.append(replace(demo, base_frame="", tool_frame=""))
    return train_job(demos, mass=bottles.BOTTLE_MASS)


def prepare(skills_dir):
    """Store the job, and give the parameter files for the launch."""
    skills_dir.mkdir(exist_ok=True)
    _taught_job().save(skills_dir / f"{JOB}.job.yaml")
    return [parameter_file("sdsrm_executor", {"goal_lifetime": float(_GOAL_LIFETIME)})]


class Cell:
    """The arm, the bottle and the rack. `move_bottle` is for a simulator that takes no request."""

    def __init__(self, name, client, skills_dir, move_bottle=None):
        self.name, self.client, self.skills_dir, node = name, client, skills_dir, client.node
        self._drawings = []
        node.create_subscription(MarkerArray, names.SCENE, self._drawings.append, names.LATCHED)
        places = node.create_publisher(PoseStamped, names.PLACE_OBJECT, 1)
        self.move_bottle = move_bottle or (lambda pose: places.publish(stamped(pose)))

    def let_pass(self, seconds):
        """Of the arm's time."""
        end = read_seconds(self.client.state().header.stamp) + seconds
        while read_seconds(self.client.state().header.stamp) < end:
            pass

    def bottle(self):
        """The position of its base, as long as it stands upright."""
        self.let_pass(0.3)
        markers = self.client.wait_for(lambda: self._drawings, "the scene")[-1].markers
        body = next(marker for marker in markers if marker.ns == "bottle")
        return read_pose(body.pose).position - [0.0, 0.0, body.scale.z / 2]

    def put_bottle(self, pose):
        def stands_there():
            if np.linalg.norm(self.bottle() - pose.position) < 0.001:
                return True
            return self.move_bottle(pose)

        self.client.wait_for(stands_there, "the bottle")

    def tidy(self, spot=TAUGHT_SPOT):
        """Open the hand, raise it above the table, and put the bottle at `spot`."""
        client = self.client
        client.wait_for(lambda: client.is_served(names.MOVE_HAND), "the hand")
        if (place := client.pose().position)[2] < 0.33:
            self.put_bottle(AWAY)
            require_success(client.open_hand())
            above = Pose((*place[:2], 0.36), POINTING_DOWN)
            require_success(client.move_to(above, speed=4.0).result())
        self.put_bottle(spot)
        require_success(client.open_hand())
        if client.pose().distance_to(bottles.REST) > 0.02:
            require_success(client.move_to(bottles.REST, speed=4.0).result())

    def carrying(self, speed=1.0):
        """A run that has lifted the bottle from the table."""
        self.tidy()
        run = self.client.run_job(JOB, speed=speed)
        run.wait_until(lambda feedback: feedback.step == "place")
        self.client.wait_for(lambda: self.client.pose().position[2] > 0.25, "the lift")
        return run

    def assert_still_holds(self):
        self.let_pass(0.5)
        assert self.bottle()[2] > 0.03

    def assert_placed(self, result, slot, how):
        require_success(result)
        error = np.linalg.norm(self.bottle() - slot.position)
        print(f"figure: {self.name}, {how}, the bottle is {1000 * error:.1f} mm from its slot")
        assert error < 0.003

    def seen(self, frame, pose, age=0):
        """What a camera would tell TF, `age` seconds ago."""
        found = TransformStamped(header=self.client.state().header, child_frame_id=frame)
        found.header.stamp.sec -= age
        shift = found.transform.translation
        shift.x, shift.y, shift.z = pose.position
        found.transform.rotation = stamped(pose).pose.orientation
        return found


class BottleJob:
    """Mixed into a test class that has a `cell`."""

    def test_1_the_fingers_move_in_tf_and_in_a_recording(self):
        cell, client = self.cell, self.cell.client
        prefix = client.state().header.frame_id.removesuffix("_link0")
        cell.tidy()
        require_success(client.start_recording("widths"))
        assert require_success(client.close_hand()).width < 0.001
        assert require_success(client.open_hand(0.05)).width == pytest.approx(0.05, abs=0.001)
        require_success(client.stop_recording())
        widths = load_demos(cell.skills_dir / "widths")[0].gripper_width
        assert (widths.max(), widths.min()) == pytest.approx((0.08, 0.0), abs=0.001)
        apart = launching.looked_up(client, f"{prefix}_leftfinger", f"{prefix}_rightfinger")
        assert np.linalg.norm(apart.position) == pytest.approx(0.05, abs=0.001)
        assert require_success(client.home_hand()).width == pytest.approx(0.08, abs=0.001)

    def test_2_the_job_takes_its_goals_from_tf_but_not_a_stale_one(self):
        from tf2_ros import StaticTransformBroadcaster, TransformBroadcaster

        cell, client = self.cell, self.cell.client
        camera, rack = TransformBroadcaster(client.node), StaticTransformBroadcaster(client.node)
        goals = {"pick": "neck", "place": "slot"}

        def verdict(age):
            camera.sendTransform(cell.seen("neck", grasp_pose(ASIDE), age))
            return client.plan_job(JOB, goals)

        cell.tidy(ASIDE)
        rack.sendTransform(cell.seen("slot", grasp_pose(SLOTS[0])))
        stale = _GOAL_LIFETIME + 1
        client.wait_for(lambda: "goal_lifetime" in verdict(stale).message, "the stale frame")
        refusal = client.run_job(JOB, goals).result()
        assert refusal.outcome == Outcome.REJECTED
        assert "Step 'pick': TF last placed the frame 'neck'" in refusal.message
        client.wait_for(lambda: verdict(0).success, "the fresh frame")
        cell.assert_placed(client.run_job(JOB, goals).result(), SLOTS[0], "from 9 cm aside")

    def test_3_a_grasp_finds_nothing(self):
        self.cell.tidy(AWAY)
        result = self.cell.client.run_job(JOB, speed=2.0).result()
        assert (result.outcome, result.step) == (Outcome.GRASP_FAILED, "grasp"), result.message
        assert "closed on nothing" in result.message

    def test_4_an_object_is_lost_on_the_way(self):
        run = self.cell.carrying(speed=0.6)
        self.cell.put_bottle(AWAY)
        result = run.result()
        assert (result.outcome, result.step) == (Outcome.OBJECT_LOST, "place"), result.message
