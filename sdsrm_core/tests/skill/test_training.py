import dataclasses

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from sdsrm_core import Demonstration, Pose, SdsrmError, SdsrmWarning, train
from sdsrm_core.control import ControlParameters
from sdsrm_core.skill.comparison import path_distance

DT = 0.01


def both_ways(path, reference):
    return max(path_distance(path, reference), path_distance(reference, path))


def laps(count, radius):
    def position(way):
        angle = 2 * np.pi * count * way
        wobble = 0.3 * np.sin(2 * angle) * np.cos(angle / count)
        return 0.4 + radius * np.hstack([np.cos(angle), np.sin(angle), wobble])

    return position


def test_path_distance_is_to_the_line_between_the_points():
    line = np.array([[0.0, 0, 0], [0, 0, 0], [1, 0, 0], [1, 1, 0]])
    assert path_distance(np.array([[0.4, 0.1, 0], [1.3, 0.6, 0]]), line) == pytest.approx(0.2)


@pytest.mark.parametrize(("method", "bound"), [("blend", 5e-4), ("gmr", 0.01)])
def test_each_demonstration_is_replayed(reach_skills, reaches, play, method, bound):
    skill = reach_skills[method]
    for demo, (distance, angle) in zip(reaches, skill.replay_errors(), strict=True):
        run = play(skill.start(demo.pose(0)), dt=DT)
        assert both_ways(run.positions, demo.positions) < bound
        assert distance < bound and angle < 4 * bound


@pytest.mark.parametrize(
    ("count", "duration", "bound"), [(1, 5.0, 0.002), (9, 40.0, 0.004)], ids=["loop", "scribble"]
)
def test_laps_are_all_replayed(record, play, count, duration, bound):
    demo = record(laps(count, 0.1), duration=duration)
    run = play(train([demo]).start(demo.pose(0)), dt=DT)
    assert both_ways(run.positions, demo.positions) < bound
    length = np.linalg.norm(np.diff(demo.positions, axis=0), axis=1).sum()
    assert np.linalg.norm(run.velocities, axis=1).sum() * DT == pytest.approx(length, rel=0.01)


