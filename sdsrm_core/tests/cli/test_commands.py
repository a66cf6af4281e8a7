import json
import subprocess
import sys
import time

import numpy as np
import pytest

from sdsrm_core import Skill, load_demos
from sdsrm_core.cli import console

GOAL = "0.45 -2e-1 .3 -1 0 0 -0.0"


@pytest.mark.parametrize("command", ["", "demo", "train", "inspect", "rollout", "simulate"])
def test_help(sdsrm, capsys, command):
    with pytest.raises(SystemExit) as end:
        sdsrm(*command.split(), "--help")
    assert end.value.code == 0
    assert capsys.readouterr().out.startswith(f"usage: sdsrm {command}")


def test_the_module_runs_as_a_program():
    command = [sys.executable, "-I", "-m", "sdsrm_core", "--version"]
    assert subprocess.check_output(command, text=True).startswith("sdsrm 0.")


def test_train_passes_on_its_options(sdsrm, write_reach, tmp_path):
    rows = np.loadtxt(write_reach(tmp_path / "a.csv"), delimiter=",", skiprows=1)
    np.save(tmp_path / "a.npy", np.hstack([100 * rows[:, 1:4], np.roll(rows[:, 4:], 1, axis=1)]))
    options = "--rate 50 --position-unit cm --quaternion-order wxyz --method gmr"
    output = tmp_path / "a.skill"
    outcome = sdsrm(
        "train", tmp_path / "a.npy", "-o", output, *options.split(), "--stiffness=constant"
    )
    assert outcome.status == 0
    assert "a.npy: read the unnamed quaternion columns as wxyz" in outcome.out
    skill = Skill.load(output)
    assert (skill.method, skill.stiffness) == ("gmr", "constant")
    assert skill.goal.position == pytest.approx([0.5, 0.1, 0.3], abs=1e-3)
    assert abs(skill.goal.quaternion[0]) == pytest.approx(1.0)
    assert skill.duration == pytest.approx(2.0, abs=0.2)


def test_a_warning_is_one_plain_line_and_inspect_repeats_it(sdsrm, write_reach, tmp_path):
    files = [write_reach(tmp_path / f"{name}.csv") for name in "ab"]
    files.append(write_reach(tmp_path / "stray.csv", end=(0.3, 0.3, 0.6)))
    trained = sdsrm("train", *files, "-o", tmp_path / "a.skill")
    assert trained.status == 0
    assert trained.messages
    shown = sdsrm("inspect", tmp_path / "a.skill").out
    for message in trained.messages:
        assert message.startswith(f"warning: {files[2]}")
        assert message.removeprefix("warning: ") in shown


def test_inspect_shows_how_a_recording_would_be_read(sdsrm, write_reach, tmp_path):
    path = write_reach(tmp_path / "a.csv")
    flags = ["--base-frame", "fer_link0", "--base-transform", "-1e-1", "0", "0", "0", "0", "0", "1"]
    text = sdsrm("inspect", path, *flags).out
    assert all(part in text for part in ("'qw'", "101 samples", "time from 't'", "fer_link0"))
    (demo,) = json.loads(sdsrm("inspect", path, "--json", *flags).out)["demonstrations"]
    assert demo["end"] == pytest.approx([0.4, 0.1, 0.3, 1, 0, 0, 0])
    path.write_text(path.read_text().replace("qx,qy,qz,qw", "q0,q1,q2,q3"))
    assert f"sdsrm train {path} --quaternion-order xyzw" in sdsrm("inspect", path).out


def test_inspect_shows_the_fit_and_the_cleaning(sdsrm, skill):
    summary, text = json.loads(sdsrm("inspect", skill, "--json").out), sdsrm("inspect", skill).out
    assert summary["goal"]["position"] == pytest.approx([0.5, 0.1, 0.3], abs=1e-3)
    assert len(summary["demonstrations"]) == 2
    for demo in summary["demonstrations"]:
        assert f"{1e3 * demo['position_error']:.1f} mm" in text
        assert demo["notes"]
        assert all(line in text for line in [demo["source"], *demo["notes"]])


