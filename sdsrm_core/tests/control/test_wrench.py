"""A command's wrench bears a load: limited, ramped, kept in silence, and gone in guiding."""

import math

import numpy as np
import pytest

from sdsrm_core import Robot, Setpoint
from sdsrm_core.control import ControlMode, ControlParameters, command
from sdsrm_core.sim import SimulatedArm

WRENCH = np.array([0.0, 0.0, 20.0, 0.0, 3.0, 0.0])


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"wrench": [0, 0, math.nan, 0, 0, 0]}, command.NOT_A_WRENCH),
        ({"wrench": [0, 0, 0, 0, 0, math.inf]}, command.NOT_A_WRENCH),
        ({"wrench": [0, 22, 22, 0, 0, 0]}, command.TOO_STRONG),
        ({"wrench": [0, 0, 0, 4, 4, 0]}, command.TOO_STRONG),
        ({"wrench": WRENCH, "linear_stiffness": np.diag([900, 900, 90])}, command.TOO_SOFT),
        ({"wrench": WRENCH, "angular_stiffness": np.diag([50, 3, 50])}, command.TOO_SOFT),
    ],
)
def test_a_bad_wrench_drops_its_command(bench, change, reason):
    assert not bench.send(x=0.1, **change)
    assert bench.run(5) == pytest.approx(0.0)
    assert bench.controller.last_drop_reason == reason


@pytest.mark.parametrize("limit", [{"max_spring_force": 15.0}, {"max_spring_torque": 2.0}])
def test_a_wrench_beyond_the_springs_limits_is_dropped(make_bench, limit):
    bench = make_bench(**limit)
    assert not bench.send(wrench=WRENCH)
    assert bench.controller.last_drop_reason == command.TOO_SOFT


def test_the_spring_may_be_soft_across_the_wrench(bench):
    assert bench.send(wrench=WRENCH, linear_stiffness=np.diag([1, 1, 200]))


def test_it_is_ramped_up_and_down(bench):
    assert bench.run(100, wrench=WRENCH)[:6] == pytest.approx([0, 0, 10, 0, 2, 0])
    assert bench.run(150, wrench=WRENCH)[:6] == pytest.approx(WRENCH)
    assert bench.controller.commanded_wrench == pytest.approx(WRENCH)
    assert bench.run(100, x=0.0)[:6] == pytest.approx([0, 0, 10, 0, 1, 0])


def test_it_counts_against_the_most_force(make_bench):
    assert make_bench(max_force=12.0).run(250, wrench=WRENCH)[2] == pytest.approx(12.0)


def test_it_is_kept_when_the_commands_stop(bench):
    bench.run(10, wrench=WRENCH)
    assert bench.run(500)[:6] == pytest.approx(WRENCH)
    assert bench.controller.mode is ControlMode.HOLDING


def test_an_overtaken_command_does_not_change_it(bench):
    bench.run(250, wrench=WRENCH)
    bench.send(age=0.05)
    assert bench.run(20)[:6] == pytest.approx(WRENCH)


def test_in_guiding_it_fades_with_the_stiffness_and_does_not_return(bench):
    controller = bench.controller
    bench.run(300, wrench=WRENCH, linear_stiffness=200 * np.eye(3))
    controller.set_guiding(True)
    for _ in range(150):
        torques = bench.run()
        assert torques[2] == pytest.approx(20 * controller.linear_stiffness[0, 0] / 200)
        assert torques[4] == pytest.approx(3 * controller.angular_stiffness[0, 0] / 50)
    assert not torques.any()
    controller.set_guiding(False)
    assert not bench.run(50).any()


@pytest.mark.parametrize("silence", [0, 200], ids=["tracking", "holding"])
def test_the_warning_says_what_a_freed_arm_bore(bench, silence):
    bench.run(250, wrench=WRENCH)
    bench.run(silence + 1)
    warning = bench.controller.load_warning
    assert "may sink: it was compensating 20 N" in warning
    assert "wrong load" not in warning
    bench.controller.set_guiding(True)
    bench.run(400)
    assert bench.controller.load_warning == warning
    bench.controller.set_guiding(False)
    assert bench.controller.load_warning == ""


def test_friction_is_not_integrated_against_it(make_bench):
    light = [0.0, 0.0, 1.5, 0.0, 0.0, 0.0]
    assert make_bench(friction=(1.0,) * 7).run(400, wrench=light)[:6] == pytest.approx(light)


def test_a_soft_arm_bears_an_object_and_keeps_it_up_when_its_sender_dies(controller_class):
    pytest.importorskip("mujoco")
    robot = Robot.named("panda")
    controller = controller_class(robot.limits, ControlParameters(friction=robot.friction))
    arm = SimulatedArm.imperfect("panda", controller=controller)
    lift = np.array([0.0, 0.0, 15.0, 0.0, 0.0, 0.0])
    setpoint = Setpoint(arm.pose, np.zeros(6), 300 * np.eye(3), 30 * np.eye(3), 0.0, wrench=lift)
    for cycle in range(1000):
        arm.push(-lift * min(cycle / 150, 1.0))
        if cycle < 300:
            controller.follow(setpoint._replace(progress=0.5))
        arm.step()
    assert arm.pose.distance_to(setpoint.pose) < 0.002
