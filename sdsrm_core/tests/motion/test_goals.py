import dataclasses
import math
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from sdsrm_core import Limits, Pose, SdsrmError, Workspace, train
from sdsrm_core.skill.comparison import path_distance

DT = 0.005
LOW_CEILING = Workspace(upper=(1, 1, 0.42))
QUARTER = Rotation.from_rotvec([0, 0, np.pi / 2])


@pytest.fixture
def skill(reach_skills):
    return reach_skills["blend"]


@pytest.fixture
def start(skill):
    return skill.demonstrations[0].pose(0)


def test_a_new_goal_shifts_the_approach(skill, start, play):
    taught, shift = play(skill.start(start), dt=DT), np.array([-0.1, 0.05, 0.1])
    motion = skill.start(start)
    run = play(motion, 1.2, DT)
    turned = QUARTER * Rotation.from_quat(skill.goal.quaternion)
    motion.set_goal(Pose(skill.goal.position + shift, turned.as_quat()))
    assert_allclose(motion.planned_path(5)[-1, :3], motion.goal.position)
    run = play(motion, dt=DT, before=run)
    assert path_distance(run.positions[run.progress > 0.7], taught.positions + shift) < 3e-4


def test_rotate_approach_turns_path_tool_and_stiffness_as_one_body(skill, start, play):
    def turned(pose):
        position = skill.goal.position + QUARTER.apply(pose.position - skill.goal.position)
        return Pose(position, (QUARTER * Rotation.from_quat(pose.quaternion)).as_quat())

    wide = Workspace(radius=2.0)
    taught = play(skill.start(start), 2.0, DT)
    motion = skill.start(turned(start), turned(skill.goal), rotate_approach=True, workspace=wide)
    run, matrix = play(motion, 2.0, DT), QUARTER.as_matrix()
    assert run.end.distance_to(turned(taught.end)) < 1e-6
    assert run.end.angle_to(turned(taught.end)) < 1e-6
    assert_allclose(run.linear_stiffness, matrix @ taught.linear_stiffness @ matrix.T, atol=1e-3)
    assert_allclose(run.angular_stiffness, matrix @ taught.angular_stiffness @ matrix.T, atol=1e-3)


def test_a_goal_after_arrival_is_reached_without_overshoot(skill, start, play):
    motion = skill.start(start)
    play(motion, dt=DT)
    motion.set_goal(Pose(skill.goal.position + np.array([0.2, 0, 0]), skill.goal.quaternion))
    assert not motion.done
    run = play(motion, dt=DT)
    assert run.end.distance_to(motion.goal) == 0
    assert run.positions[:, 0].max() < motion.goal.position[0] + 1e-5


def test_a_nearer_goal_is_not_overshot(record, play):
    demo = record(lambda way: 0.3 + way * [0.4, 0, 0])
    run = play(train([demo]).start(demo.pose(0), Pose([0.35, 0.3, 0.3], [1, 0, 0, 0])), dt=DT)
    assert run.positions[:, 0].max() < 0.35 + 1e-4


@pytest.mark.parametrize(
    ("make_goal", "cause"),
    [
        (lambda: Pose([2, 0, 0], [0, 0, 0, 1]), "out of reach"),
        (lambda: Pose([0.5, 0, 0.05], [0, 0, 0, 1]), "z = 0.050 m is not between 0.1"),
        (lambda: Pose([0.5, 0, 0.55], [0, 0, 0, 1]), "path would leave"),
        (lambda: Pose([np.nan, 0, 0], [0, 0, 0, 1]), "not finite"),
        (lambda: Pose([0.5, 0, 0.3], [0, 0, 0, 0]), "not a rotation"),
        (lambda: [0.5, 0, 0.3], "Give Pose"),
    ],
)
def test_a_refused_goal_leaves_the_motion_as_it_was(skill, start, play, make_goal, cause):
    box = dataclasses.replace(skill.workspace, lower=(-1, -1, 0.1), upper=(math.inf, 1, 0.6))
    motion, untouched = (skill.start(start, workspace=box) for _ in range(2))
    for each in (motion, untouched):
        play(each, 0.5, DT)
    with pytest.raises(SdsrmError, match=cause):
        motion.set_goal(make_goal())
    assert play(motion, 0.5, DT).end == play(untouched, 0.5, DT).end


def test_a_stopped_motion_takes_no_goal(skill, start):
    motion = skill.start(start)
    motion.stop()
    with pytest.raises(SdsrmError, match="stopped"):
        motion.set_goal(skill.goal)


def test_the_workspace_grows_to_hold_the_demonstrations(record):
    demo = record(lambda way: [1.4, 0, 0.3] + way * [0.2, 0, 0])
    assert 1.6 < train([demo]).workspace.radius < 1.7


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda skill, start: skill.start(Pose([0, 3, 0], [0, 0, 0, 1])), "start .* out of reach"),
        (lambda skill, start: skill.start(start, Pose([0, 3, 0], [0, 0, 0, 1])), "goal .* reach"),
        (lambda skill, start: skill.start(start, workspace=LOW_CEILING), "path would leave"),
        (lambda skill, start: skill.start(start, speed=0), "speed is 0"),
        (lambda skill, start: skill.start(start, speed=math.nan), "speed is nan"),
        (lambda skill, start: skill.start(start).step(-0.001), "dt is -0.001"),
        (lambda skill, start: skill.start(start).step(math.nan), "dt is nan"),
        (lambda skill, start: skill.start(start).step(1e9), "Give seconds"),
        (lambda skill, start: skill.start(start).step(DT, [0, 0, 0]), "Give Pose"),
        (lambda skill, start: Limits(linear_speed=-1), "linear_speed is -1"),
        (lambda skill, start: Workspace(lower=(0, 0, 1), upper=(1, 1, 0)), "below its upper"),
    ],
)
def test_bad_arguments_are_named(skill, start, call, cause):
    with pytest.raises(SdsrmError, match=cause):
        call(skill, start)


def test_stepping_and_switching_keep_no_growing_state(skill, start):
    motion = skill.start(start, speed=0.1)

    def memory_after(steps):
        for step in range(steps):
            motion.step(0.001)
            if step % 10 == 0:
                motion.set_goal(skill.goal)
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        first = memory_after(500)
        assert memory_after(3000) - first < 16_000
    finally:
        tracemalloc.stop()


def test_changing_a_setpoint_does_not_change_the_motion(skill, start):
    motion = skill.start(start)
    motion.step(DT).linear_stiffness[:] = np.nan
    assert np.isfinite(motion.step(DT).linear_stiffness).all()
