"""Plan, controller and imperfect arm together."""

import math

import numpy as np
import pytest

from sdsrm_core import Pose, Robot, SdsrmError, move_to, train
from sdsrm_core.sim import HOME, SimulatedArm
from sdsrm_core.sim.performance import Simulation, perform, planned
from sdsrm_core.sim.teacher import blocking_wrench

PANDA = Robot.named("panda")
STRAIGHT_ELBOW = (0, 1.2, 0, -0.467, 0, 1.667, 0.785)


@pytest.fixture(scope="module")
def reach(record):
    """Train a straight reach with the tool down."""
    return lambda start, end, **options: train(
        [record(lambda way: (1 - way) * np.array(start) + way * np.array(end))], **options
    )


def check_arrival(run):
    assert run.arrival and not run.reflexes and not run.strikes and not run.dropped_commands
    assert run.end.distance_to(run.goal) < 0.002
    assert math.degrees(run.end.angle_to(run.goal)) < 0.5
    assert run.position_errors.max() < 0.01


@pytest.mark.parametrize("kind", ["panda", "fr3"])
@pytest.mark.parametrize("elbow", [0.3, -0.9])
def test_the_arm_passes_its_shoulders_singularity_at_speed_2(reach, kind, elbow):
    joints = {
        0.3: (0.3, -0.615, -0.199, -2.3, -0.115, 1.695, 0.934),
        -0.9: (-0.9, -0.79, 0.585, -2.28, 0.4, 1.58, 0.33),
    }[elbow]
    arm = SimulatedArm.imperfect(kind, seed=1, joints=joints)
    skill = reach(PANDA.pose(joints).position, (0.68, 0.0, 0.33))
    check_arrival(perform(arm, skill.start(arm.pose, speed=2, robot=arm.robot, joints=joints)))


def test_a_wrist_near_its_stop_turns_the_free_way(reach):
    arm = SimulatedArm.imperfect(joints=(*HOME[:6], -2.5))
    check_arrival(perform(arm, planned(reach((0.307, 0, 0.487), (0.497, 0, 0.297)), arm)))
    assert arm.state.positions[6] == pytest.approx(0.785, abs=0.3)


def test_a_straight_elbow_is_refused_and_one_that_is_just_bent_arrives(reach):
    skill = reach(PANDA.pose(STRAIGHT_ELBOW).position, (0.5, 0, 0.3))
    with pytest.raises(SdsrmError, match="Bend the elbow first"):
        planned(skill, SimulatedArm(joints=STRAIGHT_ELBOW))
    arm = SimulatedArm.imperfect(joints=(0, 1.12, 0, -0.62, 0, 1.74, 0.785))
    check_arrival(perform(arm, planned(skill, arm)))


def test_friction_is_no_hand_but_a_hand_is(reach):
    arm = SimulatedArm.imperfect("fr3", seed=2)
    goal = Pose((0.45, 0.15, 0.35), (1, 0, 0, 0))
    soft = {"linear_stiffness": 100.0, "angular_stiffness": 10.0}
    motion = move_to(arm.pose, goal, robot=arm.robot, joints=HOME, **soft)
    assert perform(arm, motion).arrival == pytest.approx(motion.duration, abs=0.05)

    back = move_to(arm.pose, PANDA.pose(HOME), robot=arm.robot, joints=arm.state.positions)
    simulation, grasped = Simulation("Held", arm, back), arm.pose
    for _ in simulation.steps_for(1.5):
        arm.push(blocking_wrench(grasped, arm.pose, arm.twist))
    assert back.waiting and simulation.player.progress < 0.2
