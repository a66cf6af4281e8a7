"""Recordings from other tools and other drivers, on the live graph."""

import importlib.util
import json

import numpy as np
import pytest
from geometry_msgs.msg import TransformStamped
from rig import HOME, THERE, arc, assert_rejected, skill_between

from sdsrm_core import Skill
from sdsrm_core.demos.recording import RecordingWriter
from sdsrm_core.sim import BASE_FRAME, TOOL_FRAME
from sdsrm_ros import names

needs_tf = pytest.mark.skipif(
    not importlib.util.find_spec("tf2_ros"), reason="tf2_ros is not installed"
)


def link(frame, height=0.0, turn=0.0, seconds=0):
    """A frame on the arm's base. `turn` is the z of its quaternion."""
    message = TransformStamped(child_frame_id=frame)
    message.header.frame_id, message.header.stamp.sec = BASE_FRAME, seconds
    message.transform.translation.z, message.transform.rotation.z = height, turn
    return message


def test_files_dropped_into_a_folder_train_with_the_options_that_are_advised(shared_rig):
    client, folder, shown = shared_rig.client, shared_rig.skills_dir / "dropped", arc(HOME, THERE)
    folder.mkdir()
    with RecordingWriter(folder / "demo_001.csv", "base", TOOL_FRAME) as writer:
        for index, time in enumerate(shown.times):
            writer.append(time, shown.pose(index))
    turns = np.roll(shown.quaternions, 1, axis=1)
    np.savez(folder / "lab.npz", t=shown.times, traj=1000 * shown.positions.T, ori=turns.T)
    (folder / "settings.json").write_text('{"camera": "left"}')

    refused = client.train("dropped").result()
    assert not refused.success
    options = json.loads(refused.message[refused.message.index("{") :].partition("}")[0] + "}")
    assert options == {"position_unit": "mm", "quaternion_order": "wxyz"}
    frames = {"base_frame": BASE_FRAME, "base_transform": [0.0, 0.0, 0.1, 0.0, 0.0, 0.0, 1.0]}
    result = client.train("dropped", **options, **frames).result()

    assert result.success, result.message
    assert len(result.demonstrations) == 2
    assert any("settings.json" in warning for warning in result.warnings)
    skill = Skill.load(result.path)
    assert skill.base_frame == BASE_FRAME
    assert skill.goal.position == pytest.approx(np.add(THERE.position, [0, 0, 0.1]), abs=1e-3)
    (info,) = [it for it in client.call(names.LIST_SKILLS).skills if it.name == "dropped"]
    assert not info.outdated
    assert "Give seven" in client.train("dropped", base_transform=[1.0]).result().message


@needs_tf
def test_a_skill_runs_where_tf_shows_that_its_base_is_the_arms(rig):
    from tf2_ros import StaticTransformBroadcaster

    links = [link("same_base"), link("raised_base", height=0.002)]
    for frame in (each.child_frame_id for each in links):
        skill_between(HOME, THERE, base_frame=frame).save(rig.skills_dir / f"{frame}.skill")
    StaticTransformBroadcaster(rig.client.node).sendTransform(links)

    rig.client.wait_for(lambda: rig.client.plan("same_base").success, "TF")
    assert rig.client.execute("same_base").result().success
    assert rig.assert_comes_to_rest().distance_to(THERE) < 0.005
    assert_rejected(rig.client.execute("raised_base"), "2.0 mm and 0.00 deg apart")