def test_rollout_writes_a_recording_at_1_khz(sdsrm, skill, read_table, tmp_path):
    assert sdsrm("rollout", skill, "-o", tmp_path / "a.csv").status == 0
    table, trained = read_table(tmp_path / "a.csv"), Skill.load(skill)
    assert table("t") == pytest.approx(0.001 * np.arange(len(table("t"))))
    assert table("x y z")[0] == pytest.approx(trained.demonstrations[0].positions[0])
    assert table("x y z")[-1] == pytest.approx(trained.goal.position)
    assert table("progress")[[0, -1]].tolist() == [0, 1]
    assert table("linear_stiffness_xx angular_stiffness_zz")[-1] == pytest.approx([1000, 150])
    assert load_demos(tmp_path / "a.csv")[0].positions == pytest.approx(table("x y z"))


@pytest.mark.parametrize(
    "goal",
    [
        ["--goal", *GOAL.split()],
        ["--goal", GOAL],
        [f"--goal={GOAL}"],
        ["--goal", ",".join(GOAL.split())],
    ],
)
def test_a_pose_with_negative_numbers_in_each_form(sdsrm, skill, read_table, tmp_path, goal):
    start = "-0.1 -0.4 0.4 1 0 0 0"
    assert sdsrm("rollout", "--start", start, *goal, skill, "-o", tmp_path / "a.csv").status == 0
    ends = read_table(tmp_path / "a.csv")("x y z")[[0, -1]]
    assert ends.ravel() == pytest.approx([-0.1, -0.4, 0.4, 0.45, -0.2, 0.3])


@pytest.fixture
def rolled(sdsrm, skill, read_table, tmp_path):
    def roll(*options):
        assert sdsrm("rollout", skill, "-o", tmp_path / "a.csv", *options).status == 0
        return read_table(tmp_path / "a.csv")("x y z")

    return roll


@pytest.mark.parametrize("seconds", [0.4, 3.0], ids=["on the way", "after arrival"])
def test_the_goal_switches_at_its_time(rolled, seconds):
    plain, switched = rolled(), rolled("--goal", GOAL, "--switch-at", seconds)
    plain = np.pad(plain, ((0, 4000), (0, 0)), "edge")[: len(switched)]
    parted = np.flatnonzero(np.abs(switched[: len(plain)] - plain).max(axis=1) > 0)[0]
    assert parted == pytest.approx(1000 * seconds, abs=5)
    assert switched[-1] == pytest.approx([0.45, -0.2, 0.3])


def test_speed_and_rotate_approach_change_the_motion(rolled):
    assert len(rolled("--speed", 0.5)) > 1.6 * len(rolled())
    quarter_turn = ["--goal", "0.5 0.1 0.3 0.7071 0.7071 0 0"]
    assert np.diff(rolled(*quarter_turn)[[-200, -1], 0]) > 0
    assert np.diff(rolled(*quarter_turn, "--rotate-approach")[[-200, -1], 0]) < 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required"),
        ("fly", "invalid choice"),
        ("demo juggling", "stacking"),
        ("demo --out a.csv", "a.csv"),
        ("train missing.csv -o a.skill", "missing.csv"),
        ("train a.csv", "--output"),
        ("train a.csv -o a.csv", "overwritten"),
        ("train -o a.csv b.csv", "overwritten"),
        ("train a.csv -o nowhere/a.skill", "does not exist"),
        ("train a.csv -o .", "folder"),
        ("train a.csv -o a.skill --rate 0", "--rate"),
        ("inspect missing.csv", "missing.csv"),
        ("inspect a.csv --report a.html", "needs a skill"),
        ("train a.csv -o a.skill --fixed-orientation 1 0 0", "four numbers"),
        ("inspect SKILL --report SKILL", "overwritten"),
        ("rollout missing.skill -o c.csv", "missing.skill"),
        ("rollout SKILL -o c.csv --start 0.4 0 0.4", "3 numbers"),
        ("rollout SKILL -o c.csv --start home", "x y z qx qy qz qw"),
        ("rollout SKILL -o c.csv --goal 0.4 0 0.4 0 0 0 0", "not a rotation"),
        ("rollout SKILL -o c.csv --goal nan 0 0.4 0 0 0 1", "not finite"),
        ("rollout SKILL -o c.csv --goal 4 0 0 0 0 0 1 --switch-at 1", "out of reach"),
        ("rollout SKILL -o c.csv --switch-at 1", "--goal"),
        ("rollout SKILL -o c.csv --rotate-approach", "--goal"),
        ("rollout SKILL -o c.csv --speed -1", "--speed"),
        ("rollout SKILL -o c.csv --speed 1e-5", "would last"),
        ("simulate SKILL --friction nan", "--friction"),
        ("simulate SKILL --friction 100", "friction"),
        ("simulate SKILL --video a.txt", ".mp4"),
    ],
)
def test_a_mistake_exits_2_with_one_message_and_changes_nothing(
    sdsrm, skill, write_reach, tmp_path, monkeypatch, line, message
):
    monkeypatch.chdir(tmp_path)
    before = {name: write_reach(tmp_path / name).read_bytes() for name in ("a.csv", "b.csv")}
    status, _, messages = sdsrm(*(skill if word == "SKILL" else word for word in line.split()))
    assert status == 2
    assert len(messages) == 1
    assert message in messages[0]
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("module", "extra", "line"),
    [
        ("mujoco", "sim", "simulate"),
        ("matplotlib", "report", "inspect --report a.html"),
        ("imageio_ffmpeg", "video", "simulate --video a.mp4"),
    ],
)
def test_a_missing_extra_is_named(sdsrm, skill, monkeypatch, tmp_path, module, extra, line):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, module, None)
    status, _, messages = sdsrm(*line.split(), skill)
    assert status == 2
    assert f"'{extra}' extra" in messages[0]


