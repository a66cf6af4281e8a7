"""The plan for the whole arm, on a live graph."""

import numpy as np
import pytest
import yaml
from geometry_msgs.msg import PoseStamped
from rig import DOWN, ELSEWHERE, assert_rejected, under_way
from std_msgs.msg import String
from visualization_msgs.msg import Marker, MarkerArray

from sdsrm_core import Pose, Robot
from sdsrm_core.sim import BASE_FRAME, JOINT_NAMES, urdf_path
from sdsrm_ros import names
from sdsrm_ros.conversions import read_pose, stamped, xyz

PANDA = Robot.named("panda")
IN_CRATE = Pose((0.5, -0.25, 0.3), DOWN)
CRATE = {"name": "crate", "shape": "box", "size": [0.1, 0.1, 0.2], "position": [0.5, -0.25, 0.3]}


@pytest.fixture
def cell(rig, tmp_path):
    file = tmp_path / "cell.yaml"
    file.write_text(yaml.safe_dump({"obstacles": [CRATE]}))
    assert rig.set_parameters(obstacles=str(file))[0].successful
    return file


def test_every_request_refuses_a_goal_in_an_obstacle_alike_and_the_run_goes_on(rig, cell):
    client, topic = rig.client, rig.publisher(PoseStamped, names.GOAL)
    refusal = client.plan("there", IN_CRATE).message
    assert "would strike the obstacle 'crate' at the goal" in refusal
    assert_rejected(client.execute("there", IN_CRATE), refusal)
    assert_rejected(client.move_to(IN_CRATE), refusal)
    assert client.set_goal(IN_CRATE).message == refusal

    run, logged = rig.slow_run(), len(rig.log("executor"))
    topic.publish(stamped(IN_CRATE))
    assert client.set_goal(IN_CRATE).message == refusal
    client.wait_for(lambda: "A goal was refused" in rig.log("executor")[logged:], "the warning")
    rig.assert_goes_on(run)
    assert run.result().goal_source == "taught"
    assert refusal in run.result().warnings[-1]


def test_a_plan_has_the_joints_and_rviz_gets_them_and_the_obstacles(rig, cell):
    obstacles = rig.listen(MarkerArray, names.OBSTACLES, names.LATCHED)
    postures = rig.listen(MarkerArray, names.PLANNED_ARM, names.LATCHED)
    client = rig.client
    client.wait_for(lambda: obstacles and len(obstacles[-1].markers) == 2, "the crate")
    crate = obstacles[-1].markers[1]
    assert (crate.type, crate.header.frame_id) == (Marker.CUBE, BASE_FRAME)
    assert [*xyz(crate.scale), *xyz(crate.pose.position)] == CRATE["size"] + CRATE["position"]

    def shows_arm_at(goal):
        lines = postures[-1].markers[1:] if postures else []
        return lines and np.allclose(xyz(lines[-1].points[-1]), goal.position, atol=1e-4)

    plan = client.plan(rig.far_skill())
    joints = np.reshape(plan.joints, (-1, len(plan.joint_names)))
    assert plan.joint_names == list(JOINT_NAMES)
    assert joints[0] == pytest.approx(client.state().joint_positions, abs=0.01)
    for row, pose in zip(joints, plan.path.poses, strict=True):
        assert PANDA.pose(row).distance_to(read_pose(pose.pose)) < 1e-4
    client.wait_for(lambda: shows_arm_at(read_pose(plan.goal.pose)), "the arm along the plan")
    rig.slow_run()
    assert client.set_goal(ELSEWHERE).success
    client.wait_for(lambda: shows_arm_at(ELSEWHERE), "the arm along the new plan")


def test_a_broken_file_of_obstacles_stops_every_request(rig, cell):
    assert not rig.set_parameters(obstacles=f"{cell}.missing")[0].successful
    cell.write_text("obstacles: [{name: crate}]")
    assert_rejected(rig.client.execute("there"), "line 1: It lacks")


def test_an_arm_runs_unplanned_until_it_is_described_and_not_with_a_wrong_description(new_rig):
    rig = new_rig()
    client, urdf = rig.client, urdf_path().read_text()
    rig.launch("simulated_arm", "executor", simulated_arm={"publish_description": False})
    client.wait_for(lambda: client.plan("there").success, "the executor to find the arm")
    run = under_way(client.execute("there", speed=0.5))
    assert client.set_goal(ELSEWHERE).success
    assert run.result().success
    assert "The arm is not planned" in run.result().warnings[0]
    assert_rejected(client.calibrate(), "nothing publishes its URDF")

    description = rig.publisher(String, names.DESCRIPTION, names.LATCHED)
    description.publish(String(data=urdf.replace("0 0 0.333", "0 0 0.433")))
    client.wait_for(lambda: "100 mm" in client.plan("back").message, "the refusal")
    description.publish(String(data=urdf))
    client.wait_for(lambda: client.plan("back").joints, "a plan for the whole arm")
    assert not client.plan("back").warnings


def test_the_simulated_arm_leaves_the_description_to_another_publisher(rig):
    def publishers():
        topic = f"{rig.namespace}/{names.DESCRIPTION}"
        return [info.node_name for info in rig.client.node.get_publishers_info_by_topic(topic)]

    other = rig.publisher(String, names.DESCRIPTION, names.LATCHED)
    rig.client.wait_for(lambda: publishers() == [rig.client.node.get_name()], "it to give way")
    rig.client.node.destroy_publisher(other)
    del other  # rclpy keeps a publisher in the graph until nothing refers to it.
    rig.client.wait_for(lambda: publishers() == ["sdsrm_sim"], "it to publish again")
