"""Goals before, during and after a run."""

import importlib.util
import math
import threading

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped, TransformStamped
from nav_msgs.msg import Path
from rig import DOWN, ELSEWHERE, GOALS, SLOW, Outcome, assert_rejected
from std_msgs.msg import Header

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
        (PoseStamped(header=Header(frame_id=BASE_FRAME)), "arm's foot"),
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
    result = run.result()
    assert (result.success, result.goal_source) == (True, "set_goal")
    assert read_pose(result.goal.pose) == ELSEWHERE
    assert "(0.420, 0.020, 0.420), from set_goal" in result.message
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


def test_a_kept_goal_expires_with_time_and_with_a_recording(rig):
    def assert_passed_over(reason):
        run = rig.client.execute("there", speed=SLOW)
        assert read_pose(run.wait_until(lambda _: True).goal.pose).distance_to(ELSEWHERE) > 0.1
        run.cancel()
        assert run.result().goal_source == "taught"
        assert reason in run.result().warnings[0]
        assert reason in run.result().message

    rig.client.set_goal(ELSEWHERE)
    assert rig.client.start_recording("in_between").success
    rig.let_pass(0.2)
    rig.client.stop_recording(discard=True)
    assert_passed_over("a recording has begun")
    rig.set_parameters(goal_lifetime=0.05)
    rig.client.set_goal(ELSEWHERE)
    rig.let_pass(0.1)
    assert_passed_over("goal_lifetime")


def test_a_camera_that_goes_on_giving_the_goal_of_one_skill_does_not_steer_the_next(rig):
    assert rig.client.execute("back").result().success  # so that the first run has a way to go
    topic, seen = rig.publisher(PoseStamped, names.GOAL), threading.Event()

    def film():
        while not seen.wait(0.03):
            topic.publish(stamped(ELSEWHERE, BASE_FRAME))

    camera = threading.Thread(target=film)
    camera.start()
    try:
        pick = rig.client.execute("there", speed=0.5)
        assert pick.result().success
        assert rig.client.pose().distance_to(ELSEWHERE) < 0.005
        rig.let_pass(0.2)
        place = rig.client.execute("back").result()
    finally:
        seen.set()
        camera.join()
    assert rig.client.pose().distance_to(GOALS["back"]) < 0.005
    assert (pick.result().goal_source, place.goal_source) == ("topic", "taught")
    assert "continues the goals of 'there'" in place.message


def test_a_correction_on_the_topic_keeps_the_turned_approach_and_jitter_is_ignored(rig):
    def shifted(millimetres):
        return Pose(turned.position + np.array([0.001 * millimetres, 0, 0]), turned.quaternion)

    def approach_to(goal):
        def is_shown():
            return (
                paths
                and paths[-1].poses
                and read_pose(paths[-1].poses[-1].pose).distance_to(goal) < 1e-6
            )

        rig.client.wait_for(is_shown, "the path")
        points = np.array([read_pose(each.pose).position for each in paths[-1].poses])
        near = points[np.linalg.norm(points - goal.position, axis=1) < 0.03][0]
        return math.atan2(*(goal.position - near)[1::-1])

    assert rig.client.execute("back").result().success
    turned = Pose(GOALS["there"].position, (math.cos(math.pi / 6), 0.5, 0.0, 0.0))  # By 60 degrees.
    topic = rig.publisher(PoseStamped, names.GOAL)
    paths = rig.listen(Path, names.PATH, names.LATCHED)
    run = rig.client.execute("there", turned, speed=SLOW, rotate_approach=True)
    run.wait_until(lambda _: True)
    paths.clear()
    before = approach_to(turned)
    assert before > math.radians(45 + 30)
    topic.publish(stamped(shifted(4)))
    assert approach_to(shifted(4)) == pytest.approx(before, abs=0.1)

    topic.publish(stamped(shifted(5)))
    rig.let_pass(0.3)
    assert read_pose(run.feedback.goal.pose).distance_to(shifted(4)) < 1e-6


@pytest.mark.parametrize("frame", [BASE_FRAME, "camera"])
def test_a_pose_with_only_its_frame_filled_in_moves_nothing(rig, frame):
    topic, run = rig.publisher(PoseStamped, names.GOAL), rig.slow_run()
    logged, goal = len(rig.log("executor")), run.feedback.goal

    def is_refused():
        topic.publish(PoseStamped(header=Header(frame_id=frame)))
        rig.let_pass(0.1)
        assert run.feedback.goal == goal
        return "A goal was refused" in rig.log("executor")[logged:]

    rig.client.wait_for(is_refused, "the warning")
    assert "The goal is empty" in rig.log("executor")[logged:]
    rig.assert_goes_on(run)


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
        assert_rejected(rig.client.move_to(goal), reason)
        assert rig.client.plan("there", goal).message == response.message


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


@pytest.mark.skipif(not importlib.util.find_spec("tf2_ros"), reason="tf2_ros is not installed")
def test_every_way_to_give_a_goal_refuses_a_frame_that_is_no_longer_seen(rig):
    from tf2_ros import TransformBroadcaster

    client, broadcaster = rig.client, TransformBroadcaster(rig.client.node)
    goal, seen = stamped(ELSEWHERE, "gone"), TransformStamped(child_frame_id="gone")
    seen.header.frame_id, seen.header.stamp = BASE_FRAME, client.state().header.stamp

    def is_known():
        broadcaster.sendTransform(seen)
        return client.call(names.PLAN, name="there", goal=goal).success

    client.wait_for(is_known, "TF")
    rig.set_parameters(goal_lifetime=0.5)
    rig.let_pass(2.0)
    answers = [
        client.call(names.PLAN, name="there", goal=goal),
        client.call(names.SET_GOAL, goal=goal),
        client.execute("there", goal).result(),
        client.move_to(goal).result(),
    ]
    assert [each.success or "out of date" not in each.message for each in answers] == [False] * 4
    topic = rig.publisher(PoseStamped, names.GOAL)

    def is_logged():
        topic.publish(goal)
        return "A goal was refused. The goal is in the frame 'gone'" in rig.log("executor")

    client.wait_for(is_logged, "the topic's refusal")


def test_a_goal_from_the_topic_waits_only_for_its_lifetime(rig):
    topic = rig.publisher(PoseStamped, names.GOAL)
    rig.set_parameters(topic_goal_lifetime=60.0)

    def is_used():
        topic.publish(stamped(ELSEWHERE))
        return rig.client.plan("there").goal_source == "topic"

    rig.client.wait_for(is_used, "the goal")
    rig.set_parameters(topic_goal_lifetime=0.001)
    assert "topic_goal_lifetime" in rig.client.plan("there").message
