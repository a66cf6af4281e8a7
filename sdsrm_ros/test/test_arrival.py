"""When a run has arrived, and when it never will."""

import numpy as np
import pytest
from bench import Bench
from rig import HOME, Outcome

from sdsrm_core import Pose
from sdsrm_msgs.msg import ImpedanceState


def test_an_arm_that_follows_arrives():
    assert Bench().let_pass(2.0).outcome == Outcome.ARRIVED


def off_by(shift=0.0, angle=0.0):
    return lambda pose: Pose(pose.position + np.array([shift, 0, 0]), (1.0, angle / 2, 0.0, 0.0))


@pytest.mark.parametrize(
    ("place", "tolerance"),
    [(off_by(shift=0.004), "position_tolerance"), (off_by(angle=0.02), "orientation_tolerance")],
)
def test_an_arm_beyond_a_tolerance_has_not_arrived(place, tolerance):
    for parameters, outcome in (({}, Outcome.ARRIVED), ({tolerance: 0.003}, Outcome.NOT_REACHED)):
        bench = Bench(arrival_timeout=0.3, **parameters)
        bench.place = place
        assert bench.let_pass(2.5).outcome == outcome


@pytest.mark.parametrize("amplitude", [{"shift": 0.002}, {"angle": 0.02}], ids=str)
def test_an_arm_that_swings_through_the_goal_has_not_arrived(amplitude):
    bench = Bench()

    def swing(pose):
        share = np.sin(0.1 * len(bench.sent))
        return off_by(**{name: share * size for name, size in amplitude.items()})(pose)

    bench.place = swing
    assert bench.let_pass(2.0) is None
    bench.place = off_by()
    assert bench.let_pass(0.15).outcome == Outcome.ARRIVED


def test_an_arm_whose_state_is_not_renewed_has_not_arrived():
    bench = Bench()
    while not bench.run.generator.done:
        bench.let_pass(0.005)
    bench.silent = True
    assert bench.let_pass(1.0).outcome == Outcome.ARM_LOST


def test_an_arm_that_is_held_ends_the_run_at_the_time_out():
    bench = Bench(hold_timeout=1.0)
    bench.place = lambda _: HOME
    assert bench.let_pass(1.0) is None
    assert bench.let_pass(3.0).outcome == Outcome.HELD


def test_a_run_that_keeps_following_outlasts_its_arrival():
    bench = Bench(keep_following=True, arrival_timeout=0.1)
    assert bench.let_pass(2.0) is None
    assert bench.run.setpoint.progress == 1.0


def test_guiding_ends_the_run_without_another_command():
    bench = Bench()
    bench.let_pass(0.3)
    bench.state.mode, sent = ImpedanceState.GUIDING, len(bench.sent)
    assert bench.let_pass(0.01).outcome == Outcome.INTERRUPTED
    assert len(bench.sent) == sent


def test_a_reflex_ends_the_run_without_another_command():
    bench = Bench()
    bench.let_pass(0.3)
    bench.fault.text, sent = "A reflex.", len(bench.sent)
    assert bench.let_pass(0.01)[:2] == (Outcome.ARM_LOST, "A reflex.")
    assert len(bench.sent) == sent
