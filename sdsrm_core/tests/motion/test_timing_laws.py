"""The time scaling of paths whose speeds have a closed form."""

from types import SimpleNamespace

import numpy as np
import pytest

from sdsrm_core import Limits
from sdsrm_core.motion.geometry.offset import OFFSET_SPEEDS
from sdsrm_core.motion.planning.time_scaling import TimeScaling

NODES = 400
LIMITS = Limits(linear_speed=0.5, linear_acceleration=4.0)
both = pytest.mark.parametrize(("kind", "name"), [(0, "linear"), (1, "angular")])


def even_path(kind, slope, bend=0.0, offset=0.0, seconds=1.0):
    """A path with the same |x'|, |x''| and offset at each node, in translation or in rotation."""
    column = np.tile(np.eye(2)[kind], (NODES + 1, 1))
    return SimpleNamespace(
        end=NODES,
        nominal=SimpleNamespace(duration=seconds),
        derivative_sizes=lambda order: (slope, bend)[order - 1] * column,
        offset_steps=offset * column,
    )


def cruising(timing):
    return timing.next_rate(NODES / 2, 1e9, 1e9, 0.001)


@both
def test_a_straight_path_has_a_trapezoid_just_under_the_speed_limit(kind, name):
    timing = TimeScaling(even_path(kind, 0.01), LIMITS, 1.0)
    speed, rate = 0.01 * cruising(timing), cruising(timing)
    acceleration = 0.01 * timing.next_rate(NODES / 2, 0.0, np.inf, 0.001) / 0.001
    assert 0.95 < speed / getattr(LIMITS, f"{name}_speed") < 1.0
    assert timing.duration == pytest.approx(4.0 / speed + speed / acceleration, rel=2e-3)
    assert 0.01 * timing.braking_distance(NODES, rate) == pytest.approx(speed**2 / acceleration / 2)
    assert timing.next_rate(NODES, rate, rate, 0.001) == 0.0


@both
def test_a_bend_and_a_change_of_speed_together_use_most_of_the_acceleration_limit(kind, name):
    straight = TimeScaling(even_path(kind, 0.01), LIMITS, 1.0)
    tangential = 0.01 * straight.next_rate(NODES / 2, 0.0, np.inf, 0.001) / 0.001
    centripetal = 0.02 * cruising(TimeScaling(even_path(kind, 0.01, 0.02), LIMITS, 1.0)) ** 2
    assert 0.9 < (centripetal + tangential) / getattr(LIMITS, f"{name}_acceleration") < 1.0


@pytest.mark.parametrize("speed", [0.5, 2.0])
def test_a_slow_path_keeps_its_taught_time_and_gets_up_to_speed_in_a_fifth_of_a_second(speed):
    timing = TimeScaling(even_path(0, 1e-4, seconds=4.0), LIMITS, speed)
    assert timing.duration == pytest.approx(4.0 / speed + 0.2, abs=0.005)


@pytest.mark.parametrize("kind", [0, 1])
def test_an_offset_is_taken_at_its_own_speed_whether_planned_or_added_by_a_new_goal(kind):
    planned = TimeScaling(even_path(kind, 0.01, offset=0.01), Limits(), 0.5)
    retargeted = TimeScaling(even_path(kind, 0.001), Limits(), 0.5)
    added = retargeted.retargeted_rate(7, tuple(0.011 * np.eye(2)[kind]))
    assert 0.01 * cruising(planned) == pytest.approx(0.5 * OFFSET_SPEEDS[kind])
    assert added == pytest.approx(cruising(planned))
    assert retargeted.retargeted_rate(7, (0.0, 0.0)) == pytest.approx(0.5 * NODES)
