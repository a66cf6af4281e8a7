"""The barrier alone, against the distance in which a point can brake."""

import math

import numpy as np
import pytest

from sdsrm_core import Workspace
from sdsrm_core.motion.planning.time_scaling import CURVATURE_SHARE
from sdsrm_core.motion.running.barrier import Barrier

LOWER, UPPER = (0.1, -0.3, 0.05), (0.7, 0.4, 0.6)
BOX = Workspace(lower=LOWER, upper=UPPER)
MIDDLE = np.array([0.4, 0.1, 0.3])


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize(("outward", "corner"), [(-1.0, LOWER), (1.0, UPPER)])
def test_a_point_that_is_driven_at_a_side_brakes_evenly_and_rests_a_millimetre_past_it(
    axis, outward, corner
):
    barrier, position, dt, speeds = Barrier(BOX, 3.0), MIDDLE.copy(), 0.002, []
    for _ in range(400):
        velocity = np.array(barrier.slowed(position, tuple(5.0 * outward * np.eye(3)[axis]), dt))
        position += dt * velocity
        speeds.append(outward * velocity[axis])
    assert position[axis] == pytest.approx(corner[axis] + 0.001 * outward, abs=1e-9)
    assert np.diff(speeds[:50]) / dt == pytest.approx(-CURVATURE_SHARE * 3.0, rel=0.02)
    assert np.delete(position, axis) == pytest.approx(np.delete(MIDDLE, axis))


def test_a_point_outside_may_move_along_the_side_and_back_in_but_no_further_out():
    barrier, below = Barrier(BOX, 3.0), (0.4, 0.1, 0.0)
    assert barrier.slowed(below, (0.1, -0.2, -0.3), 0.001) == pytest.approx((0.1, -0.2, 0.0))
    assert barrier.slowed(below, (0.1, -0.2, 0.3), 0.001) == (0.1, -0.2, 0.3)
    assert Barrier(Workspace(), 3.0).slowed(below, (9.0, 8.0, -7.0), 0.001) == (9.0, 8.0, -7.0)


@pytest.mark.parametrize(("floor", "bottom"), [(0.2, 0.2), (-0.2, LOWER[2])])
def test_the_higher_of_the_floor_and_the_box_counts(floor, bottom):
    def sinking(height):
        return -Barrier(BOX, 3.0, floor).slowed((0.4, 0.1, height), (0.0, 0.0, -1.0), 0.001)[2]

    assert sinking(bottom) > 0.0
    assert sinking(bottom - 0.002) == pytest.approx(0.0, abs=1e-12)


def test_the_reach_that_is_left_ends_on_the_ball():
    centre, random = np.array([0.1, -0.2, 0.3]), np.random.default_rng(0)
    barrier = Barrier(Workspace(centre, radius=0.7), 3.0)
    for offset, direction in random.uniform(-0.4, 0.4, (20, 2, 3)):
        left = barrier.reach_left((*(centre + offset), 1.0, 0.0, 0.0, 0.0), tuple(direction))
        assert left > 0.0
        assert math.hypot(*offset + left * direction / math.hypot(*direction)) == pytest.approx(0.7)
    assert barrier.reach_left((0.9, -0.2, 0.3), (1.0, 1.0, 0.0)) == pytest.approx(0.0)
