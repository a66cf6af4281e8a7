"""When a command arrives must not matter."""

import math

import numpy as np
import pytest

from sdsrm_core import Pose, Robot, move_to
from sdsrm_core.control import ControlMode, command

DT = 0.001
TORQUE_STEP = 0.95  # Nm in a cycle, at the rate limit
GOAL_CHANGE, STALLS = 1000, range(125, 1800, 250)  # cycles


def test_a_late_command_is_carried_along_its_twist_and_its_acceleration(bench):
    for cycle in range(1, 400):
        lateness = (0, 3, 3, 2, 1)[cycle % 5] if cycle > 20 else 0
        due = (cycle - lateness) * DT
        bench.run(x=due**2, speed=2 * due, age=lateness * DT)
    assert bench.reference_x == pytest.approx((399 * DT) ** 2, abs=1e-7)


def test_an_overtaken_command_changes_nothing(bench):
    bench.run(x=0.0)
    assert bench.send(x=0.1, age=0.005, linear_stiffness=100 * np.eye(3))
    bench.run(50)
    assert bench.reference_x == 0.0
    assert bench.controller.linear_stiffness == pytest.approx(1000 * np.eye(3))


@pytest.mark.parametrize(
    ("age", "reason"),
    [(0.11, command.TOO_OLD), (math.nan, command.NOT_FINITE), (-math.inf, command.NOT_FINITE)],
)
def test_a_command_of_an_unusable_age_is_dropped(bench, age, reason):
    assert not bench.send(age=age)
    assert bench.controller.last_drop_reason == reason


def test_a_command_from_the_future_is_taken_as_now(bench):
    bench.run(x=0.0, speed=0.005, age=-10.0)
    assert 0.0 < bench.reference_x < 1e-5


def test_a_dead_sender_leaves_the_reference_no_faster_than_it_last_asked(bench):
    for time in np.arange(1, 101) * DT:
        bench.run(x=2 * time**2, speed=4 * time)
    bench.run(98)
    before = bench.reference_x
    bench.run()
    assert bench.controller.mode is ControlMode.TRACKING
    assert (bench.reference_x - before) / DT == pytest.approx(0.4, abs=0.005)


def test_a_sender_that_comes_to_rest_and_ends_is_not_carried_backwards(bench):
    speeds = np.r_[np.arange(100), np.arange(100, -1, -1)] * 0.004
    for x, speed in zip((np.cumsum(speeds) - speeds / 2) * DT, speeds, strict=True):
        bench.run(x=x, speed=speed)
    bench.run(60)
    assert bench.reference_x == pytest.approx(x, abs=1e-6)


def test_an_old_command_is_bridged_only_for_the_rest_of_the_timeout(bench):
    bench.send(speed=0.1, age=0.08)
    bench.run(20)
    assert bench.controller.mode is ControlMode.TRACKING
    bench.run()
    assert bench.controller.mode is ControlMode.HOLDING


@pytest.mark.parametrize("period", [10, 20, 50])
def test_a_slow_senders_steps_in_speed_are_not_prolonged(bench, period):
    x, places = 0.0, []
    for cycle in range(800):
        speed = 0.1 if 100 <= cycle < 400 else 0.01
        if cycle % period == 0:
            bench.send(x=x, speed=speed)
        bench.run()
        x += speed * DT
        places.append(bench.reference_x)
    speeds = np.diff(places) / DT
    print(f"Every {period} ms: {speeds.min():.3f} to {speeds.max():.3f} m/s")
    assert -0.005 < speeds.min() < speeds.max() < 0.115


class Stream:
    """A skill's setpoints, with a new goal on the way, played to the Panda in MuJoCo."""

    def __init__(self, controller_class, clock_class, skill):
        self.sim = pytest.importorskip("sdsrm_core.sim")
        self.controller_class, self.clock_class = controller_class, clock_class
        start = self.sim.SimulatedArm().pose
        motion = skill.start(start, Pose([0.5, 0.25, 0.3], skill.goal.quaternion))
        self.setpoints = [motion.step(DT) for _ in range(GOAL_CHANGE)]
        motion.set_goal(Pose([0.45, 0.3, 0.35], skill.goal.quaternion))
        self.setpoints += [motion.step(DT) for _ in range(800)]
        self.cycles = np.arange(len(self.setpoints))
        self.stamps = 10**18 + 10**6 * self.cycles
        self.undisturbed = self.torques(self.cycles, self.stamps)

    def late(self, stalls=()):
        """Arrivals 0 to 3 ms late, with none for 12 ms from each cycle in `stalls`."""
        arrivals = self.cycles + np.random.default_rng(0).integers(4, size=len(self.cycles))
        for cycle in stalls:
            arrivals[cycle] = cycle + 12
        return np.maximum.accumulate(arrivals)

    def torques(self, arrivals, stamps):
        controller = self.controller_class(self.sim.joint_limits())
        arm, clock = self.sim.SimulatedArm(controller=controller), self.clock_class(0.1)
        torques = []
        for cycle in self.cycles:
            for index in np.flatnonzero(arrivals == cycle):
                assert controller.follow(self.setpoints[index], clock.age(int(stamps[index])))
            clock.advance(DT)
            arm.step()
            torques.append(arm.torques)
        return np.array(torques)

    def disturbance(self, arrivals, stamps):
        """The worst joint's RMS torque error in Nm, and the cycles at the rate limit."""
        torques = self.torques(arrivals, stamps)
        ripple = np.sqrt(np.mean((torques - self.undisturbed) ** 2, axis=0)).max()
        limited = np.sum(np.abs(np.diff(torques, axis=0)).max(axis=1) > TORQUE_STEP - 1e-9)
        return ripple, limited


