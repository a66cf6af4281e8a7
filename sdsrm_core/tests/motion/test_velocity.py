"""The limited velocity alone, against the closed forms of its law."""

import math

import numpy as np
import pytest

from sdsrm_core.motion.running.velocity import LimitedVelocity

DT, REST = 0.001, (0.0, 0.0, 0.0)
DIRECTION = np.array([2.0, -3.0, 6.0]) / 7.0


def closing(velocity, gap, seconds, share=1.0, path_velocity=REST):
    """The gap to a path after each step, along `DIRECTION`."""
    error, gaps, path_step = gap * DIRECTION, [], tuple(DT * np.array(path_velocity))
    for _ in range(round(seconds / DT)):
        velocity.accelerate(velocity.wanted(path_step, velocity.closing(error, share), DT), DT)
        error = error + path_step - DT * np.array(velocity.velocity)
        gaps.append(error)
    assert np.abs(np.cross(gaps, DIRECTION)).max() < 1e-9
    return gaps @ DIRECTION


@pytest.mark.parametrize("path_velocity", [REST, (0.002, 0.001, -0.003)])
def test_a_small_gap_closes_critically_damped_within_a_second(path_velocity):
    gaps = closing(LimitedVelocity(1.0, 10.0, 1.0), 0.001, 1.0, path_velocity=path_velocity)
    phase = 10.0 * DT * np.arange(1, 1001)
    assert gaps == pytest.approx(0.001 * (1 + phase) * np.exp(-phase), abs=1e-5)


@pytest.mark.parametrize(("speed", "share"), [(1.0, 1.0), (3.0, 1.0), (0.5, 1.0), (1.0, 0.5)])
@pytest.mark.parametrize("acceleration", [2.0, 20.0])
def test_a_large_gap_closes_at_a_share_of_the_limits_and_never_overshoots(
    speed, share, acceleration
):
    gaps = closing(LimitedVelocity(2.0, acceleration, speed), 1.0, 4.0, share)
    assert -np.diff(gaps).min() / DT == pytest.approx(0.6 * min(speed, 1) * share, rel=0.05)
    assert np.abs(np.diff(gaps, 2)).max() / DT**2 < 0.301 * acceleration
    assert gaps.min() > 0.0


@pytest.mark.parametrize("gap", [0.02, 0.5])
def test_the_settling_time_is_enough_and_not_twice_that(gap):
    velocity = LimitedVelocity(1.0, 5.0, 0.8)
    needed = DT * np.argmax(closing(velocity, gap, 4.0) < 0.001)
    assert needed <= velocity.settling_time(gap, 0.001) < 1.5 * needed
    assert velocity.settling_time(0.0009, 0.001) == 0.0


def test_it_yields_by_what_is_too_much_and_no_faster_than_it_could_stop_in_the_room():
    velocity, deflection = LimitedVelocity(2.0, 20.0, 0.1), 0.04 * DIRECTION
    free = LimitedVelocity(2.0, 20.0, 1.0)
    assert velocity.yielding(deflection, 4.0) == pytest.approx(free.closing(0.75 * deflection, 1))
    assert velocity.yielding(deflection, 4.0, 0.01) == pytest.approx(
        free.closing(deflection / 4, 1)
    )
    assert math.hypot(*velocity.yielding(DIRECTION, 4.0)) == pytest.approx(free.closing_speed)


def test_it_stops_in_one_step_only_well_within_the_limit():
    velocity = LimitedVelocity(1.0, 5.0, 1.0)
    assert velocity.can_stop(DIRECTION * DT**2, DT)
    assert not velocity.can_stop(2.0 * DIRECTION * DT**2, DT)
    velocity.accelerate(2.0 * DIRECTION * DT, DT)
    assert not velocity.can_stop(REST, DT)
