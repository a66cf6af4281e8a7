"""From the executor's parameters and the controller's limits to a motion, or to a refusal."""

import math

import numpy as np
import pytest
from bench import Stored, situation
from rig import DOWN, HOME, THERE

from sdsrm_core import Job, Pose, SdsrmError
from sdsrm_core.job import MoveStep
from sdsrm_msgs.msg import StepGoal
from sdsrm_ros.conversions import stamped
from sdsrm_ros.executor.requests.job import JobHandler
from sdsrm_ros.executor.requests.move import MoveHandler
from sdsrm_ros.executor.requests.skill import SkillHandler

TURNED = Pose(THERE.position, (math.cos(0.5), math.sin(0.5), 0.0, 0.0))


def skill_to(goal, situation, rotate_approach=False, skill=None):
    request = {"goal": stamped(goal), "speed": 10.0, "rotate_approach": rotate_approach}
    return Stored(situation, skill).planned(SkillHandler, name="there", **request).generator


def move_to(goal, situation):
    return Stored(situation).planned(MoveHandler, goal=stamped(goal), speed=10.0).generator


def job_to(goal, situation):
    stored, goals = (
        Stored(situation, Job([MoveStep("go", HOME)])),
        [StepGoal(step="go", goal=stamped(goal))],
    )
    return stored.planned(JobHandler, name="job", goals=goals, speed=10.0).generator


def peaks(motion):
    twists = np.array([motion.step(0.002).twist for _ in range(400)]).reshape(-1, 2, 3)
    speeds = np.linalg.norm(twists, axis=2).max(axis=0)
    accelerations = np.linalg.norm(np.diff(twists, axis=0), axis=2).max(axis=0) / 0.002
    names = ("linear_speed", "angular_speed", "linear_acceleration", "angular_acceleration")
    return dict(zip(names, [*speeds, *accelerations], strict=True))


each_kind = pytest.mark.parametrize("start", [skill_to, move_to, job_to])


@each_kind
@pytest.mark.parametrize(
    ("name", "limit"),
    [
        ("linear_speed", 0.05),
        ("angular_speed", 0.2),
        ("linear_acceleration", 0.2),
        ("angular_acceleration", 1.0),
    ],
)
def test_each_limit_holds(start, name, limit):
    assert peaks(start(TURNED, situation()))[name] > 1.5 * limit
    assert peaks(start(TURNED, situation({f"limits.{name}": limit})))[name] <= 1.001 * limit


@each_kind
@pytest.mark.parametrize(
    ("name", "limit", "measured"),
    [
        ("hold_force", 2.0, Pose(HOME.position + np.array([0.0, 0.0, 0.01]), DOWN)),
        ("hold_torque", 0.2, Pose(HOME.position, (1.0, 0.01, 0.0, 0.0))),
    ],
)
def test_each_hold_limit_holds(start, name, limit, measured):
    for parameters in ({}, {f"limits.{name}": limit}):
        motion = start(THERE, situation(parameters))
        motion.step(0.001, measured)
        assert motion.waiting == bool(parameters)


@each_kind
@pytest.mark.parametrize("name", ["linear_speed", "angular_speed"])
def test_a_motion_is_slowed_to_what_the_controller_takes(start, name):
    assert peaks(start(TURNED, situation()))[name] > 0.1
    assert peaks(start(TURNED, situation(**{f"max_{name}": 0.1})))[name] < 0.1


@pytest.mark.parametrize("name", ["linear_stiffness", "angular_stiffness"])
def test_for_a_soft_controller_a_skill_is_refused_and_a_move_is_softened(name):
    soft = situation(**{f"max_{name}": 30.0})
    with pytest.raises(SdsrmError, match=f"lower max_{name}"):
        skill_to(THERE, soft)
    assert getattr(move_to(THERE, soft).step(0.001), name).max() == pytest.approx(30.0)
    assert getattr(job_to(THERE, soft).step(0.001), name).max() == pytest.approx(30.0)


@each_kind
@pytest.mark.parametrize(
    ("position", "parameters", "reason"),
    [
        ((0.0, 0.05, 0.0), {}, "foot"),
        ((2.0, 0.0, 0.3), {}, "out of reach"),
        ((0.4, 0.0, 0.1), {"workspace.lower": [-1.0, -1.0, 0.2]}, "outside the workspace"),
        ((0.4, 0.3, 0.4), {"workspace.upper": [1.0, 0.2, 1.0]}, "outside the workspace"),
    ],
)
def test_a_goal_is_refused_alike(start, position, parameters, reason):
    with pytest.raises(SdsrmError, match=reason):
        start(Pose(position, DOWN), situation(parameters))


def test_rotate_approach_turns_the_approach():
    def heading(rotate_approach):
        path = skill_to(TURNED, situation(), rotate_approach).planned_path(100)[:, :2]
        step = path[-1] - path[np.linalg.norm(path - path[-1], axis=1) < 0.02][0]
        return math.atan2(step[1], step[0])

    assert heading(True) - heading(False) == pytest.approx(1.0, abs=0.05)
