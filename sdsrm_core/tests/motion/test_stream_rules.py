"""Each bound of a `GoalStream`, from both sides, for a goal that moves and one that turns."""

import math

import numpy as np
import pytest

from sdsrm_core import Pose
from sdsrm_core.job import Fault
from sdsrm_core.motion.running.goal_stream import GoalStream


def shifted(size):
    return Pose((0.4, 0.02 * size, 0.3), (1, 0, 0, 0))


def turned(size):
    half = math.radians(10.0 * size) / 2
    return Pose((0.4, 0.0, 0.3), (math.cos(half), math.sin(half), 0, 0))


# At a size of 1, each is the smallest jump: 2 cm or 10°.
pytestmark = pytest.mark.parametrize("goal_at", [shifted, turned])


def admitted(goal_at, sizes, gaps=0.1):
    stream, times = GoalStream(), 50.0 + np.cumsum(np.broadcast_to(gaps, len(sizes)))
    return [stream.admits(goal_at(size), time) for size, time in zip(sizes, times, strict=True)]


def to_and_fro(size, count=8):
    return [size, 0.0] * (count // 2)


def test_in_a_still_stream_a_jump_begins_at_2_cm_or_10_degrees(goal_at):
    assert admitted(goal_at, [0, 0, 0.99])[-1]
    assert not admitted(goal_at, [0, 0, 1.01])[-1]


def test_in_a_noisy_stream_it_begins_at_four_usual_steps(goal_at):
    assert admitted(goal_at, [*to_and_fro(0.5), 1.95])[-1]
    assert not admitted(goal_at, [*to_and_fro(0.5), 2.05])[-1]


def test_in_any_stream_it_begins_at_15_cm_or_30_degrees(goal_at):
    largest = 7.5 if goal_at is shifted else 3.0
    assert admitted(goal_at, [*to_and_fro(2.5), 0.99 * largest])[-1]
    assert not admitted(goal_at, [*to_and_fro(2.5), 1.01 * largest])[-1]


def test_a_goal_may_speed_up_by_half_with_each_message(goal_at):
    assert admitted(goal_at, [*[0] * 9, 0.9, 0.9 + 1.3])[-1]
    assert not admitted(goal_at, [*[0] * 9, 0.9, 0.9 + 1.4])[-1]


def test_goals_that_never_agree_are_judged_from_the_sixth(goal_at):
    assert admitted(goal_at, [*to_and_fro(1.5, 4), 12.0])[-1]
    assert not admitted(goal_at, [0.0, *to_and_fro(1.5, 4), 12.0])[-1]


@pytest.mark.parametrize(("noise", "silence"), [(0.0, 1.0), (1.5, 0.3)])
def test_a_silence_ends_a_stream_and_a_steady_one_may_be_slower(goal_at, noise, silence):
    for share in (0.95, 1.05):
        gaps = [*[0.1] * 8, share * silence]
        assert admitted(goal_at, [*to_and_fro(noise), 12.0], gaps)[-1] == (share > 1)


def test_two_wild_goals_confirm_each_other_only_if_they_agree_or_lead_the_same_way(goal_at):
    for second, is_confirmed in ((1.6, True), (2.9, True), (-1.5, False), (12.0, False)):
        assert admitted(goal_at, [*[0] * 5, 1.5, second])[-2:] == [False, is_confirmed]
    assert admitted(goal_at, [*[0] * 5, 1.5, 0.0, 1.5])[-3:] == [False, True, False]


def test_the_fourth_jump_within_four_seconds_is_a_fault(goal_at):
    sizes = [0] * 5 + ([12] * 5 + [0] * 5) * 2
    admitted(goal_at, sizes, 4.1 / 15)
    admitted(goal_at, sizes[:-4], 3.9 / 15)
    with pytest.raises(Fault, match="keeps jumping"):
        admitted(goal_at, sizes[:-3], 3.9 / 15)


def test_ten_wild_goals_of_the_last_twenty_are_a_fault(goal_at):
    admitted(goal_at, [0] * 5 + [12, 0] * 9 + [0, 0, 12])
    with pytest.raises(Fault, match="keeps jumping"):
        admitted(goal_at, [0] * 5 + [12, 0] * 9 + [0, 12])
