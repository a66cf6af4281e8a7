import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdsrm_core import Pose, train

DT = 0.01


def whole_path(skill, goal=None, **options):
    return skill.start(skill.demonstrations[0].pose(0), goal, **options).planned_path(1000)


@pytest.mark.parametrize("left", [0.033, 0.15, 0.35, 0.6])
def test_a_restart_runs_only_what_was_left(insertion, geometry, play, left):
    path = whole_path(insertion)
    way = geometry.travelled(path)
    stopped = geometry.pose(path[np.searchsorted(way, way[-1] - left)])
    run = play(insertion.start(geometry.moved(stopped, [0.003, 0, 0], [0, 0.02, 0])), dt=DT)
    assert geometry.length(run.positions) == pytest.approx(left, abs=0.012)
    assert geometry.furthest(run.positions, path) < 0.012
    assert run.end.distance_to(insertion.goal) == 0


def test_a_resumed_run_goes_on_with_the_progress_and_stiffness_of_that_place(reach_skills, play):
    skill = reach_skills["blend"]
    first = skill.start(skill.demonstrations[1].pose(0))
    play(first, 1.0, DT)
    first.stop()
    stopped = play(first, dt=DT).setpoints[-1]
    second = skill.start(stopped.pose)
    assert (first.start_progress, second.start_progress) == (
        0.0,
        pytest.approx(stopped.progress, abs=0.01),
    )
    run = play(second, dt=DT)
    assert run.progress[0] == pytest.approx(stopped.progress, abs=0.01) and run.progress[-1] == 1
    assert_allclose(run.linear_stiffness[0], stopped.linear_stiffness, atol=30)


def test_a_second_run_from_the_goal_stays_on_the_table(slide, geometry, play):
    run = play(slide.start(geometry.moved(slide.goal, [-0.003, 0.002, 0])), dt=DT)
    assert run.positions[:, 2].min() > 0.0499
    assert geometry.length(run.positions) < 0.004 and len(run.positions) * DT < 0.6


def test_a_start_at_the_goal_is_done_in_one_step(slide):
    motion = slide.start(slide.goal)
    assert motion.step(0.001).pose.distance_to(slide.goal) == 0
    assert (motion.done, motion.start_progress, motion.duration) == (True, 1.0, 0.0)


def test_a_goal_that_the_path_passes_on_its_way_is_still_the_end(through, geometry):
    skill = train([through([0.3, 0, 0.3], [0.6, 0, 0.3], [0.5, 0, 0.3])])
    assert geometry.length(skill.start(skill.goal).planned_path()) < 1e-6


def test_a_skill_of_two_centimetres_is_not_run_twice(through):
    skill = train([through([0.4, 0, 0.22], [0.4, 0, 0.2])])
    assert skill.start(skill.goal).duration < 0.5


@pytest.mark.parametrize(
    ("shift", "turn", "resumes"),
    [(0.025, 0.15, True), (0.04, 0.0, False), (0.0, 0.22, False)],
    ids=["near", "too far", "turned too much"],
)
def test_only_a_start_near_what_was_shown_resumes(through, geometry, shift, turn, resumes):
    skill = train([through([0.4, -0.2, 0.3], [0.4, 0.2, 0.3])])
    start = geometry.moved(Pose([0.4, 0, 0.3], [-1, 0, 0, 0]), [shift, 0, 0], [0, 0, turn])
    assert skill.start(start).start_progress == pytest.approx(0.5 * resumes, abs=0.01)


def test_a_start_beside_the_shown_one_does_not_resume(through, geometry):
    skill = train([through([0.4, -0.2, 0.3], [0.4, 0.2, 0.3])])
    start = geometry.moved(skill.demonstrations[0].pose(0), [0.025, 0.03, 0])
    assert skill.start(start).start_progress == 0


def test_without_resume_the_whole_path_is_run(insertion, geometry):
    motion = insertion.start(geometry.pose(whole_path(insertion)[500]), resume=False)
    assert motion.start_progress == 0 and motion.duration > 0.9 * insertion.duration


