"""One run of the demo, on the arm with the more friction, judged by the files that it writes."""

import math
import re

import numpy as np
import pytest

from sdsrm_core import Pose, Skill, load_demos
from sdsrm_core.cli import demo as demo_command
from sdsrm_core.sim.figures import Figure
from sdsrm_core.sim.performance import Simulation, planned
from sdsrm_core.sim.tasks import drilling
from sdsrm_core.sim.tasks.lesson import Lesson, TaskResult
from sdsrm_core.sim.tasks.plate import DRILLING
from sdsrm_core.sim.tasks.rack import OTHER_SLOT, ROTATED_SLOT, TAUGHT_SLOT
from sdsrm_core.sim.tasks.stacking import Case, stack
from sdsrm_core.sim.tasks.task import Rig

MEASURED = " ".join(f"measured_{name}" for name in ["x", "y", "z", "qx", "qy", "qz", "qw"])


def as_pose(row):
    return Pose(row[:3], row[3:])


def peak_speed(positions):
    return np.linalg.norm(np.diff(positions[:, :3], axis=0), axis=1).max() / 0.001


def test_every_figure_is_met_and_nothing_is_struck(demo):
    _, status, printed = demo
    assert status == 0, printed
    assert re.findall(r"Strikes +(\d+)", printed) == ["0"] * 8
    assert re.findall(r"Reflexes +(\d+)", printed) == ["0"] * 8


def test_the_report_has_every_task_and_needs_no_network(demo):
    folder, _, printed = demo
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert page.count("<img ") == 12
    assert page.count('class="player"') == 3
    assert not re.search(r'(src|href)="(?!data:|#)|https?://', page)
    assert f"<td>{re.search(r'Moved by the drill +(.*? cm)', printed)[1]}</td>" in page


def test_the_report_says_which_goal_it_means_and_gives_poses_in_words(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "From the learned goal, position" in page
    assert "From where the teacher aimed, position" in page
    assert re.search(r"x 47\d, y 18\d, z 15\d mm, pointing along \+y", page)
    assert page.index("within their limits") < page.index("<section")


@pytest.mark.parametrize("task", ["pick-and-place", "stacking", "drilling"])
def test_three_different_recordings_are_kept(folder, task):
    demos = load_demos(folder / task / "recordings")
    assert len({demo.duration for demo in demos}) == 3
    assert demos[0].pose(0).distance_to(demos[1].pose(0)) > 0.05


@pytest.mark.parametrize(
    ("run", "slot"),
    [("taught_slot", TAUGHT_SLOT), ("other_slot", OTHER_SLOT), ("rotated_rack", ROTATED_SLOT)],
)
def test_the_bottle_arrives(folder, read_table, run, slot):
    end = as_pose(read_table(folder / "stacking" / f"{run}.csv")(MEASURED)[-1])
    assert end.distance_to(slot) < 0.002
    assert math.degrees(end.angle_to(slot)) < 0.5


def test_the_other_slot_is_chosen_in_mid_motion(folder, read_table):
    taught, other = (read_table(folder / "stacking" / f"{n}_slot.csv") for n in ("taught", "other"))
    parted = np.flatnonzero(taught("x")[:5000] != other("x")[:5000])[0]
    assert 0.1 < other("progress")[parted] < 0.9


def test_a_rack_that_was_turned_unannounced_is_struck(folder):
    skill = Skill.load(folder / "stacking" / "stacking.skill")
    run, figures = stack(Case("Unannounced", ROTATED_SLOT, ROTATED_SLOT), skill)
    assert ("bottle", "rack") in run.strikes
    assert "Strikes" in [figure.name for figure in figures if not figure.met]


def test_the_arm_is_soft_in_transit(folder):
    skill = Skill.load(folder / "drilling" / "drilling.skill")
    arm = DRILLING.arm_at(drilling.START, Rig(arm="fr3"))
    simulation = Simulation("Nudged", arm, planned(skill, arm))
    simulation.advance(0.8)
    arm.push([12.0, 0, 0, 0, 0, 0])
    simulation.advance(1.0)
    # At the goal's 1000 N/m, this push would move it 12 mm at most.
    assert simulation.log().position_errors.max() > 0.025


def test_held_it_waits_and_then_finishes_without_a_lunge(folder, read_table):
    free, held = (
        read_table(folder / "drilling" / f"{n}.csv") for n in ("undisturbed", "held_and_drilled")
    )
    progress = held("progress")
    assert 0.1 < progress[3500] < 0.9
    assert progress[3500] - progress[2500] < 0.01
    assert progress[-1] == 1.0
    assert peak_speed(held(MEASURED)[3500:]) < 1.2 * peak_speed(free(MEASURED))


def test_drilled_it_yields_no_more_than_in_the_paper_and_comes_back(folder, read_table):
    table = read_table(folder / "drilling" / "held_and_drilled.csv")
    goal = Skill.load(folder / "drilling" / "drilling.skill").goal
    poses = [as_pose(row) for row in table(MEASURED)[table("progress") == 1.0]]
    assert 0.02 < max(pose.distance_to(goal) for pose in poses) <= 0.031
    assert 0.5 < math.degrees(max(pose.angle_to(goal) for pose in poses)) <= 1.8
    assert poses[-1].distance_to(goal) < 0.005
    assert math.degrees(poses[-1].angle_to(goal)) < 1.0


def test_a_missed_figure_fails_the_demo(folder, sdsrm, monkeypatch, tmp_path):
    lesson = Lesson((), (), Skill.load(folder / "drilling" / "drilling.skill"))
    missed = TaskResult("drilling", "", lesson, (), (Figure("Run", "Moved", 4.0, "cm", 3.1),))
    monkeypatch.setitem(demo_command._TASKS, "drilling", lambda **options: missed)
    monkeypatch.setattr(demo_command, "write_demo_report", lambda path, results: None)
    status, out, _ = sdsrm("demo", "drilling", "--out", tmp_path)
    assert status == 1
    assert "MISSED" in out
