import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sdsrm_core import Limits, Pose, Workspace, train

DT = 0.002


@pytest.fixture
def under_way(reach_skills, play):
    skill = reach_skills["blend"]
    motion = skill.start(skill.demonstrations[0].pose(0))
    return motion, play(motion, 1.0, DT)


def spring_force(setpoint, measured):
    return np.linalg.norm(setpoint.linear_stiffness @ (setpoint.pose.position - measured.position))


@pytest.mark.parametrize("drag", [0.0, 0.2], ids=["held", "dragged"])
def test_it_waits_for_a_held_arm_and_resumes_from_there(under_way, play, drag):
    motion, run = under_way
    held = Pose(run.end.position + np.array([drag, 0, 0]), run.end.quaternion)
    run = play(motion, 2.0, DT, lambda _: held, run)
    later = play(motion, 2.0, DT, lambda _: held, run)
    assert motion.waiting
    assert later.progress[-1] - run.progress[-1] < 0.005
    assert spring_force(later.setpoints[-1], held) < Limits().hold_force + 0.1

    resumed = play(motion, dt=DT, measure=lambda pose: pose, before=later.setpoints[-1:])
    assert resumed.end.distance_to(motion.goal) == 0
    assert np.linalg.norm(resumed.velocities[:25], axis=1).max() < 0.15
    assert np.linalg.norm(resumed.velocities, axis=1).max() < 0.6


def test_it_waits_for_a_twisted_wrist(under_way, play):
    motion, run = under_way
    twisted = Rotation.from_rotvec([0, 0.6, 0]) * Rotation.from_quat(run.end.quaternion)
    run = play(motion, 3.0, DT, lambda pose: Pose(pose.position, twisted.as_quat()), run)
    assert motion.waiting and run.progress[-1] < 0.45
    assert run.end.angle_to(Pose([0, 0, 0], twisted.as_quat())) < 0.15


def test_a_soft_arm_that_lags_by_centimetres_is_not_held(reach_skills):
    skill = reach_skills["blend"]
    motion, free = (skill.start(skill.demonstrations[0].pose(0)) for _ in range(2))
    setpoint, lags = motion.step(DT), []
    while not free.done:
        free_setpoint = free.step(DT)
        assert setpoint.progress == free_setpoint.progress
        lags.append(np.linalg.solve(setpoint.linear_stiffness, [7.0, 0, 0]))
        setpoint = motion.step(
            DT, Pose(setpoint.pose.position - lags[-1], setpoint.pose.quaternion)
        )
    assert np.linalg.norm(lags, axis=1).max() > 0.025


def test_it_slows_to_half_at_80_percent_of_the_hold_limit(reaches, play):
    skill = train(reaches[:1])
    start = skill.demonstrations[0].pose(0)
    lag = np.array([0.8 * Limits().hold_force / skill.max_linear_stiffness, 0, 0])
    free = play(skill.start(start), 1.0, DT).progress
    lagging = play(skill.start(start), 1.0, DT, lambda at: Pose(at.position - lag, at.quaternion))
    assert np.diff(lagging.progress)[-1] == pytest.approx(0.5 * np.diff(free)[-1], rel=0.01)


def test_it_does_not_yield_at_the_goal(under_way, play):
    motion, _ = under_way
    arrived = play(motion, dt=DT)
    pushed = Pose(arrived.end.position + 0.1, arrived.end.quaternion)
    run = play(motion, 1.0, DT, lambda _: pushed, arrived)
    assert motion.done and not motion.waiting and run.end == arrived.end
    assert np.array_equal(run.linear_stiffness[-1], 1000 * np.eye(3))


def pulled(direction):
    return lambda pose: Pose(pose.position + 0.15 * np.array(direction), pose.quaternion)


def test_it_yields_no_further_than_the_floor_and_comes_back_above_it(reach_skills, play):
    skill, floor = reach_skills["blend"], 0.2
    workspace = Workspace(lower=(-np.inf, -np.inf, floor))
    motion = skill.start(skill.demonstrations[0].pose(0), workspace=workspace)
    run = play(motion, 5.0, DT, pulled([0, 0, -1]), play(motion, 1.5, DT))
    assert run.end.position[2] < floor + 0.002
    run = play(motion, dt=DT, before=run)
    assert run.end == motion.goal
    assert run.positions[:, 2].min() > floor - 0.0011
    assert np.linalg.norm(np.diff(run.velocities, axis=0), axis=1).max() / DT < 5.0 + 1e-6


def test_it_yields_no_further_than_its_reach(under_way, play):
    motion, run = under_way
    run = play(motion, 6.0, DT, pulled([1, 0, 0]), run)
    reach = np.linalg.norm(run.positions - Workspace().centre, axis=1)
    assert reach.max() == pytest.approx(1.0, abs=0.001)


def test_after_a_hold_the_pace_comes_back_gradually(under_way, play):
    motion, run = under_way
    run = play(motion, 1.5, DT, lambda _, held=run.end: held, run)
    speeds = np.linalg.norm(play(motion, 0.8, DT).velocities, axis=1)
    assert speeds[100] < 0.45 * speeds[-1]
