"""What `Motion` takes for a step, and what it says of its start and its plan."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sdsrm_core import Cell, Limits, Pose, Robot, SdsrmError, move_to
from sdsrm_core.motion.planning.joint_planner import QUICK, JointPlanner
from sdsrm_core.robot.franka import HOME
from sdsrm_core.robot.inverse import solve

CELL = Cell(Robot.named("panda"))
START = CELL.robot.pose(HOME)


def moved(shift=(0, 0, 0), turn=(0, 0, 0)):
    turned = Rotation.from_rotvec(turn) * Rotation.from_quat(START.quaternion)
    return Pose(START.position + shift, turned.as_quat())


GOAL = moved((0.1, 0.1, -0.1), (0, 0, 0.5))


@pytest.mark.parametrize("dt", [0.0, -0.001, math.nan, math.inf, "0.001", None])
def test_a_step_needs_a_positive_time(dt):
    with pytest.raises(SdsrmError, match="dt"):
        move_to(START, GOAL).step(dt)


@pytest.mark.parametrize("dt", [0.5, 1, np.float32(0.25)])
def test_a_long_step_ends_where_many_short_ones_do(dt):
    motion = move_to(START, GOAL)
    short = [motion.step(0.001) for _ in range(round(1000 * dt))]
    assert move_to(START, GOAL).step(dt).pose.distance_to(short[-1].pose) < 1e-3


def test_a_plan_is_shown_in_a_hundred_poses_and_the_joints_for_them():
    motion = move_to(START, GOAL, cell=CELL, joints=HOME)
    path, joints = motion.planned_path(), motion.planned_joints()
    assert (path.shape, joints.shape) == ((100, 7), (100, 7))
    assert CELL.robot.poses(joints)[:, :3] == pytest.approx(path[:, :3], abs=1e-6)


def test_the_joints_must_put_the_tool_within_2_cm_and_5_degrees_of_the_start():
    move_to(moved((0.019, 0, 0), (0, math.radians(4.9), 0)), GOAL, cell=CELL, joints=HOME)
    for start, words in (
        (moved((0.021, 0, 0)), " 21 mm and 0°"),
        (moved(turn=(0, math.radians(5.1), 0)), " 0 mm and 5°"),
        (moved((0, 0.7, 0)), " 700 mm and 0°"),
    ):
        with pytest.raises(SdsrmError, match=words):
            move_to(start, GOAL, cell=CELL, joints=HOME)


@pytest.mark.parametrize(
    ("shift", "turn", "centimetres"), [((0.197, 0, 0), 0.0, 19.7), ((0, 0, 0), 0.78, 23.4)]
)
def test_a_plan_is_checked_every_centimetre_or_two_degrees(monkeypatch, shift, turn, centimetres):
    poses = move_to(START, moved(shift, (0, 0, turn))).planned_path()
    planner, checked = JointPlanner(CELL, np.array(HOME), poses[:0]), []
    check = planner._tool.check
    monkeypatch.setattr(planner._tool, "check", lambda *all: checked.append(all[0]) or check(*all))
    planner.plan(poses, np.array([HOME]), QUICK)
    assert len(checked[0]) == math.ceil(centimetres) + 1


def test_joints_that_miss_the_path_by_millimetres_are_refused(monkeypatch):
    def missing(chain, targets, guesses, **options):
        return solve(chain, targets + 0.002 * np.eye(4, k=3), guesses, **options)

    monkeypatch.setattr("sdsrm_core.motion.planning.joint_planner.solve", missing)
    with pytest.raises(SdsrmError, match="The arm cannot do this"):
        move_to(START, moved((0.05, 0, 0)), cell=CELL, joints=HOME)


def test_only_a_searchs_result_can_be_adopted():
    motion = move_to(START, GOAL, cell=CELL, joints=HOME)
    with pytest.raises(SdsrmError, match="Give a search's result"):
        motion.adopt(motion.request_goal(moved((0.1, -0.1, 0))))


@pytest.mark.parametrize("limit", ["hold_force", "hold_torque"])
@pytest.mark.parametrize(("load", "yields"), [(0.95, False), (1.2, True)])
def test_the_setpoint_gives_way_only_beyond_a_hold_limit(limit, load, yields):
    stiffness = {"linear_stiffness": 1000.0, "angular_stiffness": 50.0}
    motion, size = move_to(START, moved((0.2, 0, 0)), **stiffness), load * getattr(Limits(), limit)
    held = moved((0, size / 1000, 0)) if limit == "hold_force" else moved(turn=(0, 0, size / 50))
    twist = motion.step(0.1, held).twist
    assert motion.waiting
    assert (twist[1 if limit == "hold_force" else 5] > 1e-3) == yields
