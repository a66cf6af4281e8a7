"""What all motion generators share: a cell, measurements, and the way in which they stop."""

import dataclasses
import pickle

import numpy as np
import pytest

from sdsrm_core import Cell, Job, Measurement, Obstacle, Pose, Refusal, Robot, SdsrmError, move_to
from sdsrm_core.calibration import Calibration
from sdsrm_core.job import MoveStep
from sdsrm_core.motion.planning.constraints import margins
from sdsrm_core.motion.planning.constraints.constraint import Constraint, Margin
from sdsrm_core.motion.refusal import Cause
from sdsrm_core.robot.franka import HOME

PANDA = Robot.named("panda")
START, GOAL = PANDA.pose(HOME), Pose((0.45, 0.1, 0.4), (0.98, 0.2, 0, 0))
TABLE = Obstacle.box("table", (2, 2, 0.04), (0, 0, -0.02))
CELL = Cell(PANDA, [TABLE])


@pytest.fixture(params=["skill", "move", "job"])
def begin(request, insertion):
    return {
        "skill": lambda **arm: insertion.start(START, GOAL, **arm),
        "move": lambda **arm: move_to(START, GOAL, **arm),
        "job": lambda **arm: Job([MoveStep("go", GOAL)]).start(START, None, **arm),
    }[request.param]


def test_a_robot_and_obstacles_are_short_for_a_cell(begin):
    planned = begin(cell=CELL, joints=HOME).planned_joints()
    assert np.array_equal(
        planned, begin(robot=PANDA, obstacles=[TABLE], joints=HOME).planned_joints()
    )
    with pytest.raises(Refusal, match="'crate'"):
        begin(cell=Cell(PANDA, Obstacle.sphere("crate", 0.03, GOAL.position)), joints=HOME)


@pytest.mark.parametrize(
    ("arm", "message"),
    [
        ({"cell": CELL, "robot": PANDA}, "Give only cell="),
        ({"cell": CELL, "obstacles": [TABLE]}, "Give only cell="),
        ({"cell": PANDA}, r"Give Cell\(robot"),
    ],
)
def test_a_cell_is_given_once(begin, arm, message):
    with pytest.raises(SdsrmError, match=message):
        begin(joints=HOME, **arm)


def test_a_cell_is_immutable():
    cell = Cell(PANDA, obstacles := [TABLE])
    obstacles.clear()
    assert pickle.loads(pickle.dumps(cell)).obstacles == cell.obstacles == (TABLE,)
    with pytest.raises(dataclasses.FrozenInstanceError):
        cell.obstacles = ()


def test_a_measurement_acts_as_its_pose_does(begin):
    one, other, blocked = begin(), begin(), Pose(START.position, (1, 0.1, 0, 0))
    for dt in (0.001, 0.01, 0.05):
        assert one.step(dt, blocked).pose == other.step(dt, Measurement(blocked, HOME)).pose
    assert one.waiting and other.waiting
    for wrong in (START.position, Measurement(START.position), Measurement(None)):
        with pytest.raises(SdsrmError, match="measured pose"):
            one.step(0.001, wrong)


@pytest.mark.parametrize(
    "make",
    [
        lambda: move_to(START, GOAL),
        lambda: Job([MoveStep("go", GOAL)]).start(START, None),
        lambda: Calibration(PANDA, HOME),
    ],
)
def test_every_generator_brakes_on_a_stop(make):
    generator, pose = make(), START
    for _ in range(100):
        setpoint = generator.step(0.01, Measurement(pose))
        pose = setpoint.pose
    assert setpoint.twist.any() and not generator.done
    generator.stop()
    for _ in range(100):
        setpoint.linear_stiffness[:] = 0.0  # It is the caller's.
        setpoint = generator.step(0.01)
    assert generator.done and not setpoint.twist.any() and setpoint.linear_stiffness.any()
    assert generator.fault is None and generator.pending_search is None


def test_running_leaves_the_plan_as_it_was(play):
    motion = move_to(START, GOAL, 3.0, cell=CELL, joints=HOME)
    plan, before = motion.plan, pickle.dumps(motion.plan)
    play(motion, 0.2)
    motion.set_goal(Pose((0.45, 0.0, 0.4), GOAL.quaternion))
    play(motion)
    assert motion.plan is not plan and pickle.dumps(plan) == before


def test_a_new_constraint_needs_only_its_class(monkeypatch):
    class Ceiling(Constraint):
        def margins(self):
            return [("the wrist", Margin(0.01, 0.05, 0.0, 0.002, 0.5))]

        def distances(self, postures):
            return 0.76 - postures.frames[:, 6, 2, 3:]

        def cause(self, part, frames):
            return Cause(f"{part} would be too high", "Stay lower.")

    high = Pose((0.55, 0.0, 0.6), START.quaternion)
    move_to(START, high, cell=CELL, joints=HOME)
    monkeypatch.setattr(margins, "CONSTRAINTS", (*margins.CONSTRAINTS, Ceiling))
    with pytest.raises(Refusal, match=r"the wrist would be too high at \d+% .* Stay lower"):
        move_to(START, high, cell=CELL, joints=HOME)
