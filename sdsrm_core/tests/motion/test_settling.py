"""The rule of arrival alone, on poses that the test makes up."""

import math

import pytest

from sdsrm_core import Pose, SdsrmError
from sdsrm_core.job import Arrival, Fault
from sdsrm_core.motion.running.arrival import Settling

BEGAN = 7.0  # s


def off(distance=0.0, angle=0.0):
    return Pose((0.4 + distance, 0.0, 0.3), (math.cos(angle / 2), math.sin(angle / 2), 0.0, 0.0))


def seconds_to_arrive(pose_at, arrival, **options):
    settling = Settling(arrival, BEGAN, **options)
    for count in range(2000):
        if settling.has_arrived(pose_at(0.005 * count), off(), BEGAN + 0.005 * count):
            return 0.005 * count
    return None


@pytest.mark.parametrize("name", ["distance", "angle", "timeout"])
@pytest.mark.parametrize("value", [0.0, -1.0, math.nan])
def test_a_tolerance_must_be_positive(name, value):
    with pytest.raises(SdsrmError, match=name):
        Arrival(**{name: value})


def test_by_default_the_tool_must_rest_within_5_mm_and_a_twentieth_of_a_radian():
    assert seconds_to_arrive(lambda _: off(0.0049, 0.049), Arrival()) == pytest.approx(
        0.1, abs=0.006
    )
    for pose, words in ((off(0.0051), "5 mm"), (off(angle=0.051), "0 mm"), (off(0.9), "900 mm")):
        settling = Settling(Arrival(), BEGAN)
        assert not settling.has_arrived(pose, off(), BEGAN + 2.99)
        with pytest.raises(Fault, match=f"but {words} from it"):
            settling.has_arrived(pose, off(), BEGAN + 3.01)


@pytest.mark.parametrize(("slow", "fast"), [((0.008, 0), (0.012, 0)), ((0, 0.08), (0, 0.12))])
def test_a_tool_that_creeps_is_at_rest_and_one_that_moves_is_not(slow, fast):
    wide = Arrival(1.0, 1.0, 1.0)
    assert seconds_to_arrive(lambda time: off(slow[0] * time, slow[1] * time), wide) < 0.11
    with pytest.raises(Fault):
        seconds_to_arrive(lambda time: off(fast[0] * time, fast[1] * time), wide)


@pytest.mark.parametrize(("timeout", "seconds"), [(9.0, 1.5), (1.0, 0.5)])
@pytest.mark.parametrize("pose", [off(0.0011), off(angle=0.011)])
def test_the_whole_tolerance_counts_only_after_the_time_to_get_nearer(pose, timeout, seconds):
    arrival = Arrival(timeout=timeout)
    late = seconds_to_arrive(lambda _: pose, arrival, fine_share=0.2)
    assert late == pytest.approx(seconds, abs=0.006)
    assert seconds_to_arrive(lambda _: off(0.0009, 0.009), arrival, fine_share=0.2) < 0.11
