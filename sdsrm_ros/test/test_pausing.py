"""Pausing and going on, on live nodes."""

import threading

from rig import GOALS, SLOW, Outcome, skill_between, speed_of
from terminal import Terminal

from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.client import Client


def test_a_pause_outlasts_the_clients_time_out_and_the_run_then_arrives(rig):
    client = rig.client
    assert "No run" in client.set_speed_scale(0.0).message
    run = client.execute(rig.far_skill(), speed=2.0)
    run.wait_until(lambda feedback: feedback.progress > 0.0)
    assert not client.set_speed_scale(-1).success and client.set_speed_scale(0).success
    client.wait_for(lambda: client.speed_scale == 0.0, "the pause")
    state = rig.let_pass(1.0)
    assert state.mode == ImpedanceState.TRACKING and speed_of(state) < 0.01 and not run.done

    def go_on_later():
        with Client(client.node.get_namespace()) as other:
            threading.Event().wait(1.0)
            other.set_speed_scale(1.0)

    usual, client.timeout = client.timeout, 0.5
    (other := threading.Thread(target=go_on_later)).start()
    try:
        before = run.feedback.progress
        run.wait_until(lambda feedback: feedback.progress > before or client.speed_scale)
    finally:
        client.timeout = usual
        other.join()
    assert run.result().outcome == Outcome.ARRIVED
    client.wait_for(lambda: client.speed_scale == 1.0, "the next run's scale")


def test_teach_pauses_stops_and_goes_on(rig):
    skill_between(*GOALS.values()).save(rig.skills_dir / "paused.skill")
    terminal = Terminal(rig, "paused", "--speed", str(SLOW))
    try:
        terminal.expect("quit")
        terminal.press("x", "Running")
        terminal.press("0", "Paused")
        terminal.press("2", "at 50% speed")
        terminal.press("k", "Press n to go on")
        terminal.press("n", "Running")
        terminal.press("k", "The start is at")
    finally:
        terminal.close()
