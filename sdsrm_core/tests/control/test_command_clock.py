"""A command's age, from the stamps of a sender's clock."""

import numpy as np
import pytest

MS = 10**6  # ns
EPOCH = 1_800_000_000_000 * MS


@pytest.fixture
def ages(clock_class):
    """In ms, for commands that come at `arrivals` with `stamps`, both in ms."""

    def ages(arrivals, stamps, epoch=EPOCH):
        clock, now, found = clock_class(0.1), 0, []
        for arrival, stamp in zip(arrivals, stamps, strict=True):
            for _ in range(arrival - now):
                clock.advance(0.001)
            now = arrival
            found.append(1e3 * clock.age(epoch + round(stamp * MS)))
        return np.array(found)

    return ages


@pytest.mark.parametrize("epoch", [MS, EPOCH])
def test_the_age_is_the_delay_beyond_the_least_whatever_the_clocks_offset(ages, epoch):
    stamps = np.arange(0, 2000, 5)
    lateness = np.resize([0, 3, 1, 2], len(stamps))
    assert ages(stamps + 7 + lateness, stamps, epoch) == pytest.approx(lateness, abs=1e-6)


@pytest.mark.parametrize("epoch", [0, -5 * MS, EPOCH])
def test_a_zero_negative_or_standing_stamp_means_now(ages, epoch):
    assert not ages(range(0, 300, 3), [0] * 100, epoch).any()


@pytest.mark.parametrize("jump", [-5000, -30, -2, 30, 5000])
def test_a_jump_of_the_clock_makes_no_command_old(ages, jump):
    times = np.arange(600)
    assert ages(times, times + jump * (times > 300)) == pytest.approx(0.0, abs=1e-6)


def test_a_clock_that_was_set_back_between_two_runs_begins_afresh(ages):
    assert ages([0, 1, 240, 241], [0, 1, 20, 21]) == pytest.approx(0.0, abs=1e-6)


def test_a_slow_clock_does_not_make_commands_ever_older(ages):
    times = np.arange(5000)
    assert ages(times, 0.99 * times).max() < 5.1
