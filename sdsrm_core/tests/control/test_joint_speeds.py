"""The guard keeps each joint under its top speed, which on an FR3 falls towards the stops."""

from dataclasses import replace

import numpy as np
import pytest

from sdsrm_core import Robot
from sdsrm_core.control import ControlParameters
from sdsrm_core.sim import SimulatedArm

pytest.importorskip("mujoco")

DT = 0.001
FR3 = Robot.named("fr3")
# For each joint, a posture in which the others leave it room to swing at speed.
POSTURES = np.tile([0.0, 0.0, 0.0, -1.5, 0.0, 2.2, 0.0], (7, 1))
POSTURES[0, 1], POSTURES[2, 1], POSTURES[3, 1] = 1.2, 0.5, -0.2
POSTURES[1, [3, 5]], POSTURES[3, 5] = (-0.6, 2.6), 3.2


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("joint", range(7))
def test_an_fr3_driven_at_full_speed_towards_a_stop_keeps_its_limit(controller_class, joint, side):
    limits, parameters = FR3.limits, ControlParameters()
    direction, joints = side * np.eye(7)[joint], POSTURES[joint].copy()
    joints[joint] = (limits.upper if side > 0 else limits.lower)[joint] - side * 0.9
    controller = controller_class(limits, parameters)
    arm = SimulatedArm.imperfect("fr3", seed=joint, joints=joints, controller=controller)
    speed = nearest = 0.0
    for _ in range(1000):
        # The command is that joint's swing, as fast as the controller takes, and on past the stop.
        column = FR3.jacobians(joints) @ direction
        slowness = max(
            np.linalg.norm(column[:3]) / parameters.max_linear_speed,
            1.0 / parameters.max_angular_speed,
        )
        speed = min(speed + 8.0 * DT, 0.99 / slowness)
        joints = joints + speed * DT * direction
        pose, stiffness = FR3.pose(joints), (2000 * np.eye(3), 200 * np.eye(3))
        controller.command(pose.position, pose.quaternion, speed * column, *stiffness)
        arm.step()
        positions, velocities = arm.state.positions, arm.state.velocities
        nearest = max(
            nearest, (np.abs(velocities) / limits.speeds_at(positions, velocities))[joint]
        )
    print(f"joint {joint + 1}: {nearest:.0%} of its speed limit")
    assert not [cause for cause in arm.reflexes if cause.startswith("joint")]
    assert nearest > 0.6


def test_a_joint_above_its_free_speed_is_braked_whatever_the_spring_wants(bench):
    bench.state = bench.state._replace(velocities=1.9 * np.eye(7)[3])
    torques = bench.run(200, quaternion=[np.sin(0.1), 0, 0, np.cos(0.1)], twist=[0, 0, 0, 2, 0, 0])
    assert bench.controller.wrench[3] > 1.0
    assert torques[3] == pytest.approx(0.1 * 80.0 * (0.85 * 2.0 - 1.9))


def test_a_joint_that_bears_a_load_at_rest_keeps_all_of_its_torque(bench):
    turned = {"quaternion": [np.sin(0.1), 0, 0, np.cos(0.1)], "angular_stiffness": 45 * np.eye(3)}
    assert bench.run(1200, **turned)[3] == pytest.approx(9.0, abs=0.01)


def test_a_joint_is_pushed_back_from_the_standstill_before_its_stop(controller_class, bench):
    # The top speed is zero from 0.6² / (2·6) = 0.03 rad before the stop.
    limits = replace(bench.limits, deceleration=np.full(7, 6.0), speed_offset=np.full(7, 0.6))
    bench.controller = controller_class(limits)
    bench.state = bench.state._replace(positions=1.97 * np.eye(7)[0])
    bench.controller.activate(bench.state)
    assert bench.run(50)[0] == pytest.approx(-87 / 4)


def test_a_wrist_whose_model_lacks_its_rotor_can_still_be_driven(bench):
    light = bench.state.mass_matrix * np.diag([1, 1, 1, 0.07, 1, 1, 1])
    bench.state = bench.state._replace(mass_matrix=light, velocities=np.eye(7)[3])
    torques = bench.run(200, quaternion=[np.sin(0.1), 0, 0, np.cos(0.1)], twist=[0, 0, 0, 1, 0, 0])
    assert torques[3] > 2.0
