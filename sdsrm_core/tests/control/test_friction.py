"""Friction is made up for, and the arm stays soft."""

from dataclasses import replace

import numpy as np
import pytest

from sdsrm_core import Pose, Robot, SdsrmError
from sdsrm_core.control import ControlParameters
from sdsrm_core.robot.franka import ROTOR_INERTIA
from sdsrm_core.sim import SimulatedArm
from sdsrm_core.sim.imperfections import Imperfections

DT = 0.001
FRICTION = (1.0,) * 7
FR3 = Robot.named("fr3")


@pytest.fixture
def rubbing(make_bench):
    return make_bench(friction=FRICTION)


def compensation(bench, cycles=1, **command):
    """What the torque of the joint along x has beyond the law's wrench."""
    return bench.run(cycles, **command)[0] - bench.controller.wrench[0]


def test_most_of_the_friction_is_fed_forward_by_the_references_velocity(rubbing):
    rubbing.state = rubbing.state._replace(velocities=-0.1 * np.eye(7)[0])
    for time in np.arange(300) * DT:
        rubbing.place(-0.1 * time)
        added = compensation(rubbing, x=-0.1 * time, speed=-0.1)
    assert added == pytest.approx(-0.8, abs=0.05)


def test_an_arm_that_is_moved_by_hand_gets_no_help(rubbing):
    rubbing.state = rubbing.state._replace(velocities=0.1 * np.eye(7)[0])
    assert compensation(rubbing, 100) == pytest.approx(0.0)


@pytest.mark.parametrize(
    ("error", "integral"),
    [(0.00025, 0.0), (0.002, 1.2), (0.004, 0.0)],
    ids=["in the dead band", "up to the friction", "not against a hand"],
)
def test_the_error_is_integrated(rubbing, error, integral):
    rubbing.place(-error)
    assert compensation(rubbing, 600) == pytest.approx(integral)


@pytest.mark.parametrize(
    ("error", "integral"),
    [(0.004, 0.0), (0.02, 1.2), (0.05, 0.0)],
    ids=["in the dead band", "up to the friction", "not against a hand"],
)
def test_the_elbows_error_from_its_plan_is_integrated(rubbing, error, integral):
    rubbing.run(joints=np.zeros(7))
    rubbing.state = rubbing.state._replace(positions=-error * np.eye(7)[6])
    assert rubbing.run(600, joints=np.zeros(7))[6] == pytest.approx(100 * error + integral)


@pytest.mark.parametrize(("velocity", "rate"), [(0.0, 15.0), (0.05, 3.0)])
def test_a_joint_that_sticks_is_integrated_faster(rubbing, velocity, rate):
    rubbing.place(-0.0013)
    rubbing.state = rubbing.state._replace(velocities=velocity * np.eye(7)[0])
    assert compensation(rubbing, 50) == pytest.approx(0.05 * rate)


def test_an_elbow_without_a_plan_gets_no_integral(rubbing):
    rubbing.state = rubbing.state._replace(positions=-0.02 * np.eye(7)[6])
    assert rubbing.run(600)[6] == pytest.approx(16 * 0.02)


def test_without_friction_nothing_is_integrated(bench):
    bench.place(-0.0008)
    assert compensation(bench, 100) == pytest.approx(0.0)


def test_guiding_clears_the_integral(rubbing):
    rubbing.place(-0.002)
    rubbing.run(300)
    rubbing.controller.set_guiding(True)
    assert compensation(rubbing, 5) == pytest.approx(0.0)
    rubbing.controller.set_guiding(False)
    assert compensation(rubbing, 5) == pytest.approx(0.0)


@pytest.mark.parametrize(("load", "words"), [(0.05, ""), (0.3, "may sink"), (-0.7, "may rise")])
def test_an_arm_that_strains_against_an_untold_load_warns_before_it_is_freed(
    controller_class, load, words
):
    pytest.importorskip("mujoco")
    panda = Robot.named("panda")
    controller = controller_class(panda.limits, ControlParameters(friction=panda.friction))
    arm = SimulatedArm.imperfect("panda", controller=controller)
    arm.push([0, 0, -9.81 * load, 0, 0, 0])
    shifts_along_y(arm, 0.0, 0.6)
    assert words in arm.controller.load_warning
    assert bool(arm.controller.load_warning) == bool(words)


