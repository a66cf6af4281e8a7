"""The trainer, on the live graph."""

import os

from action_msgs.msg import GoalStatus
from rig import HOME, THERE, arc

from sdsrm_core import Skill
from sdsrm_core.demos.recording import RecordingWriter
from sdsrm_core.sim import BASE_FRAME, TOOL_FRAME
from sdsrm_ros import names
from sdsrm_ros.conversions import read_pose
from sdsrm_ros.programs import run_skills


def store_recordings(rig, name, count=2):
    folder = rig.skills_dir / name
    folder.mkdir()
    for number in range(count):
        shown = arc(HOME, THERE, bulge=0.01 * number)
        with RecordingWriter(folder / f"take_{number}.csv", BASE_FRAME, TOOL_FRAME) as writer:
            for index, time in enumerate(shown.times):
                writer.append(time, shown.pose(index))
    return folder


def listed(rig):
    return {info.name: info for info in rig.client.call(names.LIST_SKILLS).skills}


def test_training_saves_a_skill_file_and_reports_the_fit(shared_rig):
    folder = store_recordings(shared_rig, "fitted")
    assert not listed(shared_rig)["fitted"].trained
    training = shared_rig.client.train(
        "fitted", stiffness="constant", max_linear_stiffness=400.0, approach=0.12
    )
    result = training.result()

    assert result.success, result.message
    assert result.demonstrations == sorted(map(str, folder.iterdir()))
    assert len(result.position_errors) == len(result.orientation_errors) == 2
    assert max(result.position_errors) < 0.01
    assert Skill.load(result.path).max_linear_stiffness == 400.0
    info = listed(shared_rig)["fitted"]
    assert (info.trained, info.recordings, info.demonstrations) == (True, 2, 2)
    assert (info.method, info.stiffness, info.tool_frame) == ("blend", "constant", TOOL_FRAME)
    assert read_pose(info.goal.pose).distance_to(THERE) < 0.001
    assert (info.approach, info.departure) == (0.12, 0.0)


def test_training_gives_feedback_and_can_be_cancelled(shared_rig):
    client, folder = shared_rig.client, store_recordings(shared_rig, "cancelled", count=100)
    training = client.train("cancelled", method="gmr")
    assert training.wait_until(lambda feedback: feedback.stage).progress < 1.0
    assert "Another training" in client.train("there").result().message
    assert "being trained" in client.remove_skill("cancelled").message
    training.cancel()
    assert training.status == GoalStatus.STATUS_CANCELED
    assert not os.path.exists(f"{folder}.skill")


def test_a_failed_training_says_why_and_keeps_the_old_skill(shared_rig):
    client, folder = shared_rig.client, store_recordings(shared_rig, "spoilt")
    old = folder.with_suffix(".skill")
    old.write_text("not a skill")
    assert "gmr" in client.train("spoilt", method="magic").result().message
    (folder / "notes.csv").write_text("these are no poses\n")
    for name, reason in {"spoilt": "notes.csv", "none": "no recordings", "../x": "name"}.items():
        training = client.train(name)
        assert training.status == GoalStatus.STATUS_ABORTED
        assert reason in training.result().message
    assert "skills set-aside spoilt notes.csv" in client.train("spoilt").result().message
    assert old.read_text() == "not a skill"
    assert "spoilt.skill" in listed(shared_rig)["spoilt"].problem


def test_a_motionless_recording_does_not_block_training(shared_rig):
    folder = store_recordings(shared_rig, "idled")
    with RecordingWriter(folder / "take_9.csv", BASE_FRAME, TOOL_FRAME) as writer:
        for index in range(100):
            writer.append(0.01 * index, HOME)
    result = shared_rig.client.train("idled").result()
    assert result.success, result.message
    assert "take_9.csv: never moves" in result.warnings[-1]
    info = listed(shared_rig)["idled"]
    assert (info.recordings, info.set_aside_files, info.outdated) == (2, ["take_9.csv"], False)


def test_the_skills_command_lists_sets_aside_renames_and_removes(shared_rig, monkeypatch, capsys):
    def skills(*words, status=0):
        monkeypatch.setattr("sys.argv", ["skills", "--namespace", shared_rig.namespace, *words])
        assert run_skills() == status
        return "".join(capsys.readouterr())

    store_recordings(shared_rig, "tidied")
    skills("set-aside", "tidied", "take_0.csv")
    assert "in use" in skills("rename", "tidied", "there", status=2)
    skills("rename", "tidied", "neat")
    assert "1  take_0.csv  (set aside)" in skills("list", "neat")
    assert ".removed" in skills("remove", "neat")
    assert "there: 0 recordings; trained" in (rest := skills())
    assert "neat" not in rest
