"""What the reference and the stiffness do: under commands, in silence and in guiding mode."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sdsrm_core import Limits, Pose
from sdsrm_core.control import ControlMode, command

DT = 0.001


def trace(bench, cycles, **sent):
    """The reference's x after each cycle."""
    places = []
    for _ in range(cycles):
        bench.run(**sent)
        places.append(bench.reference_x)
    return np.array(places)


def test_a_motion_at_its_limits_passes_without_lag(bench):
    limits, axis = Limits(), np.array([0.6, 0.0, 0.8])
    times = np.arange(1, 900) * DT

    def there_and_back(speed, acceleration):
        rise = speed / acceleration
        corners = [0, rise, 0.25, 0.25 + 2 * rise, 0.7, 0.7 + rise]
        speeds = np.interp(times, corners, [0, speed, speed, -speed, -speed, 0])
        return zip((np.cumsum(speeds) - speeds / 2) * DT, speeds, strict=True)

    linear = there_and_back(limits.linear_speed, limits.linear_acceleration)
    angular = there_and_back(limits.angular_speed, limits.angular_acceleration)
    for (x, speed), (angle, spin) in zip(linear, angular, strict=True):
        pose = Pose([0.4 + x, 0.0, 0.4], Rotation.from_rotvec(angle * axis).as_quat())
        bench.run(x=x, quaternion=pose.quaternion, twist=[speed, 0, 0, *spin * axis])
        assert bench.controller.reference.distance_to(pose) < 1e-9
        assert bench.controller.reference.angle_to(pose) < 1e-9


def test_a_jump_is_approached_slowly_and_not_overshot(bench):
    places = trace(bench, 2000, x=0.25)
    assert np.diff(places).max() / DT == pytest.approx(0.25)
    assert np.abs(np.diff(np.r_[0, 0, places], 2)).max() / DT**2 <= 7.0 + 1e-6
    assert places.max() <= 0.25
    assert places[-1] == pytest.approx(0.25, abs=1e-5)


def test_a_gentle_acceleration_limit_does_not_overshoot_either(make_bench):
    places = trace(make_bench(max_linear_acceleration=0.5), 1500, x=0.1)
    assert places.max() == pytest.approx(0.1, abs=2e-4)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_turn_takes_the_short_way_slowly_with_either_sign(bench, sign):
    bench.run(1000, quaternion=sign * Rotation.from_rotvec([0, 1.5, 0]).as_quat())
    turn = Rotation.from_quat(bench.controller.reference.quaternion.copy()).as_rotvec()
    assert turn == pytest.approx([0, 0.75, 0], abs=0.02)


def test_a_twist_that_contradicts_the_pose_does_not_run_away(bench):
    assert trace(bench, 1500, x=0.0, speed=1.0).max() < 0.15


def test_commands_at_50_hz_are_bridged_by_their_twist(bench):
    for cycle in range(1, 1000):
        if cycle % 20 == 1:
            bench.send(x=0.2 * cycle * DT, speed=0.2)
        bench.run()
    assert bench.reference_x == pytest.approx(0.2 * 999 * DT, abs=1e-5)


def test_after_100_ms_of_silence_the_reference_brakes_and_stays(bench):
    bench.send(speed=0.3, linear_stiffness=400 * np.eye(3))
    bridged = trace(bench, 100)
    assert bench.controller.mode is ControlMode.TRACKING
    braked = trace(bench, 1)
    assert bench.controller.mode is ControlMode.HOLDING
    places = np.r_[bridged, braked, trace(bench, 300)]
    assert np.abs(np.diff(places, 2)).max() / DT**2 <= 7.0 + 1e-6
    assert 0.03 < places[-1] == places[-200] < 0.04
    assert bench.controller.linear_stiffness == pytest.approx(400 * np.eye(3))


def test_if_the_sender_dies_the_reference_comes_back_near_a_held_arm(bench):
    bench.run(1200, x=0.25)
    places = trace(bench, 1800)
    assert np.abs(np.diff(places)).max() / DT <= 0.25 + 1e-9
    assert places[-1] == pytest.approx(0.05, abs=1e-4)


def test_a_holding_arm_does_not_yield(bench):
    bench.run(x=0.0)
    bench.place(0.03)
    bench.run(200)
    bench.place(0.4)
    bench.run(50)
    assert bench.reference_x == 0.0


def test_stiffness_changes_at_its_rate(bench):
    soft = {
        "linear_stiffness": np.diag([100, 1000, 1000]),
        "angular_stiffness": np.diag([50, 50, 150]),
    }
    bench.run(100, **soft)
    assert bench.controller.linear_stiffness == pytest.approx(np.diag([500, 1000, 1000]))
    assert bench.controller.angular_stiffness == pytest.approx(np.diag([50, 50, 125]))
    bench.run(100, **soft)
    assert bench.controller.linear_stiffness == pytest.approx(soft["linear_stiffness"])


def test_guiding_fades_the_spring_and_ends_at_the_current_pose(bench):
    bench.place(0.02)
    bench.controller.set_guiding(True)
    assert bench.controller.mode is ControlMode.GUIDING
    assert -20 < bench.run(150)[0] < -5
    assert bench.run(250) == pytest.approx(0.0)
    assert not bench.controller.linear_stiffness.any()
    bench.controller.set_guiding(False)
    bench.place(0.5)
    assert bench.run(400) == pytest.approx(0.0)
    assert bench.reference_x == pytest.approx(0.5)
    assert bench.controller.mode is ControlMode.HOLDING
    assert bench.controller.linear_stiffness == pytest.approx(1000 * np.eye(3))


def test_a_command_from_before_guiding_is_not_replayed(bench):
    bench.send(x=0.1)
    bench.controller.set_guiding(True)
    bench.controller.set_guiding(False)
    assert not trace(bench, 20).any()


def test_leaving_guiding_without_being_in_it_changes_nothing(bench):
    bench.place(0.03)
    bench.controller.set_guiding(False)
    assert not trace(bench, 5).any()


def test_a_sender_that_ran_through_guiding_must_come_back_to_the_arm(bench):
    bench.controller.set_guiding(True)
    assert not bench.send()
    assert bench.controller.last_drop_reason == command.GUIDING
    bench.place(0.2)
    bench.controller.set_guiding(False)
    bench.run()
    assert not bench.send()
    assert bench.controller.last_drop_reason == command.LEFT_BEHIND
    assert bench.send(x=0.2)
    assert bench.send(x=0.0)


def test_closing_a_gap_at_full_speed_keeps_the_speed_and_acceleration_limits(make_bench):
    bench, poses = make_bench(max_linear_speed=0.1, max_angular_speed=0.3), []
    for time in np.arange(150) * DT:
        turn = Rotation.from_rotvec([0.15 + 0.3 * time, 0, 0]).as_quat()
        bench.run(x=0.04 + 0.1 * time, quaternion=turn, twist=[0.1, 0, 0, 0.3, 0, 0])
        poses.append(bench.controller.reference)
    assert poses[-1].distance_to(poses[-2]) / DT == pytest.approx(0.1)
    assert poses[-1].angle_to(poses[-2]) / DT == pytest.approx(0.3)
    assert poses[9].angle_to(bench.start) == pytest.approx(0.5 * 20.0 * (10 * DT) ** 2)


def test_the_twist_of_a_far_turn_is_not_believed(bench):
    bench.run(300, quaternion=Rotation.from_rotvec([1.5, 0, 0]).as_quat(), twist=[0, 0, 0, 2, 0, 0])
    assert bench.controller.reference.angle_to(bench.start) < 0.75 * 0.3