@pytest.mark.parametrize(("sag", "words"), [(0.001, ""), (0.002, "it was compensating 4 N")])
def test_the_warning_counts_the_integral_but_not_what_friction_explains(make_bench, sag, words):
    bench = make_bench(friction=(2.0,) * 7)
    low = Pose(bench.start.position - [0, 0, sag], bench.start.quaternion)
    bench.state = bench.state._replace(pose=low)
    assert bench.run(1200)[2] == pytest.approx(1000 * sag + 2.2)
    assert words in bench.controller.load_warning
    assert bool(bench.controller.load_warning) == bool(words)


@pytest.mark.parametrize("friction", [(1.0,) * 6, (-0.1,) * 7, (3.0,) * 7, (np.nan,) * 7, "low"])
def test_an_unusable_friction_is_refused(friction):
    with pytest.raises(SdsrmError, match="friction"):
        ControlParameters(friction=friction)


def imperfect_fr3(controller_class, seed, **parameters):
    pytest.importorskip("mujoco")
    controller = controller_class(FR3.limits, ControlParameters(**parameters))
    joints = (0.0, -0.3, 0.0, -2.2, 0.0, 2.0, 0.8)
    return SimulatedArm.imperfect("fr3", seed, joints=joints, controller=controller)


def shifts_along_y(arm, start, seconds):
    return [arm.step() or arm.pose.position[1] - start for _ in range(round(seconds / DT))]


@pytest.mark.parametrize("stiffness", [200.0, 1000.0])
def test_it_stays_soft_and_comes_back_without_a_leap(controller_class, stiffness):
    pushed = []
    for friction in ((0.0,) * 7, FR3.friction):
        arm = imperfect_fr3(controller_class, 1, friction=friction, hold_linear_stiffness=stiffness)
        start = arm.pose.position[1]
        arm.push([0, 20, 0, 0, 0, 0])
        pushed.append(shifts_along_y(arm, start, 1.5)[-1])
    assert pushed[1] == pytest.approx(pushed[0], rel=0.25)
    arm.push(np.zeros(6))
    back = shifts_along_y(arm, start, 2.0)
    assert min(back) > -0.005
    assert abs(back[-1]) < 1.0 / stiffness


def test_smoothing_keeps_noisy_velocities_from_the_torques_rate_limit(controller_class):
    limited = []
    for smoothing in (0.0, 0.001):
        arm = imperfect_fr3(controller_class, 0, velocity_smoothing=smoothing)
        start, torques = arm.pose, []
        for time in np.arange(700) * DT:
            velocity = np.array([0.3, 0.3, 0.3, 0.0, 0.0, 0.0]) * time
            position = start.position + 0.5 * time * velocity[:3]
            arm.controller.command(
                position, start.quaternion, velocity, 1000 * np.eye(3), 150 * np.eye(3)
            )
            arm.step()
            torques.append(arm.torques)
        limited.append(np.mean(np.abs(np.diff(torques, axis=0)).max(axis=1) > 0.949))
    print(f"Cycles at the rate limit: {limited[0]:.1%} raw, {limited[1]:.1%} smoothed")
    assert limited[1] < 0.005 < 0.02 < limited[0]


@pytest.mark.parametrize("friction", [1.0, 0.0], ids=["with friction", "without"])
def test_the_stiffest_setting_is_stable_with_smoothing_light_rotors_and_delay(
    controller_class, friction
):
    pytest.importorskip("mujoco")
    usual = Imperfections.drawn(FR3)
    worst = replace(
        usual,
        friction=friction * usual.friction,
        rotor_inertia=0.8 * np.array(ROTOR_INERTIA),
        delay=3,
    )
    parameters = ControlParameters(
        friction=FR3.friction,
        velocity_smoothing=0.001,
        hold_linear_stiffness=2000.0,
        hold_angular_stiffness=200.0,
    )
    arm = SimulatedArm(
        arm="fr3", imperfections=worst, controller=controller_class(FR3.limits, parameters)
    )
    start = arm.pose.position[1]
    arm.push([30, -30, 30, 3, -3, 3])
    shifts_along_y(arm, start, 0.05)
    arm.push(np.zeros(6))
    assert np.ptp(shifts_along_y(arm, start, 1.5)[1200:]) < 1e-4
    assert np.abs(arm.state.velocities).max() < 0.02