@pytest.mark.parametrize(("radius", "gap"), [(0.08, 0.0), (0.08, 0.02), (0.012, 0.0)])
def test_rounds_are_run_whole_from_the_goal_and_resumed_in_the_first(record, geometry, radius, gap):
    def rounds(way):
        angle = 6 * np.pi * way
        return 0.4 + np.hstack([radius * np.sin(angle), radius * np.cos(angle), gap * way])

    skill = train([record(rounds, duration=8.0)])
    path = whole_path(skill)
    length = geometry.length(path)
    assert geometry.length(skill.start(skill.goal).planned_path(1000)) > 0.99 * length
    in_last_round = geometry.pose(path[np.searchsorted(geometry.travelled(path), 5 / 6 * length)])
    resumed = skill.start(in_last_round).planned_path(1000)
    assert geometry.length(resumed) == pytest.approx(5 / 6 * length, rel=0.02)


@pytest.mark.parametrize("aside", [-0.001, 0.001])
def test_a_restart_just_short_of_a_press_still_presses(through, aside):
    pressed = [0.4, 0, 0.1]
    skill = train([through([0.4, -0.01, 0.3], pressed, pressed, [0.4, 0.01, 0.3])])
    motion = skill.start(Pose([0.4, aside, 0.104], [1, 0, 0, 0]))
    assert 0.25 < motion.start_progress < 0.4
    assert motion.planned_path()[:, 2].min() < 0.101


@pytest.mark.parametrize("rotate", [False, True])
@pytest.mark.parametrize("sample", [250, 500, 850])
def test_a_run_to_another_goal_is_resumed_too(insertion, geometry, rotate, sample):
    goal = geometry.moved(insertion.goal, [0.12, 0.08, 0.05], [0, 0, 0.5])
    path = whole_path(insertion, goal, rotate_approach=rotate)[sample:]
    resumed = insertion.start(geometry.pose(path[0]), goal, rotate_approach=rotate)
    assert geometry.length(resumed.planned_path(1000)) < geometry.length(path) + 0.03


@pytest.mark.parametrize("shift", [[0, 0, -0.02], [0.005, 0.06, 0]], ids=["deeper", "beside"])
def test_a_lowered_goal_does_not_take_the_lift_from_a_new_start(insertion, geometry, shift):
    start = geometry.moved(insertion.demonstrations[0].pose(0), shift)
    motion = insertion.start(start, geometry.moved(insertion.goal, [0, 0, -0.12]))
    assert motion.start_progress == 0
    assert geometry.leading(motion.planned_path(1000), 0.05)[-1, 2] > 0.048


@pytest.mark.parametrize("shift", [[0.12, 0, 0], [0, -0.1, -0.08]])
def test_a_run_whose_start_moved_with_its_goal_is_resumed(insertion, geometry, shift):
    start, goal = (
        geometry.moved(pose, shift)
        for pose in (insertion.demonstrations[0].pose(0), insertion.goal)
    )
    stopped = geometry.pose(insertion.start(start, goal).planned_path(1001)[550])
    assert insertion.start(stopped, goal).start_progress == pytest.approx(0.55, abs=0.03)


def test_a_restart_for_another_goal_resumes_only_with_room_for_the_approach(insertion, geometry):
    path, goal = whole_path(insertion), geometry.moved(insertion.goal, [0.15, 0, 0])
    assert insertion.start(geometry.pose(path[500]), goal).start_progress > 0.3
    assert insertion.start(geometry.pose(path[900]), goal).start_progress == 0


def test_restarts_of_real_skills_travel_what_was_left(real_skill, geometry):
    for demo in real_skill.demonstrations:
        path = real_skill.start(demo.pose(0)).planned_path(1000)
        way = geometry.travelled(path)
        for sample in np.searchsorted(way, np.linspace(0.2, 1.0, 5) * way[-1]):
            resumed = real_skill.start(geometry.pose(path[sample])).planned_path(1000)
            assert geometry.length(resumed) < way[-1] - way[sample] + 0.03
