"""The limit on a new goal just before the hand acts, alone."""

import math
from types import SimpleNamespace

import pytest

from sdsrm_core import Pose
from sdsrm_core.job.final_approach import FinalApproach


def at(x=0.0, z=0.0, angle=0.0):
    return Pose((0.4 + x, 0.0, 0.2 + z), (math.cos(angle / 2), math.sin(angle / 2), 0, 0))


def above(height, speed=0.0, approach=None):
    approach = approach or FinalApproach()
    approach.setpoint = SimpleNamespace(pose=at(z=height), twist=(0.0, 0.0, -speed, 9.0, 0.0, 0.0))
    return approach


@pytest.mark.parametrize(
    ("speed", "is_request", "distance"), [(0.0, True, 0.1), (0.5, True, 0.3), (0.5, False, 0.1)]
)
def test_the_limit_begins_at_10_cm_and_for_a_request_the_time_to_react_before(
    speed, is_request, distance
):
    assert above(distance + 0.001, speed).allows(at(x=0.05), at(), is_request)
    assert not above(distance - 0.001, speed).allows(at(x=0.05), at(), is_request)


@pytest.mark.parametrize(("name", "limit"), [("x", 0.01), ("angle", 0.1)])
def test_changes_add_up_until_the_tool_is_far_again(name, limit):
    approach, near, beyond = above(0.05), at(**{name: 0.9 * limit}), at(**{name: 1.1 * limit})
    assert approach.allows(near, at(), True) and not approach.allows(beyond, near, True)
    assert above(0.2, approach=approach).allows(beyond, near, True)
    assert above(0.05, approach=approach).allows(beyond, near, True)
