import numpy as np
import pytest

from sdsrm_core import Limits, Pose, SdsrmError, Workspace, move_to

DT = 0.005
START = Pose([0.5, 0.2, 0.15], [1, 0, 0, 0])


def peak(velocities):
    return np.linalg.norm(velocities, axis=1).max()


@pytest.mark.parametrize(
    ("shift", "turn"),
    [([-0.1, -0.3, 0.2], [0, 0, 1.0]), ([0, 0, -0.05], [0, 0, 0]), ([0, 0, 0], [0, -3.0, 0])],
)
@pytest.mark.parametrize("speed", [1, 3])
def test_it_is_straight_and_slow_and_turns_the_short_way(geometry, play, shift, turn, speed):
    goal = geometry.moved(START, shift, turn)
    motion = move_to(START, Pose(goal.position, -goal.quaternion), speed)
    run = play(motion, dt=DT)
    assert run.end.distance_to(goal) == 0 and run.end.angle_to(goal) < 1e-12
    assert geometry.length(run.positions) == pytest.approx(np.linalg.norm(shift), abs=1e-4)
    assert run.angular_velocities.sum(axis=0) * DT == pytest.approx(turn, abs=0.01)
    assert peak(run.velocities) <= 0.1 * speed and peak(run.angular_velocities) <= 0.5 * speed
    assert len(run.positions) * DT == pytest.approx(motion.duration, abs=0.05)


def test_it_keeps_its_limits_and_stiffness_on_the_way_to_a_new_goal(geometry, play):
    goal, limits = geometry.moved(START, [0, 0, 0.05]), Limits(linear_speed=0.05)
    motion = move_to(START, goal, limits=limits, linear_stiffness=300, angular_stiffness=20)
    run = play(motion, 0.5, DT)
    motion.set_goal(geometry.moved(START, [0, -0.2, 0]))
    run = play(motion, dt=DT, before=run)
    assert peak(run.velocities) <= 0.05001 and run.end.distance_to(motion.goal) == 0
    assert (run.linear_stiffness == 300 * np.eye(3)).all()
    assert (run.angular_stiffness == 20 * np.eye(3)).all()


@pytest.mark.parametrize("seconds", [0.5, 2.5])
@pytest.mark.parametrize("shift", [[0, 0, 0], [0, -0.2, 0]], ids=["back", "aside"])
def test_a_new_goal_is_not_approached_from_the_old_direction(geometry, play, shift, seconds):
    motion = move_to(START, geometry.moved(START, [0, 0, 0.3]))
    play(motion, seconds, 0.01)
    motion.set_goal(goal := geometry.moved(START, shift))
    run = play(motion, dt=0.01)
    assert run.positions[:, 2].min() > START.position[2] - 0.001
    assert run.end.distance_to(goal) == 0


def test_it_waits_for_a_held_arm(geometry, play):
    motion = move_to(START, geometry.moved(START, [0, -0.3, 0]))
    assert play(motion, 2.0, DT, lambda _: START).end.distance_to(START) < 0.03
    assert motion.waiting


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"goal": Pose([2, 0, 0], [1, 0, 0, 0])}, "goal .* out of reach"),
        ({"goal": [0.4, 0, 0.3]}, "Give Pose"),
        ({"workspace": Workspace(lower=(-1, -1, 0.2))}, "start .* outside"),
        ({"speed": 0}, "speed is 0"),
        ({"linear_stiffness": -1}, "linear_stiffness is -1"),
    ],
)
def test_bad_requests_are_refused(options, cause):
    with pytest.raises(SdsrmError, match=cause):
        move_to(**{"start": START, "goal": Pose([0.4, 0, 0.3], [1, 0, 0, 0]), **options})
