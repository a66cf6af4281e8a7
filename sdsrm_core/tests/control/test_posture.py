"""Planned joints steer the elbow, and nothing else."""

import math

import numpy as np
import pytest

from sdsrm_core import Setpoint
from sdsrm_core.control import command
from sdsrm_core.sim import SimulatedArm, joint_limits

DT = 0.001
ELBOW = np.eye(7)[6]  # The bench's joint that does not move the tool. Its inertia is 1 kg·m².
STIFFNESS = 1000 * np.eye(3), 150 * np.eye(3)


@pytest.mark.parametrize(
    ("joints", "reason"),
    [
        (math.nan * ELBOW, command.NOT_A_POSTURE),
        (2.1 * ELBOW, command.NOT_A_POSTURE),
        (-2.1 * ELBOW, command.NOT_A_POSTURE),
        (1.7 * ELBOW, command.POSTURE_TOO_FAR),
    ],
)
def test_a_command_with_bad_planned_joints_is_dropped_whole(bench, joints, reason):
    assert not bench.run(20, x=0.01, joints=joints).any()
    assert bench.controller.last_drop_reason == reason


def test_a_jump_in_the_plan_is_approached_slowly_and_its_pull_has_a_bound(make_bench):
    bench = make_bench(planned_posture_frequency=5.0)
    bench.run(joints=np.zeros(7))
    # 2·ω·0.3 rad/s, and ω² times the way gone.
    assert bench.run(100, joints=ELBOW)[6] == pytest.approx(3.0 + 25 * 0.027, abs=0.1)
    assert bench.run(2000, joints=ELBOW)[6] == pytest.approx(3.0 + 25 * 0.1, abs=0.1)


def test_a_plan_that_swings_is_followed_with_its_velocity_even_when_late(bench):
    for cycle in range(1000):
        age = (0, 3, 3, 2, 1)[cycle % 5] * DT
        bench.state = bench.state._replace(positions=cycle * DT * ELBOW, velocities=ELBOW)
        torques = bench.run(joints=(cycle * DT - age) * ELBOW, age=age)
    assert torques[6] == pytest.approx(0.0, abs=0.15)


def test_the_elbow_rests_where_the_plan_fell_silent(bench):
    for cycle in range(100):
        bench.run(joints=0.25 * cycle * DT * ELBOW)
    resting = bench.run(300)
    assert bench.run(200) == pytest.approx(resting)
    assert resting[6] == pytest.approx(100 * 0.05, abs=0.2)


@pytest.mark.parametrize(
    ("start", "offset"),
    [
        ((0.0, -0.3, 0.0, -2.2, 0.0, 2.0, 0.8), (0.6, 0.5, -0.6, 0.5, 0.5, -0.5, 0.6)),
        ((0.0, 0.6, 0.0, -0.5, 0.0, 2.0, 0.8), (0.0, -0.4, 0.0, -0.9, 0.0, 0.5, 0.0)),
    ],
    ids=["bent", "stretched"],
)
def test_joints_that_contradict_the_pose_do_not_move_the_tool(controller_class, start, offset):
    pytest.importorskip("mujoco")
    arm = SimulatedArm(joints=start, controller=controller_class(joint_limits()))
    setpoint = Setpoint(arm.pose, np.zeros(6), *STIFFNESS, 0.0, np.add(start, offset))
    for _ in range(1500):
        assert arm.controller.follow(setpoint)
        arm.step()
        assert arm.pose.distance_to(setpoint.pose) < 0.001
        assert arm.pose.angle_to(setpoint.pose) < 0.002
    assert offset[0] == 0.0 or arm.state.positions[0] > 0.15


def test_a_setpoint_with_joints_still_unpacks_into_five(bench):
    setpoint = Setpoint(bench.start, np.zeros(6), *STIFFNESS, 0.5, ELBOW)
    _pose, _twist, _linear, _angular, progress = setpoint
    assert setpoint._replace(progress=2 * progress).joints is ELBOW
