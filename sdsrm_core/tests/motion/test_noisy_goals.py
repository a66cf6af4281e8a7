import numpy as np
import pytest

from sdsrm_core import train

DT = 1 / 90


@pytest.fixture(scope="module")
def skill(through):
    return train([through([0.4, -0.1, 0.3], [0.4, 0.15, 0.3], seconds=2.0)])


@pytest.fixture
def motion(skill):
    return skill.start(skill.demonstrations[0].pose(0))


def stream(motion, goals):
    """Send `goals` at 30 Hz, and give `done` after each."""
    done = []
    for goal in goals:
        motion.set_goal(goal)
        for _ in range(3):
            motion.step(DT)
        done.append(motion.done)
    return np.array(done)


@pytest.fixture
def noisy(geometry):
    def noisy(goal, count, metres=0.001, radians=0.0, seed=0, repeats=1):
        draws = np.random.default_rng(seed).normal(size=(count // repeats, 2, 3))
        goals = [geometry.moved(goal, shift * metres, turn * radians) for shift, turn in draws]
        return [each for each in goals for _ in range(repeats)]

    return noisy


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("metres", "radians", "repeats"),
    [(0.001, 0, 1), (0.004, 0.01, 1), (0, 0.01, 1), ([0, 0, 0.003], 0, 1), (0.001, 0.005, 3)],
    ids=["1 mm", "4 mm and turns", "turns", "depth", "a slow camera, repeated"],
)
def test_a_noisy_goal_ends_within_its_noise(skill, motion, noisy, metres, radians, repeats, seed):
    done = stream(motion, noisy(skill.goal, 150, np.array(metres), radians, seed, repeats))
    assert done[:110].any()
    assert motion.goal.distance_to(skill.goal) <= 3 * np.max(metres)
    assert motion.goal.angle_to(skill.goal) <= 3 * radians + 1e-12


@pytest.mark.parametrize("step", [0.004, 0.05])
def test_a_noisy_goal_that_really_moves_is_followed(skill, motion, noisy, geometry, step):
    stream(motion, noisy(skill.goal, 90))
    other = geometry.moved(skill.goal, [step, 0, 0])
    assert stream(motion, noisy(other, 120, seed=1))[-1]
    assert motion.goal.distance_to(other) < 0.002


def test_a_jump_out_of_the_noise_is_taken_at_once(skill, motion, noisy, geometry):
    stream(motion, noisy(skill.goal, 30))
    motion.set_goal(other := geometry.moved(skill.goal, [0.015, 0, 0]))
    assert motion.goal == other


def test_a_slow_drift_is_followed_exactly(skill, motion, geometry):
    for count in range(60):
        goal = geometry.moved(skill.goal, [1e-4 * count, 0, 0], [0, 0, 1e-4 * count])
        stream(motion, [goal])
        assert motion.goal == goal


def test_a_small_correction_after_the_noise_is_taken_exactly(skill, motion, noisy, geometry, play):
    stream(motion, noisy(skill.goal, 60))
    play(motion, 2.5, DT)
    motion.set_goal(goal := geometry.moved(motion.goal, [2e-4, 0, 0]))
    assert play(motion, dt=DT).end.distance_to(goal) == 0


def test_a_small_to_and_fro_is_followed_exactly(skill, motion, geometry, play):
    for count in range(12):
        motion.set_goal(goal := geometry.moved(skill.goal, [0.01 * (count % 2), 0, 0]))
        assert motion.goal == goal
        play(motion, 0.5, DT)


def test_goals_that_are_centimetres_apart_are_no_noise(skill, motion, noisy):
    for goal in noisy(skill.goal, 30, 0.02, 0.1):
        stream(motion, [goal])
        assert motion.goal == goal


def test_the_same_goal_again_leaves_a_motion_done(skill, motion, play):
    play(motion, dt=DT)
    motion.set_goal(skill.goal)
    assert motion.done


@pytest.mark.parametrize("kind", ["shift", "turn"])
def test_a_spiral_of_small_goals_is_no_noise(skill, motion, geometry, kind):
    for count in range(1, 81):
        angle = 2 * np.pi * count / 12
        change = 1e-4 * count * np.array([np.cos(angle), np.sin(angle), 0])
        assert motion.set_goal(goal := geometry.moved(skill.goal, **{kind: change}))
        assert motion.goal == goal
        motion.step(0.1)


def test_the_answer_says_when_a_goal_was_taken_for_noise(skill, motion, noisy):
    answers = [motion.set_goal(goal) for goal in noisy(skill.goal, 20, radians=0.005)]
    assert answers[:4] == [True] * 4 and not any(answers[10:])
