"""Goals before, during and after a run."""

import importlib.util
import math

import pytest
from geometry_msgs.msg import PoseStamped, TransformStamped
from rig import DOWN, ELSEWHERE, GOALS, SLOW, Outcome, assert_rejected

from sdsrm_core import Pose
from sdsrm_core.sim import BASE_FRAME
from sdsrm_ros import names
from sdsrm_ros.conversions import read_pose, stamped


def bad_goals():
    """Each with words that the refusal must contain."""
    not_finite, no_rotation = stamped(ELSEWHERE), stamped(Pose(ELSEWHERE.position, DOWN))
    not_finite.pose.position.x = math.nan
    no_rotation.pose.orientation.x = 0.0
    return [
        (not_finite, "finite"),
        (no_rotation, "not a rotation"),
        (stamped(Pose((2.0, 0.0, 0.3), DOWN)), "out of reach"),
        (stamped(ELSEWHERE, "nowhere"), "'nowhere'"),
    ]


def goal_of_next_run(rig, goal=None):
    run = rig.client.execute("there", goal, speed=SLOW)
    feedback = run.wait_until(lambda feedback: True)
    run.cancel()
    run.result()
    return read_pose(feedback.goal.pose)


def test_a_goal_set_during_a_run_is_where_the_arm_ends(rig):
    run = rig.client.execute(rig.far_skill(), speed=0.4)
    run.wait_until(lambda feedback: feedback.progress > 0.0)
    response = rig.client.set_goal(ELSEWHERE)
    assert (response.success, response.deferred) == (True, False)
    assert run.result().success
    assert rig.client.pose().distance_to(ELSEWHERE) < 0.005
    assert rig.client.pose().angle_to(ELSEWHERE) < 0.05


def test_a_goal_set_between_runs_moves_nothing_and_serves_the_next_run_only(rig):
    before = rig.assert_comes_to_rest()
    response = rig.client.set_goal(ELSEWHERE)
    assert (response.success, response.deferred) == (True, True)
    assert rig.assert_comes_to_rest().distance_to(before) < 0.001
    assert_rejected(rig.client.execute("missing"), "unknown")
    assert goal_of_next_run(rig) == ELSEWHERE
    assert goal_of_next_run(rig).distance_to(GOALS["there"]) < 1e-6


def test_a_kept_goal_gives_way_to_the_requests_own_and_can_be_forgotten(rig):
    rig.client.set_goal(ELSEWHERE)
    assert goal_of_next_run(rig, GOALS["back"]) == GOALS["back"]
    rig.client.set_goal(ELSEWHERE)
    assert rig.client.call(names.SET_GOAL).success
    assert goal_of_next_run(rig).distance_to(GOALS["there"]) < 1e-6


def test_a_goal_set_as_a_run_starts_is_not_lost(rig):
    run = rig.client.execute("there", GOALS["back"], speed=SLOW)
    assert rig.client.set_goal(ELSEWHERE).success
    run.wait_until(lambda feedback: read_pose(feedback.goal.pose) == ELSEWHERE)


def test_a_run_that_keeps_following_moves_on_after_arrival_to_a_goal_from_the_topic(rig):
    topic = rig.client.node.create_publisher(PoseStamped, names.GOAL, 1)
    run = rig.client.execute(rig.far_skill(), keep_following=True)
    run.wait_until(lambda feedback: feedback.progress == 1.0 and feedback.position_error < 0.001)
    rig.let_pass(0.3)
    rig.client.connect(names.SET_GOAL)
    topic.publish(stamped(ELSEWHERE, BASE_FRAME))
    run.wait_until(lambda it: read_pose(it.goal.pose) == ELSEWHERE and it.position_error < 0.003)
    assert rig.client.pose().distance_to(ELSEWHERE) < 0.005
    run.cancel()
    assert run.result().outcome == Outcome.CANCELED


def test_bad_goals_are_refused_and_the_motion_goes_on(rig):
    run = rig.slow_run()
    for goal, reason in [*bad_goals(), (PoseStamped(), "empty")]:
        response = rig.client.call(names.SET_GOAL, goal=goal)
        assert not response.success
        assert reason in response.message
    rig.assert_goes_on(run)


def test_bad_goals_are_refused_between_runs_and_in_a_request(rig):
    for goal, reason in bad_goals():
        response = rig.client.call(names.SET_GOAL, goal=goal)
        assert not response.success
        assert reason in response.message
        assert_rejected(rig.client.send(names.EXECUTE, name="there", goal=goal), reason)


def test_a_narrowed_workspace_refuses_a_goal_under_the_table(rig):
    under_the_table = Pose((0.4, 0.0, 0.1), DOWN)
    assert rig.client.set_goal(under_the_table).success
    rig.set_parameters(**{"workspace.lower": [-1.0, -1.0, 0.2]})
    assert_rejected(rig.client.execute("there"), "set_goal has kept")
    assert "outside the workspace" in rig.client.set_goal(under_the_table).message
    assert_rejected(rig.client.execute("there", under_the_table), "outside the workspace")


@pytest.mark.skipif(not importlib.util.find_spec("tf2_ros"), reason="tf2_ros is not installed")
def test_a_goal_in_another_frame_goes_through_tf(rig):
    from tf2_ros import StaticTransformBroadcaster

    rack = TransformStamped(child_frame_id="rack")
    rack.header.frame_id = BASE_FRAME
    rack.transform.translation.x, rack.transform.translation.z = 0.4, 0.3
    rack.transform.rotation.z = rack.transform.rotation.w = math.sqrt(0.5)
    StaticTransformBroadcaster(rig.client.node).sendTransform(rack)

    goal = stamped(Pose((0.1, 0.0, 0.1), DOWN), "rack")
    rig.client.wait_for(lambda: rig.client.call(names.SET_GOAL, goal=goal).success, "TF")
    expected = Pose((0.4, 0.1, 0.4), (math.sqrt(0.5), math.sqrt(0.5), 0.0, 0.0))
    placed = goal_of_next_run(rig)
    assert placed.distance_to(expected) < 1e-9
    assert placed.angle_to(expected) < 1e-6
