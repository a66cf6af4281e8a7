"""The joints of a setpoint, against the forward kinematics."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sdsrm_core import Pose, Robot
from sdsrm_core.motion.planning.joint_path import JointPath
from sdsrm_core.motion.running.joint_reference import JointReference
from sdsrm_core.robot.inverse import Postures

PANDA = Robot.named("panda")
START = np.array([0.1, 0.2, -0.3, -2.0, 0.2, 2.0, 0.6])
STEP = np.array([0.04, -0.03, 0.02, 0.05, -0.04, 0.03, 0.06])  # rad from node to node
NODES = np.arange(8)[:, None]


def path_through(joints, robot=PANDA):
    postures = Postures.at(robot.chain, joints)
    return JointPath(robot, postures, robot.poses(joints), np.zeros(len(joints)))


def beside(joints, error=(0.0,) * 6):
    """The seven numbers of the tool at `joints`, moved by a translation and a rotation vector."""
    pose = PANDA.poses(joints)
    turned = Rotation.from_rotvec(error[3:]) * Rotation.from_quat(pose[3:])
    return (*(pose[:3] + error[:3]), *turned.as_quat())


def test_on_the_path_they_are_the_planned_ones_from_its_start_to_its_end():
    reference = JointReference(path_through(START + NODES * STEP))
    for parameter in (0.0, 0.3, 1.0, 2.7, 1.5, 6.9, 7.0):
        planned = START + parameter * STEP
        found = reference.advance(0.001, parameter, beside(planned))
        assert found == pytest.approx(planned, abs=1e-4)


@pytest.mark.parametrize("parameter", [0.0, 2.3, 4.9])
def test_off_the_path_they_are_the_nearest_that_put_the_tool_at_the_setpoint(parameter):
    reference, planned = (
        JointReference(path_through(START + NODES * STEP)),
        START + parameter * STEP,
    )
    for error in 0.01 * np.vstack([np.eye(6), -np.eye(6)]):
        change = reference.advance(0.001, parameter, beside(planned, error)) - planned
        assert change == pytest.approx(np.linalg.pinv(PANDA.jacobians(planned)) @ error, abs=1e-4)


@pytest.mark.parametrize("error", [(0.2, -0.1, 0.1, 0, 0, 0), (0, 0, 0, 0.3, -0.4, 0.2)])
def test_far_off_the_path_they_lean_towards_the_setpoint_by_less_than_the_margin_to_a_stop(error):
    planned = START + 2.5 * STEP
    reference = JointReference(path_through(START + NODES * STEP))
    change = reference.advance(0.001, 2.5, beside(planned, error)) - planned
    towards = np.linalg.pinv(PANDA.jacobians(planned)) @ error
    assert 0.05 < np.linalg.norm(change) < 0.11
    assert change == pytest.approx(
        towards * np.linalg.norm(change) / np.linalg.norm(towards), abs=1e-3
    )


@pytest.mark.parametrize(("stops", "outward"), [(PANDA.limits.lower, -1), (PANDA.limits.upper, 1)])
def test_they_never_pass_a_stop(stops, outward):
    joints = np.tile(START, (8, 1))
    joints[:, 6] = stops[6] - outward * (0.02 + 0.001 * NODES[:, 0])
    error = 0.09 * outward * PANDA.jacobians(joints[0])[:, 6]
    found = JointReference(path_through(joints)).advance(0.001, 0.0, beside(joints[0], error))
    assert found[6] == stops[6]


@pytest.mark.parametrize(("old", "new"), [(2.5, 0.5), (2.5, 1.5), (2.5, 2.25), (0.5, 0.0)])
def test_a_new_plan_takes_over_without_a_jump_and_within_a_second(old, new):
    here = START + old * STEP
    swung = here + 0.02 * Postures.at(PANDA.chain, here[None]).self_motions()[0]
    reference, pose = JointReference(path_through(START + NODES * STEP)), beside(here)
    reference.switch(path_through(swung - (NODES - new) * STEP), old, new, pose)
    joints = np.array([reference.advance(0.01, new, pose) for _ in range(100)])
    assert np.abs(np.diff([here, *joints], axis=0)).max() < 0.001
    assert joints[-1] == pytest.approx(swung, abs=3e-4)
    assert PANDA.pose(joints[20]).distance_to(Pose(pose[:3], pose[3:])) < 1e-4


def test_the_bounds_on_the_rate_keep_the_joints_at_70_percent_and_10_rad_per_second_squared():
    rates, changes = path_through(START + NODES * STEP).rate_bounds()
    assert (rates[:, None] * np.abs(STEP) / PANDA.limits.speed).max(axis=1) == pytest.approx(0.7)
    # At the node where the joints turn back, all of their acceleration comes from the bend.
    turning_rates, _ = path_through(START + 0.1 * (NODES - 4) ** 2 * STEP).rate_bounds()
    from_bend = 0.2 * np.abs(STEP).max() * turning_rates[4] ** 2
    assert from_bend + changes * np.abs(STEP).max() == pytest.approx(10.0)
