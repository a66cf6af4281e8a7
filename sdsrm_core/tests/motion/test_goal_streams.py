"""One unconfirmed message of a stream steers nothing."""

import numpy as np
import pytest

from sdsrm_core.job import FaultKind

FLIP, TILT, ASIDE = {"turn": [0, 0, np.pi]}, {"turn": [0.35, 0, 0]}, {"shift": [0.08, 0, 0]}


@pytest.fixture
def motion(insertion):
    return insertion.start(insertion.demonstrations[0].pose(0))


def send(motion, goals, period=0.1):
    """Gives the goal in use after each of `goals`, for as long as the motion lasts."""
    in_use = []
    for goal in goals:
        if motion.done:
            break
        motion.set_goal(goal)
        in_use.append(motion.goal)
        motion.step(period)
    return in_use


@pytest.mark.parametrize("period", [0.03, 0.1, 0.5])
@pytest.mark.parametrize("wild", [FLIP, TILT, ASIDE], ids=["flip", "tilt", "aside"])
def test_every_fourth_pose_may_be_wild(motion, geometry, wild, period):
    goal = motion.goal
    in_use = send(motion, [goal, goal, goal, geometry.moved(goal, **wild)] * 50, period)
    assert set(in_use) == {goal} and motion.done and motion.fault is None


def test_a_jump_is_taken_with_its_second_message(motion, geometry):
    goal, other = motion.goal, geometry.moved(motion.goal, **ASIDE)
    assert send(motion, [goal] * 3 + [other] * 2) == [goal] * 4 + [other]


def test_goals_that_stand_alone_are_taken_at_once(motion, geometry):
    goals = [geometry.moved(motion.goal, [0.2 * (count % 2), 0, 0]) for count in range(1, 9)]
    assert send(motion, goals, period=0.4) == goals


def test_a_goal_after_a_stream_has_ended_is_taken_at_once(motion, geometry):
    send(motion, [motion.goal] * 5)
    motion.step(1.1)
    assert motion.set_goal(geometry.moved(motion.goal, **ASIDE))


def test_a_goal_that_moves_fast_is_followed(motion, geometry):
    goals = [geometry.moved(motion.goal, [0, -0.03 * count, 0]) for count in range(12)]
    assert send(motion, goals) == goals


def test_a_goal_that_is_picked_up_is_followed_from_its_second_step(motion, geometry):
    goal = motion.goal
    goals = [geometry.moved(goal, [0, -0.05 * count, 0]) for count in range(1, 13)]
    assert send(motion, [goal] * 20 + goals)[20:] == [goal, *goals[1:]]


@pytest.mark.parametrize("pattern", ["..x.x.x.x.x.x.x.x.x.x.x", "...xxx...xxx...xxx"])
def test_a_stream_that_keeps_jumping_ends_the_run(motion, geometry, pattern):
    poses = {".": motion.goal, "x": geometry.moved(motion.goal, **FLIP)}
    send(motion, [poses[each] for each in pattern + "." * 20])
    assert motion.done and motion.step(0.1).progress < 0.9
    assert motion.fault.kind is FaultKind.INTERRUPTED and "keeps jumping" in str(motion.fault)
