"""The torques, on an arm whose state is given."""

import math

import numpy as np
import pytest
from scipy.linalg import null_space, sqrtm
from scipy.spatial.transform import Rotation

from sdsrm_core import Pose

FULL_STIFFNESS = np.array([[900.0, 200.0, 0.0], [200.0, 500.0, 100.0], [0.0, 100.0, 300.0]])


def couple_the_joints(bench):
    """Give the arm a full Jacobian and mass matrix. Returns the tool's inertia."""
    random = np.random.default_rng(1)
    jacobian = np.eye(6, 7) + 0.2 * random.normal(size=(6, 7))
    root = np.eye(7) + 0.1 * random.normal(size=(7, 7))
    bench.state = bench.state._replace(jacobian=jacobian, mass_matrix=root @ root.T)
    return np.linalg.inv(jacobian @ np.linalg.solve(root @ root.T, jacobian.T))


def test_the_spring_uses_full_matrices_in_the_base_frame(bench):
    couple_the_joints(bench)
    shift, turn = np.array([0.01, -0.02, 0.005]), np.array([0.02, 0.01, -0.03])
    tool = Rotation.from_rotvec([0.5, 1.0, -0.3])
    bench.state = bench.state._replace(pose=Pose(bench.start.position, tool.as_quat()))
    bench.controller.activate(bench.state)
    torques = bench.run(
        1500,
        position=bench.start.position + shift,
        quaternion=(Rotation.from_rotvec(turn) * tool).as_quat(),
        linear_stiffness=FULL_STIFFNESS,
        angular_stiffness=FULL_STIFFNESS / 10,
    )
    wrench = np.r_[FULL_STIFFNESS @ shift, FULL_STIFFNESS / 10 @ turn]
    assert bench.controller.wrench == pytest.approx(wrench, abs=1e-4)
    assert torques == pytest.approx(wrench @ bench.state.jacobian, abs=1e-4)


def test_every_mode_is_critically_damped(bench):
    inertia = couple_the_joints(bench)
    velocities = np.linspace(-0.02, 0.03, 7)
    bench.state = bench.state._replace(velocities=velocities)
    bench.run(250, linear_stiffness=FULL_STIFFNESS)
    stiffness = 50 * np.eye(6)
    stiffness[:3, :3] = FULL_STIFFNESS
    damping = 2 * inertia @ sqrtm(np.linalg.solve(inertia, stiffness)).real
    assert bench.controller.wrench == pytest.approx(-damping @ bench.state.jacobian @ velocities)


def test_the_posture_pulls_back_without_accelerating_the_tool(bench):
    couple_the_joints(bench)
    free = null_space(bench.state.jacobian)[:, 0]
    bench.state = bench.state._replace(positions=0.2 * free + 0.05)
    accelerations = np.linalg.solve(bench.state.mass_matrix, bench.run(20))
    assert bench.state.jacobian @ accelerations == pytest.approx(0.0, abs=1e-9)
    assert accelerations @ free < -1.0


@pytest.mark.parametrize(("asked", "expected"), [(False, 0.5), (True, 2.5)])
def test_coriolis_is_always_added_and_gravity_when_asked_from_the_first_cycle(
    make_bench, asked, expected
):
    bench = make_bench(compensate_gravity=asked)
    bench.state = bench.state._replace(coriolis=np.full(7, 0.5))
    assert bench.run() == pytest.approx(expected)


def test_error_spring_and_wrench_are_each_clipped(make_bench):
    soft, stiff = make_bench(hold_linear_stiffness=100.0), make_bench()
    for bench, force in ((soft, 100.0 * 0.2), (stiff, 50.0)):
        bench.place(-0.6)
        bench.run()
        assert bench.controller.wrench[0] == pytest.approx(force)
    stiff.state = stiff.state._replace(velocities=-np.eye(7)[0])
    stiff.run()
    assert stiff.controller.wrench[0] == pytest.approx(100.0)


@pytest.mark.parametrize("asked", [False, True])
def test_the_torque_ramps_to_a_limit_that_counts_gravity(make_bench, asked):
    bench = make_bench(compensate_gravity=asked)
    bench.state = bench.state._replace(coriolis=np.full(7, 500.0))
    torques = np.array([bench.run() for _ in range(100)])
    assert np.diff(torques, axis=0).max() == pytest.approx(0.95)
    at_the_motors = torques[-1] + (0.0 if asked else bench.state.gravity)
    assert at_the_motors == pytest.approx(0.95 * bench.limits.torque)


def test_a_long_cycle_does_not_allow_a_large_step(bench):
    bench.place(0.05)
    assert np.abs(bench.controller.update(bench.state, 5.0)).max() == pytest.approx(9.5)


@pytest.mark.parametrize("side", [1.0, -1.0])
def test_a_joint_at_its_end_stop_is_pushed_out_whatever_the_spring_wants(bench, side):
    bench.state = bench.state._replace(positions=2.0 * side * np.eye(7)[0])
    bench.place(-0.05 * side)
    assert bench.run(50)[0] == pytest.approx(-side * 87 / 4)


@pytest.mark.parametrize(
    "broken",
    [
        {"positions": np.full(7, math.nan)},
        {"velocities": np.full(7, math.inf)},
        {"velocities": np.full(7, 1e200)},
        {"gravity": np.full(7, math.nan)},
        {"jacobian": np.full((6, 7), math.nan)},
        {"mass_matrix": np.zeros((7, 7))},
    ],
)
def test_a_broken_state_fades_to_gravity_and_then_holds_where_the_arm_is(make_bench, broken):
    bench = make_bench(compensate_gravity=True)
    bench.place(0.02)
    before, sound = bench.run(30), bench.state
    bench.state = sound._replace(**broken)
    assert np.abs(bench.run() - before).max() == pytest.approx(0.95)
    assert bench.run(30) == pytest.approx(sound.gravity)
    bench.state = sound
    bench.place(0.3)
    assert bench.run(5) == pytest.approx(sound.gravity)
    assert bench.reference_x == pytest.approx(0.3)


def test_the_turn_its_spring_and_its_wrench_are_each_clipped(make_bench):
    soft, stiff = make_bench(hold_angular_stiffness=5.0), make_bench(max_torque=12.0)
    turned = Pose(soft.start.position, Rotation.from_rotvec([-1.2, 0, 0]).as_quat())
    for bench, torque in ((soft, 5.0 * 0.8), (stiff, 10.0)):
        bench.state = bench.state._replace(pose=turned)
        bench.run()
        assert bench.controller.wrench[3] == pytest.approx(torque)
    stiff.state = stiff.state._replace(velocities=-np.eye(7)[3])
    stiff.run()
    assert stiff.controller.wrench[3] == pytest.approx(12.0)
