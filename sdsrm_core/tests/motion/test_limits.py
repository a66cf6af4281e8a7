import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from sdsrm_core import Limits, Pose, train
from sdsrm_core.skill.comparison import path_distance

DT = 0.001


def moved(pose, shift, turn):
    turned = Rotation.from_rotvec(turn) * Rotation.from_quat(pose.quaternion)
    return Pose(pose.position + shift, turned.as_quat())


def assert_within(run, limits):
    for velocities, speed, acceleration in [
        (run.velocities, limits.linear_speed, limits.linear_acceleration),
        (run.angular_velocities, limits.angular_speed, limits.angular_acceleration),
    ]:
        from_rest_to_rest = np.pad(velocities, [(1, 1), (0, 0)])
        assert np.linalg.norm(velocities, axis=1).max() <= 1.001 * speed
        changes = np.linalg.norm(np.diff(from_rest_to_rest, axis=0), axis=1)
        assert changes.max() <= 1.001 * acceleration * DT


@pytest.mark.parametrize("method", ["blend", "gmr"])
@pytest.mark.parametrize("speed", [1, 4])
@pytest.mark.parametrize("rotate", [False, True])
def test_two_switches_from_an_odd_start_keep_every_limit(reach_skills, play, method, speed, rotate):
    skill = reach_skills[method]
    odd = moved(skill.demonstrations[0].pose(0), [-0.2, 0.1, 0.25], [0.9, -0.6, 0.3])
    start = Pose(odd.position, -odd.quaternion)
    last = moved(skill.goal, [-0.1, -0.15, 0.2], [0.0, 0.5, -1.2])
    motion = skill.start(start, speed=speed)
    run = play(motion, 1.6 / speed**0.5, before=[motion.step(1e-9)])
    assert run.setpoints[0].pose.distance_to(start) < 1e-12
    assert run.setpoints[0].pose.angle_to(start) < 1e-12
    motion.set_goal(moved(skill.goal, [0.1, 0.1, 0.0], [0.0, 0.0, 1.0]), rotate)
    run = play(motion, 0.3, before=run)
    assert 0 < run.progress[-1] < 1
    motion.set_goal(last, rotate)
    run = play(motion, before=run)

    assert_within(run, Limits())
    assert run.end.distance_to(last) < 1e-9 and run.end.angle_to(last) < 1e-9
    for matrices, maximum in [(run.linear_stiffness, 1000), (run.angular_stiffness, 150)]:
        assert_allclose(matrices, matrices.swapaxes(1, 2), atol=1e-9)
        eigenvalues = np.linalg.eigvalsh(matrices)
        assert 0.199 * maximum < eigenvalues.min() and eigenvalues.max() <= maximum + 1e-9
        assert np.abs(np.diff(matrices, axis=0)).max() < 0.015 * maximum
        assert_allclose(matrices[-1], maximum * np.eye(3))
    quaternions = np.array([point.pose.quaternion for point in run.setpoints])
    assert np.abs(np.diff(quaternions, axis=0)).max() < 0.01
    twists = np.array([point.twist for point in run.setpoints[1:]])
    assert_allclose(twists, np.hstack([run.velocities, run.angular_velocities]), atol=0.005)


@pytest.mark.parametrize(
    ("speed", "limits"),
    [(0.5, Limits()), (20, Limits()), (1, Limits(0.15, 0.3, 0.3, 0.5))],
    ids=["slow", "fast", "narrow limits"],
)
def test_speed_and_limits_change_the_time_and_not_the_path(reach_skills, play, speed, limits):
    skill = reach_skills["blend"]
    demo = skill.demonstrations[0]
    run = play(skill.start(demo.pose(0), speed=speed, limits=limits))
    assert_within(run, limits)
    assert path_distance(run.positions, demo.positions) < 2e-4
    assert path_distance(demo.positions, run.positions) < 2e-4
    if speed < 1:
        assert len(run.positions) * DT == pytest.approx(demo.duration / speed, rel=0.08)
    if speed > 1:
        assert np.linalg.norm(run.velocities, axis=1).max() > 0.8


