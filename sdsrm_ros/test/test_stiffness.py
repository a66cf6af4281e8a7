"""The user's say in the stiffness, over ROS."""

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped
from rig import HOME, SLOW, Outcome, under_way
from terminal import Terminal
from test_training import listed, store_recordings

from sdsrm_core import SdsrmError, Skill, load_demos, train
from sdsrm_msgs.msg import Stiffness
from sdsrm_ros.conversions import stamped


def test_a_run_is_softened_on_its_way_and_the_next_is_stiff_again(rig):
    client = rig.client
    assert "No run" in client.set_stiffness_scale(0.5).message
    run = under_way(client.execute(rig.far_skill(), speed=SLOW))
    assert not client.set_stiffness_scale(0.0).success and client.set_stiffness_scale(0.6).success
    rig.wait_for_state(lambda state: state.linear_stiffness[0] < 601.0)
    run.cancel()
    assert run.result().outcome == Outcome.CANCELED
    run = under_way(client.execute(rig.far_skill(), speed=SLOW))
    assert rig.let_pass(0.2).linear_stiffness[0] > 990.0
    run.cancel()
    run.result()


def test_training_again_keeps_the_settings_until_they_are_reset(shared_rig):
    client = shared_rig.client
    store_recordings(shared_rig, "soft", count=3)
    terminal = Terminal(shared_rig, "soft", *["--method", "gmr", "--max-linear-stiffness", "200"])
    try:
        terminal.expect("quit")
        terminal.press("t", "Saved")
    finally:
        terminal.close()
    assert client.set_aside("soft", "take_0.csv").success
    result = client.train("soft", min_linear_stiffness=80.0).result()
    assert "Kept from the last training: method gmr, max_linear_stiffness 200." in result.message
    info = listed(shared_rig)["soft"]
    assert (info.method, info.min_linear_stiffness, info.max_linear_stiffness) == ("gmr", 80, 200)
    assert "above max_linear" in client.train("soft", max_linear_stiffness=50.0).result().message
    skill = Skill.load(client.train("soft", reset=True).result().path)
    assert (skill.method, skill.max_linear_stiffness) == ("blend", 1000.0)


def test_a_stiffness_topic_is_recorded_beside_the_poses(new_rig):
    rig = new_rig()
    client = rig.client
    poses = client.node.create_publisher(PoseStamped, "tracker", 10)
    muscles = client.node.create_publisher(Stiffness, "muscles", 10)
    rig.start("recorder", pose_topic="tracker", stiffness_topic="muscles")
    rig.wait_until_ready()
    client.node.create_timer(0.01, lambda: poses.publish(stamped(HOME, "room")))
    assert "No Stiffness arrives on muscles" in client.start_recording("felt").message
    message = Stiffness(linear_stiffness=[100.0, 200.0, -1.0])
    client.node.create_timer(0.01, lambda: muscles.publish(message))
    assert "not positive definite" in client.start_recording("felt").message

    def record(*changes):
        message.linear_stiffness = [100.0, 200.0, 300.0]
        client.wait_for(lambda: client.start_recording("felt").success, "a valid stiffness")
        path = max((rig.skills_dir / "felt").iterdir())
        for values, text in changes:
            message.linear_stiffness = values
            client.wait_for(lambda text=text: path.read_text().count(text) > 2, "its rows")
        return client.stop_recording()

    kept = record(([100.0, 200.0, 300.0], "300.0"), ([500.0, 0, 0, 0, 200, 0, 0, 0, 300], "500.0"))
    (shown,) = load_demos(kept.path)
    assert np.array_equal(shown.linear_stiffness[[0, -1]].diagonal(0, 1, 2)[:, 0], [100, 500])
    assert shown.angular_stiffness is None
    spoiled = record(([100.0, 200.0], "inf"))
    assert spoiled.success and "has 2 numbers" in spoiled.message
    with pytest.raises(SdsrmError, match=r"at line \d+ the linear stiffness"):
        train(load_demos(spoiled.path), stiffness="recorded")
