"""When exactly each time-out ends a run, and how a cycle uses the state. There is no graph."""

import time
from types import SimpleNamespace

import pytest
from bench import Bench
from rig import HOME, THERE, Outcome

from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.arm import Reading
from sdsrm_ros.executor.running import supervisor as supervising
from sdsrm_ros.executor.running.supervisor import Ending, Supervisor
from sdsrm_ros.executor.settings import make_settings

STEP = 0.01  # s


class Watched:
    """A supervisor whose arm, generator and wall clock are the test's."""

    def __init__(self, wall, **parameters):
        self.wall, self.pose, self.is_silent = wall, THERE, False
        self.state = ImpedanceState(mode=ImpedanceState.TRACKING, dropped_commands=3)
        self.has_publisher, self.fault = True, SimpleNamespace(text="")
        self.generator = SimpleNamespace(
            done=False, waiting=False, fault=None, pending_search=None, goal=THERE, speed_scale=1.0
        )
        settings = make_settings(parameters)
        self.supervisor = Supervisor(self, self.poll(), settings, settings.arrival)

    def poll(self):
        return None if self.is_silent else Reading(self.state, self.pose, self.wall.now)

    def until_ending(self, seconds=20.0, clock_runs=True):
        """The wall clock's seconds until the run ends, and the ending. Both are None for none."""
        supervisor, elapsed = self.supervisor, STEP if clock_runs else 0.0
        for count in range(1, round(seconds / STEP) + 1):
            self.wall.now += STEP
            supervisor.read_state()
            ending = supervisor.check_link(elapsed)
            if ending := ending or supervisor.check_motion(self.generator, elapsed, False):
                return pytest.approx(count * STEP, abs=2.5 * STEP), ending
        return None, None


@pytest.fixture
def wall(monkeypatch):
    clock = SimpleNamespace(now=time.monotonic())
    monkeypatch.setattr(supervising, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def test_a_silent_arm_is_braked_at_the_state_time_out(wall):
    arm = Watched(wall, state_timeout=0.5)
    assert arm.until_ending(2.0) == (None, None)
    arm.is_silent = True
    seconds, ending = arm.until_ending()
    assert (seconds, ending.outcome, ending.brake) == (0.5, Outcome.ARM_LOST, True)


@pytest.mark.parametrize("dropped", [3, 4])
def test_a_controller_gets_a_second_to_follow_and_only_new_drops_are_blamed(wall, dropped):
    for follows_first in (False, True):
        arm = Watched(wall)
        arm.state.dropped_commands, arm.state.last_drop_reason = dropped, "too far."
        for mode in (ImpedanceState.HOLDING, ImpedanceState.TRACKING) if follows_first else ():
            arm.state.mode = mode
            assert arm.until_ending(0.9) == (None, None)
        arm.state.mode = ImpedanceState.HOLDING
        seconds, ending = arm.until_ending()
        assert (seconds, ending.brake) == (1.0, False)
        assert ending.reason.endswith("them: too far." if dropped > 3 else "the commands.")


def test_the_time_for_which_an_arm_was_blocked_runs_down_again_but_not_below_nothing(wall):
    for turns, seconds_left in (([], 2.0), ([(False, 5.0), (True, 1.5), (False, 0.5)], 1.0)):
        arm = Watched(wall, hold_timeout=2.0)
        for arm.generator.waiting, seconds in turns:
            assert arm.until_ending(seconds) == (None, None)
        arm.generator.waiting = True
        held = Ending(Outcome.HELD, "The arm was held for over 2 s.")
        assert arm.until_ending() == (seconds_left, held)


def test_the_time_to_arrive_counts_from_the_motions_latest_end_and_not_during_a_search(wall):
    arm = Watched(wall, arrival_timeout=1.0)
    arm.pose = HOME
    for arm.generator.done in (True, False, True):
        assert arm.until_ending(0.7) == (None, None)
    arm.generator.pending_search = object()
    assert arm.until_ending(2.0) == (None, None)
    arm.generator.pending_search = None
    seconds, ending = arm.until_ending()
    assert (seconds, ending.outcome) == (0.3, Outcome.NOT_REACHED)


def test_a_run_ends_with_its_arrival_unless_it_was_told_to_keep_following(wall):
    arm = Watched(wall)
    arm.generator.done = True
    assert arm.until_ending() == (0.1, Ending(Outcome.ARRIVED, "Arrived."))


def test_a_paused_simulator_ends_no_run_but_one_that_has_gone_does(wall):
    arm = Watched(wall, use_sim_time=True)
    arm.until_ending(5.0)
    arm.is_silent = True
    assert arm.until_ending(clock_runs=False) == (None, None) and arm.supervisor.is_paused
    arm.until_ending(STEP)
    arm.has_publisher = False
    seconds, ending = arm.until_ending(clock_runs=False)
    assert (seconds, ending.outcome, ending.brake) == (3.0, Outcome.ARM_LOST, False)


def test_an_arm_that_runs_without_its_clock_ends_the_run(wall):
    seconds, ending = Watched(wall, use_sim_time=True).until_ending(clock_runs=False)
    assert (seconds, ending.outcome, ending.brake) == (3.0, Outcome.INTERRUPTED, False)
    assert "/clock" in ending.reason


def test_a_stop_does_not_wait_for_a_paused_simulator_to_brake(wall):
    bench = Bench(simulated=True)
    bench.let_pass(0.3)
    bench.silent = True
    bench.run.stop(stopped := Ending(Outcome.CANCELED, "Cancelled."))
    assert bench.run.cycle(0)
    wall.now += 5.0
    assert not bench.run.cycle(0) and bench.run.ending == stopped


@pytest.mark.parametrize(("periods", "steps_by_the_newest"), [(1, False), (20, True)])
def test_the_state_is_read_before_the_command_only_after_a_stall(periods, steps_by_the_newest):
    bench, seen = Bench(simulated=True), []
    bench.let_pass(0.01, periods=1)
    step = bench.run.generator.step
    bench.run.generator.step = lambda dt, measured: seen.append(measured.pose) or step(dt)
    bench.place = lambda _: THERE
    bench.run.cycle(periods)
    assert [pose is THERE for pose in seen] == periods * [steps_by_the_newest]


def test_the_first_reason_stands_and_a_run_that_is_not_over_has_none_yet():
    bench = Bench()
    assert not bench.run.awaits_goal and not bench.run.is_ending
    bench.let_pass(0.3)
    bench.run.stop(first := Ending(Outcome.CANCELED, "Cancelled."))
    bench.run.stop(Ending(Outcome.HELD, "Held."))
    assert bench.run.is_ending and "executor failed" in bench.run.ending.reason
    assert bench.let_pass(1.0) == first and not any(bench.sent[-1].twist)
    assert bench.run.commands == len(bench.sent)


@pytest.mark.parametrize("simulated", [False, True])
def test_a_run_that_cannot_brake_ends_in_the_cycle_after_its_stop(simulated):
    bench = Bench(simulated)
    if simulated:  # No command goes to an arm whose state is overdue.
        bench.let_pass(0.2)
        bench.silent = True
    else:
        bench.state.mode = ImpedanceState.HOLDING
    assert bench.let_pass(0.5) is None
    bench.run.stop(stopped := Ending(Outcome.CANCELED, "Cancelled."))
    assert bench.let_pass(0.005) == stopped