def test_control_characters_in_a_name_do_not_reach_the_terminal(sdsrm):
    assert "a\\x1b[2J.skill" in sdsrm("inspect", "a\x1b[2J.skill").messages[0]


def test_long_work_shows_its_progress(monkeypatch, capsys):
    monkeypatch.setattr(console, "_LOG_INTERVAL", 0.01)
    shown, patience = "", time.monotonic() + 60
    with console.Console() as terminal:
        terminal.progress("Training", 0.5)
        while "Training... 50%" not in shown:
            assert time.monotonic() < patience
            time.sleep(0.01)
            shown += capsys.readouterr().err


def test_inspect_shows_the_work_that_train_was_told_of(sdsrm, write_reach, tmp_path):
    path, skill = write_reach(tmp_path / "a.csv"), tmp_path / "a.skill"
    assert (
        sdsrm("train", path, "-o", skill, "--approach", "0.15", "--departure", "0.07").status == 0
    )
    summary = json.loads(sdsrm("inspect", skill, "--json").out)
    assert np.ptp(summary["work"], axis=1) == pytest.approx([0.07, 0.15], abs=0.01)
    assert "0 to 7 and " in sdsrm("inspect", skill).out


def test_training_again_keeps_the_settings_until_they_are_reset(sdsrm, write_reach, tmp_path):
    files = [write_reach(tmp_path / f"{x}.csv", start=(x, -0.1, 0.4)) for x in (0.38, 0.4, 0.42)]
    output = tmp_path / "a.skill"
    soft = "--method gmr --min-linear-stiffness 80 --max-linear-stiffness 200"
    assert "Kept" not in sdsrm("train", *files, "-o", output, *soft.split()).out
    again = sdsrm("train", *files[:2], "-o", output, "--min-linear-stiffness", "50")
    assert "Kept from the last training: method gmr, max_linear_stiffness 200." in again.out
    assert "variable, 50 to 200 N/m" in sdsrm("inspect", output).out
    assert sdsrm("train", *files, "-o", output, "--max-linear-stiffness", "40").status == 2
    assert Skill.load(output).max_linear_stiffness == 200.0
    assert "Kept" not in sdsrm("train", *files, "-o", output, "--reset").out
    assert (Skill.load(output).method, Skill.load(output).max_linear_stiffness) == ("blend", 1000)


def test_a_scaled_rollout_is_a_recording_with_that_stiffness(sdsrm, skill, tmp_path):
    table, output = tmp_path / "soft.csv", tmp_path / "soft.skill"
    assert sdsrm("rollout", skill, "-o", table, "--stiffness-scale", "2").status == 2
    assert sdsrm("rollout", skill, "-o", table, "--stiffness-scale", "0.5").status == 0
    assert "left out" in sdsrm("train", table, "-o", output).messages[0]
    assert not sdsrm("train", table, "-o", output, "--stiffness", "recorded").messages
    soft = Skill.load(output)
    assert [soft.max_linear_stiffness, soft.max_angular_stiffness] == pytest.approx([500, 75], 0.01)
    assert sdsrm("inspect", output, "--report", tmp_path / "a.html").status == 0
    assert "wire frames" in (tmp_path / "a.html").read_text()
