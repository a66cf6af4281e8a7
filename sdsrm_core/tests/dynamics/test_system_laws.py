"""What makes both maps dynamical systems that do not depend on time, on every manifold."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose
from spaces import DT, METHODS, SPACES, points_at, taught

from sdsrm_core import learn

pytestmark = [pytest.mark.parametrize("name", SPACES), pytest.mark.parametrize("method", METHODS)]
anywhere = arrays(float, 3, elements=st.floats(-0.85, 0.85))
few = settings(max_examples=10, deadline=None)


@cache
def learned(name, method):
    manifold, goal, demos = taught(name)
    return manifold, goal, demos, learn(manifold, demos, DT, method)


def length(manifold, points):
    return manifold.distance(points[:-1], points[1:]).sum()


def test_the_goal_is_an_equilibrium(name, method):
    manifold, goal, _, system = learned(name, method)
    assert manifold.distance(system.rollout(goal, DT, 200), goal).max() < 1e-9
    assert_allclose(system.velocity(goal), 0.0, atol=1e-7)


@few
@given(anywhere)
def test_a_start_near_the_goal_stays_near_it(name, method, direction):
    manifold, goal, _, system = learned(name, method)
    rollout = system.rollout(points_at(manifold, goal, 0.03 * direction), DT, 300)
    assert manifold.distance(rollout, goal).max() < 0.07


@few
@given(st.integers(0, 2), st.floats(0.2, 0.95))
def test_a_rollout_from_a_point_of_a_rollout_is_the_rest_of_it(name, method, number, share):
    manifold, _, demos, system = learned(name, method)
    whole = system.rollout(demos[number][0], DT, 300)
    rest = whole[int(share * len(demos[number])) :]
    again = system.rollout(rest[0], DT, len(rest))
    assert length(manifold, again) == pytest.approx(length(manifold, rest), rel=0.15, abs=0.01)
    # Where the paths of several demonstrations meet, it may go on at the pace of another.
    assert manifold.distance(again, rest).max() < 0.08


@few
@given(anywhere)
def test_every_rollout_ends_at_the_goal(name, method, start):
    manifold, goal, _, system = learned(name, method)
    end = system.rollout(points_at(manifold, goal, start), 60.0, 2)[-1]
    assert manifold.distance(end, goal) < 1e-6


def test_the_field_converges_from_everywhere(name, method):
    manifold, goal, demos, system = learned(name, method)
    starts = np.random.default_rng(0).uniform(-0.85, 0.85, (4, 3))
    points = np.array([demos[0][0], *points_at(manifold, goal, starts)])
    for _ in range(400):
        points = manifold.exp(points, DT * system.velocity(points))
    assert manifold.distance(points, goal).max() < 1e-4


def test_a_batch_gives_the_velocity_of_each_point(name, method):
    _, goal, demos, system = learned(name, method)
    points = demos[1][:90:15]
    singly = np.array([system.velocity(point) for point in points])
    batch = system.velocity(points.reshape(2, 3, *goal.shape))
    assert_allclose(batch.reshape(singly.shape), singly, atol=1e-7)
    assert system.velocity(points[:0]).shape == (0, *goal.shape)


@few
@given(anywhere)
def test_a_new_goal_keeps_the_shape(name, method, where):
    manifold, goal, demos, system = learned(name, method)
    new_goal = points_at(manifold, goal, where)
    moved = system.with_goal(new_goal)

    def carried(points):
        tangents = manifold.transport(goal, new_goal, manifold.log(goal, points))
        return manifold.exp(new_goal, tangents)

    rollout = system.rollout(demos[0][0], DT, 200)
    again = moved.rollout(carried(rollout[0]), DT, 200)
    assert manifold.distance(again, carried(rollout)).max() < 1e-6
    assert_allclose(moved.goal, new_goal)
    assert manifold.distance(system.goal, goal) < 1e-9
