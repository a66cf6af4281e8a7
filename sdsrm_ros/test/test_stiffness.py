"""The user's say in the stiffness, over ROS."""

import numpy as np
import pytest
from bench import Stored, situation
from geometry_msgs.msg import PoseStamped
from rig import HOME, SLOW, THERE, Outcome, arc, under_way
from terminal import Terminal
from test_training import listed, store_recordings

from sdsrm_core import Job, SdsrmError, Skill, load_demos, train
from sdsrm_core.job import SkillStep
from sdsrm_msgs.msg import Stiffness
from sdsrm_ros.conversions import stamped
from sdsrm_ros.executor.requests.job import JobHandler
from sdsrm_ros.executor.requests.move import MoveHandler
from sdsrm_ros.executor.requests.skill import SkillHandler

SOFT = train([arc(THERE, HOME)], max_linear_stiffness=200.0, max_angular_stiffness=20.0)


def first_stiffness(handler):
    setpoint = handler.generator.step(0.001)
    return setpoint.linear_stiffness[0, 0], setpoint.angular_stiffness[0, 0]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"goal": stamped(THERE)}, (1000, 50)),
        ({"goal": stamped(THERE), "linear_stiffness": 300.0}, (300, 50)),
        ({"name": "soft"}, (200, 20)),
        ({"name": "soft", "angular_stiffness": 80.0, "stiffness_scale": 0.5}, (100, 40)),
    ],
)
def test_a_move_has_the_stiffness_that_is_asked_for_or_that_of_its_skill(fields, expected):
    assert first_stiffness(Stored(situation(), SOFT).planned(MoveHandler, **fields)) == expected


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"linear_stiffness": 2500.0}, "drops commands above its parameter max_linear_stiffness"),
        ({"angular_stiffness": -1.0}, "angular_stiffness is -1"),
        ({"linear_stiffness": np.nan}, "linear_stiffness is nan"),
        ({"stiffness_scale": 0.0}, "The stiffness scale is 0"),
        ({"stiffness_scale": 50.0}, "The stiffness scale is 50"),
    ],
)
def test_a_slip_in_a_moves_stiffness_is_refused(fields, cause):
    with pytest.raises(SdsrmError, match=cause):
        Stored(situation(max_linear_stiffness=2000.0)).planned(MoveHandler, name="x", **fields)


def test_a_skill_and_a_job_begin_at_their_scale():
    for kind, trained in ((SkillHandler, SOFT), (JobHandler, Job([SkillStep("back", SOFT)]))):
        stored = Stored(situation(pose=THERE), trained)
        assert first_stiffness(stored.planned(kind, name="x", stiffness_scale=0.5)) == (100, 10)


@pytest.mark.filterwarnings("ignore::sdsrm_core.SdsrmWarning")
def test_the_plan_warns_where_gmr_gives_way_to_blend():
    shown = arc(HOME, THERE, bulge=0.1)
    stored = Stored(situation(pose=shown.pose(len(shown.times) // 2)), train([shown], "gmr"))
    assert "follows the map blend" in " ".join(stored.planned(SkillHandler, name="x").warnings)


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
