import json

import numpy as np
import pytest
from pick_and_place import HELD, PICK, PLACE, show

from sdsrm_core import Job, Skill
from sdsrm_core.demos.recording import RecordingWriter


@pytest.fixture
def takes(tmp_path):
    (folder := tmp_path / "takes").mkdir()
    for seed in range(2):
        demo = show(seed=seed)
        with RecordingWriter(folder / f"{seed}.csv", "base", "tool", gripper=True) as writer:
            for index, (time, width) in enumerate(zip(demo.times, demo.gripper_width, strict=True)):
                writer.append(time, demo.pose(index), width)
    return folder


@pytest.fixture
def job_file(sdsrm, takes, tmp_path):
    trained = sdsrm("train", "--job", takes, "--mass", 0.4, "-o", tmp_path / "stack.job.yaml")
    assert (trained.status, trained.messages) == (0, [])
    assert "close on 64 mm with 30 N; payload 0.4 kg" in trained.out
    return tmp_path / "stack.job.yaml"


def test_training_again_keeps_the_edits(sdsrm, takes, job_file):
    job_file.write_text(job_file.read_text().replace("force: 30.0", "force: 55"))
    assert sdsrm("train", "--job", takes, "-o", job_file).status == 0
    grasp = Job.load(job_file).steps[1]
    assert (grasp.force, grasp.mass) == (55, 0.4)
    job_file.write_text(slip := job_file.read_text().replace("force", "froce"))
    assert "Mend that file" in sdsrm("train", "--job", takes, "-o", job_file).messages[-1]
    assert job_file.read_text() == slip


def test_without_the_flag_the_same_recordings_give_one_skill(sdsrm, takes, tmp_path):
    assert sdsrm("train", takes, "-o", tmp_path / "all.skill").status == 0
    assert Skill.load(tmp_path / "all.skill").duration > 8.0


def test_inspect(sdsrm, job_file):
    assert all(word in sdsrm("inspect", job_file).out for word in ("pick", "1.csv", "open to 80"))
    pick, grasp, *_ = json.loads(sdsrm("inspect", job_file, "--json").out)["steps"]
    assert pick["skill"]["goal"]["position"] == pytest.approx(PICK, abs=0.002)
    assert (grasp["kind"], grasp["width"]) == ("grasp", pytest.approx(HELD, abs=0.001))


def test_rollout_with_a_steps_goal(sdsrm, job_file, read_table):
    out, goal = job_file.with_name("run.csv"), (0.5, -2e-1, 0.25, 1, 0, 0, 0)
    assert sdsrm("rollout", job_file, "--step-goal", "pick", *goal, "-o", out).status == 0
    table = read_table(out)
    assert np.abs(table("x y z")[table("step") == 2] - goal[:3]).max() < 1e-6
    assert set(table("step")[table("hand_closed") == 1]) == {2, 3}
    assert sdsrm("rollout", job_file, "--from-step", "release", "-o", out).status == 0
    assert read_table(out)("x y z")[0] == pytest.approx(PLACE, abs=0.002)


@pytest.mark.parametrize(
    "words, reason",
    [
        ("rollout JOB --goal 0.4 0 0.3 1 0 0 0 -o OUT.csv", "--step-goal STEP POSE"),
        ("rollout JOB --step-goal pick -o OUT.csv", "has no pose"),
        ("rollout JOB --step-goal pik 0.4 0 0.3 1 0 0 0 -o OUT.csv", "pick, place, leave"),
        ("rollout SKILL --from-step pick -o OUT.csv", "is no job"),
        ("train --job TAKES -o OUT.skill", "no name for a job"),
        ("train TAKES -o OUT.job.yaml", "Add --job"),
        ("train --job TAKES --mass 500 -o OUT.job.yaml", "0 to 3 kg"),
    ],
)
def test_mistakes(sdsrm, takes, job_file, words, reason):
    places = {"JOB": job_file, "TAKES": takes, "SKILL": job_file.with_name("stack_1.skill")}
    out = str(job_file.with_name("out"))
    outcome = sdsrm(*(places.get(word, word.replace("OUT", out)) for word in words.split()))
    assert outcome.status == 2 and reason in outcome.messages[-1]
    assert not list(job_file.parent.glob("out*"))
