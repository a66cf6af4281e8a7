"""The commands of a run, and what it does when the clock or the arm's state falters."""

import numpy as np
import pytest
from bench import Bench
from rig import Outcome

from sdsrm_msgs.msg import ImpedanceState

both_clocks = pytest.mark.parametrize("simulated", [False, True])


@both_clocks
def test_a_late_command_is_what_a_punctual_one_of_that_stamp_would_be(simulated):
    punctual, late = Bench(simulated), Bench(simulated)
    punctual.let_pass(0.4, periods=1)
    for periods in [1, *[1, 3, 1, 12, 2] * 20]:
        late.run.cycle(periods)

    by_stamp = {each.stamp - punctual.sent[0].stamp: each for each in punctual.sent}
    assert list(by_stamp) == list(range(0, 400 * 10**6, 10**6))
    assert max(np.linalg.norm(each.twist) for each in late.sent) > 0.1
    for each in late.sent:
        twin = by_stamp[each.stamp - late.sent[0].stamp]
        assert each.pose.distance_to(twin.pose) < 1e-9
        assert each.twist == pytest.approx(twin.twist, abs=1e-6)


def test_in_real_time_a_stall_ends_the_run_without_another_command():
    bench = Bench()
    bench.let_pass(0.2)
    sent = len(bench.sent)
    assert bench.let_pass(0.3, periods=300).outcome == Outcome.INTERRUPTED
    assert len(bench.sent) == sent


def test_in_real_time_a_silent_arm_ends_the_run_at_the_time_out():
    bench = Bench()
    bench.let_pass(0.2)
    bench.silent = True
    assert bench.let_pass(1.0).outcome == Outcome.ARM_LOST
    assert bench.run.setpoint.progress < 0.9
    assert not any(bench.sent[-1].twist)


def test_a_simulator_that_runs_on_while_the_executor_waits_for_a_core_ends_no_run():
    bench = Bench(simulated=True)
    bench.let_pass(0.2)
    bench.state.mode = ImpedanceState.HOLDING
    assert bench.let_pass(1.5, periods=1500) is None
    assert bench.let_pass(0.01) is None
    bench.state.mode = ImpedanceState.TRACKING
    assert bench.let_pass(3.0).outcome == Outcome.ARRIVED


def test_after_a_gap_the_motion_goes_on_from_where_the_controller_stopped_bridging():
    bench = Bench(simulated=True, speed=0.1)
    bench.let_pass(2.0)
    before = bench.sent[-1]
    bench.let_pass(1.5, periods=1500)
    bench.let_pass(0.005)
    bridged = 0.1 * np.linalg.norm(before.twist[:3])
    assert bench.sent[-1].pose.distance_to(before.pose) == pytest.approx(bridged, rel=0.2)


@pytest.mark.parametrize("comes_back", [True, False])
def test_a_silent_simulator_gets_no_commands_after_the_time_out(comes_back):
    bench = Bench(simulated=True)
    bench.let_pass(0.2)
    bench.silent, since = True, bench.sent[-1].stamp
    assert bench.let_pass(1.5) is None
    assert bench.sent[-1].stamp - since <= 0.255e9
    bench.silent = not comes_back
    assert bench.let_pass(3.0).outcome == (Outcome.ARRIVED if comes_back else Outcome.ARM_LOST)


def test_a_simulated_clock_that_leaps_ends_the_run():
    bench = Bench(simulated=True)
    bench.let_pass(0.2)
    assert "clock jumped" in bench.let_pass(10.0, periods=10_000).reason


@both_clocks
def test_a_controller_that_drops_the_commands_ends_the_run_with_its_reason(simulated):
    bench = Bench(simulated)
    bench.state.mode = ImpedanceState.HOLDING
    bench.state.dropped_commands, bench.state.last_drop_reason = 1, "it is too far"
    ending = bench.let_pass(4.0)
    assert ending.outcome == Outcome.ARM_LOST
    assert "it is too far" in ending.reason
    assert bench.sent[-1].pose == bench.sent[0].pose


def test_a_clock_that_goes_back_ends_the_run():
    bench = Bench(simulated=True)
    bench.let_pass(0.2)
    assert not bench.run.cycle(-1)
    assert "clock jumped" in bench.run.ending.reason
