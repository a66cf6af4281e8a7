"""A job's stream and its hand, without a graph. The test decides what the hand answers."""

from types import SimpleNamespace

import pytest
from bench import Bench
from builtin_interfaces.msg import Time
from rclpy.task import Future
from rig import HOME

from sdsrm_core import Job
from sdsrm_core.job import Release
from sdsrm_msgs.action import MoveHand, RunJob
from sdsrm_msgs.msg import HandState, ImpedanceState
from sdsrm_ros.executor.running.payload import PayloadWatch
from sdsrm_ros.executor.running.supervisor import Ending
from sdsrm_ros.hand.remote import RemoteHand

Outcome = RunJob.Result


class FarHand:
    """In place of the monitor and the action client."""

    def __init__(self):
        self.latest, self.is_silent = HandState(width=0.03, stamp=Time(sec=7)), False
        self.goals, self._result = [], Future()

    def poll(self):
        return None if self.is_silent else self.latest

    def send_goal_async(self, goal):
        self.goals.append(goal)
        (accepted := Future()).set_result(
            SimpleNamespace(accepted=True, get_result_async=lambda: self._result)
        )
        return accepted

    def answer(self, **fields):
        self._result.set_result(SimpleNamespace(result=MoveHand.Result(**fields)))


def opening():
    """A job that has just asked the hand to open."""
    far = FarHand()
    hand = RemoteHand(far, far, timeout=1.0)
    bench = Bench(motion=Job([Release("release")]).start(HOME, hand), hand=hand)
    assert bench.let_pass(0.6) is None and hand.busy
    return bench, far


def test_a_command_is_sent_once_and_says_which_state_it_rests_on():
    bench, far = opening()
    bench.run.command_hand()
    bench.run.command_hand()
    assert [(goal.command, goal.state_stamp.sec) for goal in far.goals] == [(2, 7)]


def test_a_command_that_a_stop_has_overtaken_is_never_sent():
    bench, far = opening()
    bench.run.stop(Ending(Outcome.CANCELED, "Cancelled."))
    bench.run.command_hand()
    assert not far.goals


@pytest.mark.parametrize("is_silent", [False, True])
def test_a_failed_command_or_an_answer_without_a_width_ends_the_job(is_silent):
    bench, far = opening()
    bench.run.command_hand()
    far.is_silent = is_silent
    far.answer(success=is_silent, message="It is jammed.")
    ending = bench.let_pass(2.0)
    assert ending.outcome == Outcome.HAND_LOST
    assert ("does not answer" if is_silent else "jammed") in ending.reason


@pytest.mark.parametrize(
    "width, mode, rival, is_unloaded",
    [
        (0.031, ImpedanceState.HOLDING, "", False),
        (0.08, ImpedanceState.HOLDING, "", True),
        (0.08, ImpedanceState.TRACKING, "", False),
        (0.08, ImpedanceState.HOLDING, "Another node publishes.", False),
    ],
)
def test_an_idle_arm_is_commanded_only_to_stop_compensating_what_has_gone(
    width, mode, rival, is_unloaded
):
    state, far, sent = ImpedanceState(mode=mode), FarHand(), []
    state.commanded_wrench.force.z, state.reference.position.x = 5.0, 0.4
    access = SimpleNamespace(
        arm=SimpleNamespace(poll=lambda: SimpleNamespace(state=state)),
        commands=SimpleNamespace(publish=sent.append),
        other_publishers=lambda: rival,
    )
    watch = PayloadWatch(access, far)
    watch.note_job(has_payload=True)
    far.latest = HandState(width=width)
    watch.check()
    assert [(c.pose, c.wrench.force.z) for c in sent] == [(state.reference, 0.0)] * is_unloaded


def test_a_payload_that_an_earlier_executor_left_lasts_until_the_fingers_have_moved_5_mm():
    state, far, sent = ImpedanceState(mode=ImpedanceState.HOLDING), FarHand(), []
    access = SimpleNamespace(
        arm=SimpleNamespace(poll=lambda: SimpleNamespace(state=state)),
        commands=SimpleNamespace(publish=sent.append),
        other_publishers=lambda: "",
    )
    watch = PayloadWatch(access, far)

    def is_in_hand(width, force=5.0):
        far.latest, state.commanded_wrench.force.z = HandState(width=width), force
        watch.check()
        return watch.is_in_hand(state)

    assert is_in_hand(0.03) and is_in_hand(0.0349) and is_in_hand(0.0251) and not sent
    assert not is_in_hand(0.0351) and not is_in_hand(0.0249) and len(sent) == 2
    assert not is_in_hand(0.06, force=0.0) and len(sent) == 2
    assert is_in_hand(0.06)  # That is another object.
    watch.note_job(has_payload=False)
    assert not is_in_hand(0.06) and len(sent) == 3
