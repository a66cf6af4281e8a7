"""Calibration finds friction and load, keeps near its start, and gives up when it is disturbed."""

import math
from dataclasses import replace

import numpy as np
import pytest
import yaml

from sdsrm_core import Obstacle, Pose, Robot, SdsrmError, Workspace
from sdsrm_core.calibration import Calibration
from sdsrm_core.control import ControlParameters
from sdsrm_core.sim import SimulatedArm
from sdsrm_core.sim.imperfections import Imperfections

PANDA = Robot.named("panda")
JOINTS = np.array([0.2, -0.1, 0.1, -2.0, -0.2, 2.1, 0.6])


def test_it_finds_an_imperfect_arms_friction_and_load_and_stays_near():
    pytest.importorskip("mujoco")
    true = replace(Imperfections.drawn(Robot.named("fr3"), seed=3), untold_load=0.3)
    arm = SimulatedArm(joints=JOINTS, arm="fr3", imperfections=true)
    calibration = Calibration(arm.robot, JOINTS)
    while not calibration.done:
        assert arm.controller.follow(calibration.step(0.01, arm.pose))
        for _ in range(10):
            arm.step()
        calibration.observe(arm.state.positions, arm.torques)
        assert arm.pose.distance_to(calibration.goal) < 0.1
        assert arm.pose.angle_to(calibration.goal) < math.radians(20)
    result = calibration.result()
    assert arm.time < 120.0
    assert not arm.reflexes
    assert result.friction == pytest.approx(true.friction, abs=0.1)
    assert result.load_mass == pytest.approx(0.3, abs=0.1)
    assert "kg more than it was told" in result.warning


def calibrate(extra=lambda setpoint: 0.0, friction=PANDA.friction):
    """On an arm that follows exactly, and takes its friction plus `extra` torques."""
    calibration, before = Calibration(PANDA, JOINTS), JOINTS
    while not calibration.done:
        setpoint = calibration.step(0.04)
        sliding = np.sign(setpoint.joints - before)
        calibration.observe(setpoint.joints, sliding * friction + extra(setpoint))
        before = setpoint.joints
    return calibration.result()


def test_an_arm_with_the_right_load_gets_no_warning_and_a_parameter_file():
    result = calibrate(lambda _: 0.2)
    assert result.warning == ""
    written = yaml.safe_load(result.parameter_file())["/**/sdsrm_controller"]["ros__parameters"]
    assert ControlParameters(**written).friction == pytest.approx(PANDA.friction)


def test_a_load_that_is_missing_beside_the_tool_is_found_there():
    jacobian, weight = PANDA.jacobians(JOINTS), np.array([0.0, 0.0, -1.0 * 9.81])
    lever = PANDA.chain.frames(JOINTS)[-1, :3, 0] * 0.1
    result = calibrate(lambda _: np.r_[weight, np.cross(lever, weight)] @ jacobian)
    assert result.load_mass == pytest.approx(-1.0, abs=0.05)
    assert result.load_centre == pytest.approx((0.1, 0.0, 0.0), abs=0.02)
    assert "kg less" in result.warning


@pytest.mark.parametrize(
    ("arm", "cause"),
    [
        ({"extra": lambda setpoint: 1.0 * (0.17 < setpoint.progress < 0.2)}, "touched.*joint 2"),
        ({"friction": np.full(7, 3.0)}, "more than friction"),
        ({"extra": lambda _: math.nan}, "Joint 1 did not swing"),
    ],
)
def test_a_disturbed_measurement_gives_no_result(arm, cause):
    with pytest.raises(SdsrmError, match=cause):
        calibrate(**arm)


@pytest.mark.parametrize("cause", ["stopped", "did not follow"])
def test_it_brakes_when_stopped_or_held_and_gives_no_result(cause):
    calibration, held = Calibration(PANDA, JOINTS), None
    moving = calibration.step(2.3)
    assert np.linalg.norm(moving.twist[:3]) > 0.05
    if cause == "stopped":
        calibration.stop()
    else:
        held = Pose(moving.pose.position + np.array([0.0, 0.0, 0.03]), moving.pose.quaternion)
    speeds = [np.linalg.norm(calibration.step(0.01, held).twist[:3]) for _ in range(21)]
    assert calibration.done
    assert speeds[-1] == 0.0
    assert np.abs(np.diff(speeds)).max() < 0.01
    with pytest.raises(SdsrmError, match=cause):
        calibration.result()


def test_it_is_refused_where_the_arm_has_no_room():
    tool = PANDA.pose(JOINTS)
    height = tool.position[2]
    below = Pose(tool.position - [0, 0, 0.085], (0, 0, 0, 1))
    with pytest.raises(SdsrmError, match="joint 7 would pass its limit"):
        Calibration(PANDA, [*JOINTS[:6], 2.75])
    with pytest.raises(SdsrmError, match="would strike the obstacle 'table'"):
        Calibration(PANDA, JOINTS, obstacles=[Obstacle("table", "box", (0.4, 0.4, 0.1), below)])
    with pytest.raises(SdsrmError, match="calibration's pose"):
        Calibration(PANDA, JOINTS, workspace=Workspace(lower=(-1.0, -1.0, height - 0.02)))


def test_a_joint_that_sticks_is_not_taken_for_one_with_much_friction():
    calibration = Calibration(PANDA, JOINTS)
    while not calibration.done:
        joints = calibration.step(0.04).joints
        calibration.observe([*joints[:6], JOINTS[6]], np.zeros(7))
    with pytest.raises(SdsrmError, match="Joint 7 did not swing"):
        calibration.result()


def test_it_commands_nothing_to_an_arm_that_is_elsewhere():
    with pytest.raises(SdsrmError, match="not at the calibration's joints"):
        Calibration(PANDA, JOINTS).step(0.001, PANDA.pose(JOINTS + 0.1))


def test_each_setpoint_is_where_the_robot_has_its_tool_at_those_joints():
    calibration = Calibration(PANDA, JOINTS)
    while not calibration.done:
        before, setpoint = calibration.step(0.7), calibration.step(1e-6)
        pose, velocities = PANDA.pose(setpoint.joints), (setpoint.joints - before.joints) / 1e-6
        assert pose.distance_to(setpoint.pose) < 1e-9
        assert pose.angle_to(setpoint.pose) < 1e-6
        assert setpoint.twist == pytest.approx(
            PANDA.jacobians(setpoint.joints) @ velocities, abs=1e-5
        )