@pytest.mark.parametrize("method", ["blend", "gmr"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_turn_of_270_degrees_is_not_cut_short(record, play, method, sign):
    demo = record(lambda way: 0.4 + 0 * way * [1, 1, 1], lambda way: way * [0, 0, 1.5 * np.pi], 5.0)
    start = Pose(demo.positions[0], sign * demo.quaternions[0])
    run = play(train([demo], method).start(start), dt=DT)
    assert np.degrees(run.angular_velocities[:, 2].sum() * DT) == pytest.approx(270, abs=0.1)


@pytest.mark.parametrize(("start", "turned"), [(-40, 310), (-80, -10), (270, 0), (230, 40)])
def test_a_long_turn_from_another_start_stays_within_the_wrist(record, play, start, turned):
    demo = record(lambda way: 0.4 + 0 * way * [1, 1, 1], lambda way: way * [0, 0, 1.5 * np.pi], 5.0)
    turn = Rotation.from_euler("z", start, degrees=True) * Rotation.from_quat([1, 0, 0, 0])
    run = play(train([demo]).start(Pose(demo.positions[0], turn.as_quat())), dt=DT)
    assert np.degrees(run.angular_velocities[:, 2].sum() * DT) == pytest.approx(turned, abs=0.5)


def test_gmr_takes_more_gaussians_for_laps_and_reports_those_that_it_still_leaves_out(record):
    assert train([record(laps(9, 0.1), duration=20.0)], "gmr").replay_errors()[0][0] < 0.005
    demo = record(laps(50, 0.1), duration=80.0, source="laps.csv")
    with pytest.warns(SdsrmWarning, match="laps.csv: is replayed badly"):
        skill = train([demo], "gmr")
    assert skill.replay_errors()[0][0] > 0.02 and len(skill.warnings) == 1


@pytest.mark.filterwarnings("ignore:The demonstrations take different ways")
def test_a_tenth_of_a_millimetre_does_not_choose_the_path(record):
    def arc(side):
        lift = np.array([0, 0, 0.1 + 0.05 * side])
        start = np.array([0.3, 1e-4 * side, 0.3])
        return record(lambda way: start + way * [0.3, 0, 0] + np.sin(np.pi * way) * lift)

    demos = [arc(-1), arc(1)]
    low, high = (train(demos).start(demo.pose(0)).planned_path()[:, 2].max() for demo in demos)
    assert high - low < 0.005


def test_the_goal_is_the_mean_end_whatever_the_signs(reaches):
    shifts = [[0.01, 0, 0], [0, 0.02, 0], [-0.01, 0.01, 0]]
    demos = [
        Demonstration(demo.times, demo.positions + shift, sign * demo.quaternions)
        for demo, shift, sign in zip(reaches, shifts, [1, -1, 1], strict=True)
    ]
    goal = train(demos).goal
    assert_allclose(goal.position, [0.5, 0.21, 0.2], atol=1e-12)
    assert goal.angle_to(reaches[0].pose(-1)) < 1e-9


def test_stiffness_is_low_along_the_direction_in_which_the_demonstrations_differ(record, play):
    across, axis = np.array([0, 0.6, 0.8]), np.array([0.8, 0.6, 0])
    demos = [
        record(
            lambda way, side=side: 0.3 + way * [0.4, 0, 0] + 0.03 * side * (1 - way) * across,
            lambda way, side=side: 0.2 * side * (1 - way) * axis,
        )
        for side in (-1, 1)
    ]
    run = play(train(demos).start(demos[0].pose(0)), dt=DT)
    for matrix, direction, deviation, maximum in [
        (run.linear_stiffness[0], across, 0.03, 1000),
        (run.angular_stiffness[0], axis, 0.1, 150),
    ]:
        lack = maximum - 1 / (deviation**2 + 1 / maximum)
        expected = maximum * np.eye(3) - lack * np.outer(direction, direction)
        assert_allclose(matrix, expected, atol=0.01 * maximum)


def test_different_timing_alone_does_not_soften(record, play):
    demos = [
        record(lambda way, pace=pace: 0.2 + np.abs(way) ** pace * [0.5, 0, 0], duration=4.0)
        for pace in (0.6, 1.0, 1.8)
    ]
    run = play(train(demos).start(demos[0].pose(0)), dt=DT)
    assert np.linalg.eigvalsh(run.linear_stiffness).min() > 900


@pytest.mark.parametrize(("count", "stiffness"), [(1, "variable"), (3, "constant")])
def test_constant_stiffness_is_the_maximum(reaches, play, count, stiffness):
    skill = train(reaches[:count], stiffness=stiffness, max_linear_stiffness=400)
    run = play(skill.start(reaches[0].pose(0)), dt=DT)
    assert (run.linear_stiffness == 400 * np.eye(3)).all()
    assert (run.angular_stiffness == 150 * np.eye(3)).all()


def test_bad_input_is_named(record, reaches):
    demo = dataclasses.replace(reaches[0], source="a.csv")
    full_turn = record(lambda way: way * [0.1, 0, 0], lambda way: way * [0, 0, 2 * np.pi])
    for call, cause in [
        (lambda: train([]), "one or more"),
        (lambda: train(["a.csv"]), "load_demos"),
        (lambda: train([demo], method="dmp"), "blend, gmr"),
        (lambda: train([demo], stiffness="soft"), "variable, constant"),
        (lambda: train([demo], max_linear_stiffness=0), "above zero"),
        (lambda: train([dataclasses.replace(demo, times=demo.times * 1e9)]), "a.csv: lasts"),
        (lambda: train([dataclasses.replace(demo, times=demo.times * 0)]), "a.csv: lasts 0"),
        (lambda: train([record(lambda way: 0 * way + [1, 1, 1])]), "never moves"),
        (lambda: train([full_turn]), "two skills"),
        (lambda: Demonstration([0.0], [[0, 0, 0]], [[0, 0, 0, 1]]), "one sample"),
        (lambda: dataclasses.replace(demo, positions=demo.positions[1:]), "shape"),
    ]:
        with pytest.raises(SdsrmError, match=cause):
            call()


@pytest.mark.parametrize("task", ["bottle2shelf", "obstaclerotate", "openbox", "pouring"])
def test_real_recordings_are_replayed(shared_data, play, task):
    tables = np.load(shared_data / "robotasks" / f"{task}.npy")[:3]
    times = np.arange(tables.shape[1]) / 100
    demos = [Demonstration(times, rows[:, :3] / 100, rows[:, [4, 5, 6, 3]]) for rows in tables]
    skill = train(demos)
    run = play(skill.start(demos[0].pose(0)), dt=DT)
    assert not skill.warnings
    assert both_ways(run.positions, demos[0].positions) < 0.004


@pytest.mark.parametrize("name", ["max_linear_stiffness", "max_angular_stiffness"])
def test_a_skill_too_stiff_for_the_controller_is_reported(reaches, name):
    most = getattr(ControlParameters(), name)
    assert not train(reaches[:1], **{name: most}).warnings
    with pytest.warns(SdsrmWarning, match=f"controller drops commands above its parameter {name}"):
        skill = train(reaches[:1], **{name: 1.01 * most})
    with pytest.raises(SdsrmError, match=f"{name}, {most:g}"):
        skill.check_stiffness()
    skill.check_stiffness(**{name: 1.01 * most})