def test_a_sharp_corner_is_slowed_for_and_not_cut(record, play):
    demo = record(lambda way: 0.3 + np.hstack([0.4 * way, 0.4 * np.abs(way - 0.5), 0 * way]))
    skill = train([demo])
    run = play(skill.start(demo.pose(0), speed=6))
    assert_within(run, Limits())
    assert path_distance(skill.demonstrations[0].positions, run.positions) < 2e-4


def test_a_far_start_of_a_tiny_skill_is_approached_gently(record, play):
    skill = train([record(lambda way: 0.4 + way * [0.01, 0, 0], duration=0.5)])
    run = play(skill.start(Pose([0.4, -0.3, 0.4], [1, 0, 0, 0])))
    assert np.linalg.norm(run.velocities, axis=1).max() < 0.3


def test_a_far_new_goal_of_a_tiny_skill_is_approached_gently(record, play):
    skill = train([record(lambda way: 0.4 + way * [0.01, 0, 0], duration=4.0)])
    motion = skill.start(skill.demonstrations[0].pose(0), speed=0.5)
    motion.set_goal(moved(skill.goal, [0, -0.3, 0], [0, 0, 0]))
    assert np.linalg.norm(play(motion, dt=0.005).velocities, axis=1).max() < 0.18


def test_a_gap_added_to_a_path_at_its_limits_keeps_them(record, play):
    demo = record(lambda way: [0.4, -0.4, 0.3] + way * [0, 0.8, 0], lambda way: way * [0, 0, 1.6])
    skill = train([demo])
    limits = Limits(linear_speed=0.3, angular_speed=0.6)
    motion = skill.start(demo.pose(0), speed=10, limits=limits)
    run = play(motion, 1.0)
    motion.set_goal(moved(skill.goal, [0, 0.03, 0], [0, 0, 0.06]))
    assert_within(play(motion, before=run), limits)


def test_a_goal_that_changes_all_the_time_keeps_the_limits(reach_skills, play):
    skill, random = reach_skills["blend"], np.random.default_rng(0)
    motion, setpoints = skill.start(skill.demonstrations[1].pose(0), speed=4), []
    for _ in range(60):
        goal = moved(skill.goal, random.uniform(-0.2, 0.2, 3), random.uniform(-1.8, 1.8, 3))
        motion.request_goal(goal, rotate_approach=random.random() < 0.5, exact=True)
        setpoints += [motion.step(DT) for _ in range(random.integers(1, 60))]
    run = play(motion, before=setpoints)
    assert_within(run, Limits())
    assert run.end.distance_to(goal) < 1e-9


def test_stop_brakes_along_the_path(reach_skills, play):
    skill = reach_skills["blend"]
    motion = skill.start(skill.demonstrations[0].pose(0), speed=2)
    run = play(motion, 0.7)
    motion.stop()
    run = play(motion, before=run)
    assert_within(run, Limits())
    assert run.progress[-1] < 0.8 and not run.setpoints[-1].twist.any()
    assert path_distance(run.positions, skill.demonstrations[0].positions) < 2e-4


@pytest.mark.parametrize("dt", [0.02, 0.5, 1, np.float32(0.01)])
def test_long_steps_arrive_too(reach_skills, play, dt):
    skill = reach_skills["blend"]
    motion = skill.start(skill.demonstrations[0].pose(0))
    motion.set_goal(goal := moved(skill.goal, [0.1, 0, 0], [0, 0.4, 0]))
    assert play(motion, dt=dt).end.distance_to(goal) < 1e-9


@pytest.mark.parametrize("speed", [0.5, 1, 10])
def test_the_planned_duration_is_the_real_one(reach_skills, play, speed):
    skill = reach_skills["blend"]
    start = moved(skill.demonstrations[0].pose(0), [0.1, 0, 0.1], [0, 0.5, 0])
    motion = skill.start(start, speed=speed)
    run = play(motion, dt=0.005)
    assert np.argmax(run.progress == 1) * 0.005 == pytest.approx(motion.duration, abs=0.03)
