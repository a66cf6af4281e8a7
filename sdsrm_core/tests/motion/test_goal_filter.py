"""The filter of goal noise alone, against what the manual says of it."""

import math

import numpy as np
import pytest

from sdsrm_core import Pose
from sdsrm_core.motion.running.goal_filter import GoalFilter


def shifted(size):
    return Pose((0.4, 0.01 * size, 0.3), (1, 0, 0, 0))


def turned(size):
    half = math.radians(3.0 * size) / 2
    return Pose((0.4, 0.0, 0.3), (math.cos(half), math.sin(half), 0, 0))


# At a size of 1, each is as far off as noise may scatter: 1 cm or 3°.
pytestmark = pytest.mark.parametrize("goal_at", [shifted, turned])


class Camera:
    def __init__(self, goal_at):
        self.goal_at, self.filter, self.in_use, self.time = goal_at, GoalFilter(), goal_at(0), 50.0

    def send(self, size, after=0.03, sign=1):
        """Gives whether the goal was taken as it is."""
        goal, self.time = self.goal_at(size), self.time + after
        goal = Pose(goal.position, sign * goal.quaternion)
        self.filter, self.in_use = self.filter.after(goal, self.time, self.in_use)
        assert np.linalg.norm(self.in_use.quaternion) == pytest.approx(1.0, abs=1e-12)
        return self.uses(size)

    def zigzag(self, size, count=20, around=0.0, **options):
        sizes = around + size * (-1) ** np.arange(count) * (1 + 1e-3 * np.arange(count))
        return [self.send(each, **options) for each in sizes]

    def uses(self, size, within=1e-4):
        goal = self.goal_at(size)
        return self.in_use.distance_to(goal) / 0.01 + self.in_use.angle_to(goal) / 0.05 < within


def test_five_goals_that_zigzag_are_noise_and_four_are_not(goal_at):
    camera = Camera(goal_at)
    assert all(camera.send(size) for size in (0.1, -0.3, 0.3, 0.0))
    assert not camera.send(0.2)
    assert camera.uses(0.0)


def test_noise_scatters_by_at_most_a_centimetre_or_three_degrees(goal_at):
    assert not any(Camera(goal_at).zigzag(0.95)[5:])
    assert all(Camera(goal_at).zigzag(1.05))


def test_a_goal_in_use_outside_the_scatter_gives_way_to_the_mean_of_the_last_twenty(goal_at):
    camera = Camera(goal_at)
    camera.zigzag(0.3, around=0.2)
    camera.zigzag(0.3, around=0.0)
    camera.in_use = goal_at(0.35)
    camera.send(0.1)
    assert camera.uses(0.0, within=0.002)


@pytest.mark.parametrize(("scatters", "is_taken"), [(3.5, False), (4.5, True)])
def test_a_jump_out_of_the_noise_is_taken_and_what_noise_could_reach_is_not(
    goal_at, scatters, is_taken
):
    camera = Camera(goal_at)
    camera.zigzag(0.2)
    assert camera.send(0.2 * scatters) == is_taken


@pytest.mark.parametrize(("seconds", "is_taken"), [(1.9, False), (2.1, True)])
def test_a_goal_after_two_seconds_without_a_change_is_taken(goal_at, seconds, is_taken):
    camera = Camera(goal_at)
    camera.zigzag(0.3)
    camera.send(0.1)
    assert not camera.send(0.1, after=1.0)  # The same again is no change.
    assert camera.send(0.2, after=seconds - 1.0) == is_taken


@pytest.mark.parametrize(("seconds", "is_taken"), [(0.1, False), (0.5, True)])
def test_an_exact_return_is_taken_only_after_a_pause(goal_at, seconds, is_taken):
    camera = Camera(goal_at)
    camera.zigzag(0.3, count=10)
    camera.send(0.1)
    camera.send(-0.2)
    assert camera.send(0.1, after=seconds) == is_taken


def test_the_sign_of_a_quaternion_means_nothing(goal_at):
    plain, flipping = Camera(goal_at), Camera(goal_at)
    random = np.random.default_rng(0)
    for size in random.normal(0.0, 0.3, 40):
        assert plain.send(size) == flipping.send(size, sign=random.choice([-1, 1]))
        assert plain.in_use.angle_to(flipping.in_use) < 1e-7
