"""The stiffness that a request gets. There is no graph."""

from unittest.mock import AsyncMock, Mock

import numpy as np
import pytest
from bench import Bench, Call, Stored, situation
from rig import HOME, THERE, arc

from sdsrm_core import Demonstration, Job, SdsrmError, train
from sdsrm_core.job import SkillStep
from sdsrm_msgs.srv import SetStiffnessScale
from sdsrm_ros.conversions import stamped
from sdsrm_ros.executor.requests.job import JobHandler
from sdsrm_ros.executor.requests.move import MoveHandler
from sdsrm_ros.executor.requests.skill import SkillHandler
from sdsrm_ros.executor.running.scales import ScaleServices

SOFT = train([arc(THERE, HOME)], max_linear_stiffness=200.0, max_angular_stiffness=20.0)


def first_stiffness(handler):
    setpoint = handler.generator.step(0.001)
    return setpoint.linear_stiffness[0, 0], setpoint.angular_stiffness[0, 0]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"goal": stamped(THERE)}, (1000, 50)),
        ({"goal": stamped(THERE), "linear_stiffness": 300.0}, (300, 50)),
        ({"name": "soft"}, (200, 20)),
        ({"name": "soft", "angular_stiffness": 80.0, "stiffness_scale": 0.5}, (100, 40)),
    ],
)
def test_a_move_has_the_stiffness_that_is_asked_for_or_that_of_its_skill(fields, expected):
    assert first_stiffness(Stored(situation(), SOFT).planned(MoveHandler, **fields)) == expected


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"linear_stiffness": 2500.0}, "drops commands above its parameter max_linear_stiffness"),
        ({"angular_stiffness": -1.0}, "angular_stiffness is -1"),
        ({"linear_stiffness": np.nan}, "linear_stiffness is nan"),
        ({"stiffness_scale": 0.0}, "The stiffness scale is 0"),
        ({"stiffness_scale": 50.0}, "The stiffness scale is 50"),
    ],
)
def test_a_slip_in_a_moves_stiffness_is_refused(fields, cause):
    with pytest.raises(SdsrmError, match=cause):
        Stored(situation(max_linear_stiffness=2000.0)).planned(MoveHandler, name="x", **fields)


def test_a_skill_and_a_job_begin_at_their_scale():
    for kind, trained in ((SkillHandler, SOFT), (JobHandler, Job([SkillStep("back", SOFT)]))):
        stored = Stored(situation(pose=THERE), trained)
        assert first_stiffness(stored.planned(kind, name="x", stiffness_scale=0.5)) == (100, 10)


@pytest.mark.filterwarnings("ignore::sdsrm_core.SdsrmWarning")
def test_the_plan_warns_where_gmr_gives_way_to_blend():
    share = np.linspace(0.0, 1.0, 3001)
    strokes = 0.1 * np.sin(60 * np.pi * share) ** 2  # too many for its Gaussians
    positions = HOME.position + np.column_stack([0.1 * share, 0.0 * share, strokes])
    shown = Demonstration(30.0 * share, positions, np.tile(HOME.quaternion, (3001, 1)))
    stored = Stored(situation(), train([shown], "gmr"))
    assert "follows the map blend" in " ".join(stored.planned(SkillHandler, name="x").warnings)


def test_the_service_softens_the_run_under_way_and_none_that_is_ending():
    bench, usual = Bench(), Bench()
    services = ScaleServices(Mock(until=AsyncMock()), Mock(run=bench.run))
    response = Call(services._set_stiffness(SetStiffnessScale.Request(scale=0.5))).result
    assert response.success and "50%" in response.message
    assert bench.let_pass(3.0) == usual.let_pass(3.0)
    assert np.array(bench.sent[-1].stiffness) == pytest.approx(
        0.5 * np.array(usual.sent[-1].stiffness), abs=1.0
    )
    with pytest.raises(SdsrmError, match="nothing to soften"):
        Call(services._set_stiffness(SetStiffnessScale.Request(scale=1.0)))