@pytest.fixture
def stream(controller_class, clock_class, reach_skills):
    pytest.importorskip("mujoco")
    return Stream(controller_class, clock_class, reach_skills["blend"])


def test_late_commands_and_stalls_do_not_reach_the_torque(stream):
    for stalls in ((), STALLS):
        ripple, limited = stream.disturbance(stream.late(stalls), stream.stamps)
        print(f"0 to 3 ms late, {len(stalls)} stalls: {ripple:.3f} Nm RMS")
        assert ripple < 0.1
        assert limited == 0


def test_a_change_of_goal_that_a_stall_hides_is_made_up_for_gently(stream):
    ripple, limited = stream.disturbance(stream.late([GOAL_CHANGE - 2]), stream.stamps)
    print(f"A stall at the change of goal: {ripple:.3f} Nm RMS")
    assert limited == 0


def test_a_clock_that_jumps_is_no_worse_than_none_and_none_is_still_smooth(stream):
    arrivals = stream.late(STALLS)
    jumps = np.resize(np.repeat([0, -5000, -5030, -5000, 3000], 200), len(arrivals)) * 10**6
    jumping = stream.disturbance(arrivals, stream.stamps + jumps)
    zero = stream.disturbance(arrivals, 0 * stream.stamps)
    print(f"Nm RMS and cycles limited: jumping clock {jumping}, zero stamps {zero}")
    assert jumping[0] < zero[0] < 0.5
    assert jumping[1] <= zero[1] < 0.01 * len(arrivals)


def test_cycles_that_the_controller_misses_do_not_reach_the_torques_rate_limit(stream):
    arrivals = np.cumsum(np.random.default_rng(0).random(len(stream.cycles)) > 0.05) - 1
    assert stream.disturbance(arrivals, stream.stamps)[1] < 0.005 * len(arrivals)


class Lossy:
    """A controller that is updated only in the cycles that `is_kept`, as the plugin does it."""

    def __init__(self, controller, clock, is_kept):
        self.controller, self.clock, self.is_kept = controller, clock, is_kept
        self.activate, self.waiting, self.stamp = controller.activate, [], 10**18

    def follow(self, setpoint):
        self.stamp += 10**6
        self.waiting.append((setpoint, self.stamp))

    def update(self, state, dt):
        if next(self.is_kept):
            while self.waiting:
                setpoint, stamp = self.waiting.pop(0)
                self.controller.follow(setpoint, self.clock.age(stamp))
            self.torques = self.controller.update(state, dt)
        else:
            self.controller.miss_cycle(dt)
        self.clock.advance(dt)
        return self.torques


@pytest.mark.parametrize(("lost", "most"), [(0.15, 0.003), (0.8, 0.02)])
def test_the_tool_keeps_to_its_path_when_cycles_are_lost(controller_class, clock_class, lost, most):
    pytest.importorskip("mujoco")
    from sdsrm_core.sim.arm import SimulatedArm, nominal_parameters

    robot = Robot.named("panda")
    is_kept = iter([True, *(np.random.default_rng(0).random(2000) > lost)])
    law = controller_class(robot.limits, nominal_parameters(robot))
    arm = SimulatedArm.imperfect(controller=Lossy(law, clock_class(0.1), is_kept))
    goal = Pose([0.45, 0.1, 0.35], arm.pose.quaternion)
    motion = move_to(arm.pose, goal, 4.0, robot=robot, joints=arm.state.positions)
    errors = []
    for _ in range(2000):
        arm.controller.follow(setpoint := motion.step(DT, arm.pose))
        arm.step()
        errors.append(arm.pose.distance_to(setpoint.pose))
    print(f"{lost:.0%} of the cycles lost: at most {1e3 * max(errors):.1f} mm from the path")
    assert max(errors) < most
    assert arm.pose.distance_to(goal) < 0.002


def test_a_small_step_in_the_pose_is_no_step_in_the_torque(bench):
    """As when the least delay changes by a millisecond at 0.5 m/s."""
    bench.run(x=0.0)
    torques = [0.0, *(bench.run(x=0.0005)[0] for _ in range(50))]
    assert np.abs(np.diff(torques)).max() < 0.2
