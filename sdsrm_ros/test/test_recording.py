"""The recorder, on the live graph."""

import math
import resource
from pathlib import Path

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped
from rig import ELSEWHERE, GOALS, HOME, assert_rejected

from sdsrm_core import load_demos
from sdsrm_core.sim import BASE_FRAME, TOOL_FRAME
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.conversions import stamped


def record_briefly(rig, name, discard=False):
    assert rig.client.start_recording(name).success
    rig.let_pass(0.1)
    response = rig.client.stop_recording(discard)
    assert response.success, response.message
    return response


def test_what_is_taught_by_hand_is_recorded_trained_and_run(rig):
    client, start = rig.client, rig.client.pose()
    assert client.start_recording("taught").success
    rig.wait_for_state(lambda state: state.mode == ImpedanceState.GUIDING)
    rig.person.guide([GOALS[rig.far_skill()]])
    response = client.stop_recording()
    assert response.success, response.message
    end = rig.assert_comes_to_rest()

    (recording,) = load_demos([response.path])
    assert (recording.base_frame, recording.tool_frame) == (BASE_FRAME, TOOL_FRAME)
    assert len(recording.times) == response.samples
    assert recording.duration == pytest.approx(response.duration)
    assert recording.pose(0).distance_to(start) < 0.01
    assert end.distance_to(start) > 0.05

    assert client.train("taught").result().success
    assert client.execute("taught", ELSEWHERE).result().success
    assert client.pose().distance_to(ELSEWHERE) < 0.005


def test_no_recording_is_overwritten_and_a_discarded_one_is_set_aside(rig):
    first = Path(record_briefly(rig, "kept").path)
    content = first.read_bytes()
    assert record_briefly(rig, "kept", discard=True).path == ""
    assert not rig.client.call(names.DISCARD_LAST).success
    record_briefly(rig, "kept")
    assert rig.client.call(names.DISCARD_LAST).success
    record_briefly(rig, "kept")
    assert first.read_bytes() == content
    assert sorted(path.name for path in first.parent.iterdir()) == [
        "demo_001.csv",
        "demo_002.csv.discarded",
        "demo_003.csv.discarded",
        "demo_004.csv",
    ]


def test_nothing_else_starts_during_a_recording_and_it_goes_on(rig):
    client = rig.client
    assert client.start_recording("busy").success
    assert_rejected(client.execute("there"), "being recorded")
    assert "being recorded" in client.start_recording("second").message
    assert "being recorded" in client.train("busy").result().message
    assert "being recorded" in client.rename_skill("busy", "other").message
    assert rig.let_pass(0.05).mode == ImpedanceState.GUIDING
    assert client.stop_recording().success


@pytest.mark.parametrize("discard", [False, True])
def test_hold_ends_a_recording(rig, discard):
    path = rig.client.start_recording("held").path
    rig.let_pass(0.1)
    answer = rig.client.call(names.HOLD, discard=discard)
    assert answer.success and answer.message.startswith("The arm holds.")
    assert (answer.path, Path(path).exists()) == (("", False) if discard else (path, True))
    assert rig.client.state().mode == ImpedanceState.HOLDING


def test_bad_requests_leave_the_arm_holding(rig):
    for name in ("../x", "", "a/b", "there.skill"):
        response = rig.client.start_recording(name)
        assert not response.success
        assert "not a skill name" in response.message
    assert not (rig.skills_dir.parent / "x").exists()
    assert "Nothing is being recorded" in rig.client.stop_recording().message
    assert rig.client.state().mode == ImpedanceState.HOLDING


def test_a_full_disk_gives_a_clear_error_and_the_arm_holds(rig):
    """A limit on the size of files makes the kernel refuse writes, as a full disk does."""
    client, recorder = rig.client, rig.processes["recorder"].pid
    usual = resource.prlimit(recorder, resource.RLIMIT_FSIZE)
    try:
        resource.prlimit(recorder, resource.RLIMIT_FSIZE, (0, usual[1]))
        refusal = client.start_recording("full")
        assert not refusal.success
        assert "free space" in refusal.message
        assert client.state().mode == ImpedanceState.HOLDING

        resource.prlimit(recorder, resource.RLIMIT_FSIZE, (10_000, usual[1]))
        assert client.start_recording("full").success
        rig.assert_comes_to_rest()
        response = client.stop_recording()
    finally:
        resource.prlimit(recorder, resource.RLIMIT_FSIZE, usual)
    assert not response.success
    assert "cut short" in response.message
    assert "free space" in response.message
    assert len(load_demos([response.path])[0].times) == response.samples


def test_any_pose_topic_is_recorded_without_a_controller(new_rig):
    rig = new_rig()
    client = rig.client
    topic = client.node.create_publisher(PoseStamped, "tracker", 10)
    rig.start("recorder", pose_topic="tracker", tool_frame="wand")
    rig.wait_until_ready()
    message = stamped(HOME, "room")  # Its stamp stays zero.
    client.node.create_timer(0.01, lambda: topic.publish(message))

    def wait_for_more_rows(path):
        size = Path(path).stat().st_size
        client.wait_for(lambda: Path(path).stat().st_size > size + 300, "rows")

    started = client.start_recording("waved")
    assert started.success, started.message
    broken = stamped(HOME, "room")
    broken.pose.position.x = math.nan
    topic.publish(broken)
    wait_for_more_rows(started.path)
    response = client.stop_recording()
    assert response.success
    assert "Left out 1 " in response.message
    (recording,) = load_demos([response.path])
    assert (recording.base_frame, recording.tool_frame) == ("room", "wand")
    assert np.allclose(recording.positions, HOME.position)
    assert recording.duration > 0.0

    long_ago = stamped(HOME, "room")
    long_ago.header.stamp.sec = 1
    for odd, reason in ((stamped(HOME, "hall"), "frame changed"), (long_ago, "stamps jumped")):
        wait_for_more_rows(client.start_recording("waved").path)
        topic.publish(odd)
        client.wait_for(lambda text=reason: text in rig.log("recorder"), "the recorder to notice")
        assert reason in client.stop_recording().message


def test_invalid_poses_are_not_blamed_on_the_driver(new_rig):
    rig = new_rig()
    client, message = rig.client, stamped(HOME, "room")
    topic = client.node.create_publisher(PoseStamped, "tracker", 10)
    rig.start("recorder", pose_topic="tracker")
    rig.wait_until_ready()
    client.node.create_timer(0.01, lambda: topic.publish(message))
    path = Path(client.start_recording("waved").path)
    client.wait_for(lambda: path.stat().st_size > 300, "rows")
    message.pose.orientation.x = 0.0
    client.wait_for(lambda: "cut short" in rig.log("recorder"), "the recorder to give up")
    answer = client.stop_recording().message
    assert "are not valid" in answer and "quaternion" in answer
    assert "driver" not in answer and "stamps" not in answer
