"""The teach command, in a real pseudo-terminal."""

import os
import signal
import termios

import pytest
from rig import GOALS, HOME, SLOW, Outcome, skill_between, speed_of
from std_msgs.msg import String
from terminal import Terminal
from test_training import store_recordings

from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros import names


@pytest.fixture
def open_terminal(rig):
    terminals = []

    def start(*arguments):
        terminals.append(Terminal(rig, *arguments))
        terminals[-1].expect("quit")
        return terminals[-1]

    yield start
    for terminal in terminals:
        terminal.close()


@pytest.fixture(scope="module")
def idle_terminal(shared_rig):
    terminal = Terminal(shared_rig, "idle", "--speed", str(SLOW))
    terminal.expect("quit")
    yield terminal
    terminal.close()


def test_keys_record_discard_train_and_run(rig, open_terminal):
    terminal = open_terminal("keyed")
    terminal.press("x", "unknown")
    terminal.press("r", "Recording.")
    terminal.press("d", "Discarded")
    terminal.press("r", "Recording.")
    rig.person.guide([GOALS[rig.far_skill()]])
    terminal.press("s", "Kept")
    terminal.press("t", "from 1 demonstration")
    terminal.press("g", "The arm is free")
    terminal.press("x", "Arrived")
    terminal.press("d", "Discarded")
    os.write(terminal.keys, b"q")
    assert terminal.process.wait(rig.client.timeout) == 0
    assert not list((rig.skills_dir / "keyed").glob("*.csv"))


def test_a_key_stops_a_run_and_ctrl_c_leaves_the_arm_holding(rig, open_terminal):
    skill_between(*GOALS.values()).save(rig.skills_dir / "stopped.skill")
    terminal = open_terminal("stopped", "--speed", str(SLOW))
    terminal.press("x", "Running")
    terminal.press("k", "Cancelled")
    terminal.press("r", "Recording.")
    assert rig.let_pass(0.1).mode == ImpedanceState.GUIDING
    terminal.process.send_signal(signal.SIGINT)
    terminal.expect("Kept")
    assert terminal.process.wait(rig.client.timeout) == 0
    assert termios.tcgetattr(terminal.device)[3] & termios.ECHO
    rig.assert_comes_to_rest()


@pytest.mark.parametrize("key", ["s", "\x13", "\x1a"], ids=["s", "Ctrl-S", "Ctrl-Z"])
def test_a_stop_key_stops_a_run_that_another_caller_started(rig, idle_terminal, key):
    run = rig.slow_run()
    idle_terminal.press(key, "The arm holds.")
    state = rig.client.state()
    assert state.mode == ImpedanceState.HOLDING
    assert speed_of(state) < 0.01
    assert run.result().outcome == Outcome.CANCELED


def test_during_another_callers_run_the_hand_stays_and_the_arm_is_not_freed(rig, idle_terminal):
    run = rig.slow_run()
    idle_terminal.press("o", "may carry something")
    idle_terminal.press("g", "following commands")
    rig.assert_goes_on(run)


def test_after_a_reflex_the_hand_opens_for_a_person_who_is_sure(rig, idle_terminal):
    faults = rig.publisher(String, names.FAULT, names.LATCHED)
    try:
        faults.publish(String(data="A reflex."))
        rig.client.wait_for(lambda: "A reflex." in rig.client.plan("there").message, "the fault")
        idle_terminal.press("g", "A reflex.")
        with rig.frozen("simulated_arm"):
            idle_terminal.press("o", "which would fall")
        idle_terminal.press("y", "80 mm apart")
    finally:
        faults.publish(String())
        rig.client.wait_for(lambda: rig.client.plan("there").success, "the recovery")


@pytest.mark.parametrize("key", ["\x13", "\x1a"], ids=["Ctrl-S", "Ctrl-Z"])
def test_ctrl_s_and_ctrl_z_stop_its_own_run(rig, idle_terminal, key):
    skill = GOALS[rig.far_skill()]
    skill_between(rig.assert_comes_to_rest(), skill).save(rig.skills_dir / "idle.skill")
    idle_terminal.press("x", "Running")
    idle_terminal.press(key, "Cancelled")
    rig.assert_comes_to_rest()


def test_a_recording_that_is_ended_elsewhere_is_reported(rig, idle_terminal):
    idle_terminal.press("r", "Recording.")
    rig.client.stop_recording(discard=True)
    for news in ("ended by itself", "The arm holds.", "Nothing is being recorded"):
        idle_terminal.expect(news)


def test_keys_count_list_set_aside_preview_and_go_back(rig, open_terminal):
    store_recordings(rig, "shelved", count=3)
    terminal = open_terminal("shelved")
    terminal.press("l", "shelved: 3 recordings; not trained")
    terminal.press("t", "from 3 demonstration")
    terminal.press("a", "Number and Enter")
    terminal.press("2\n", "2 recordings, 1 set aside; the skill is older")
    terminal.press("l", "2  take_1.csv  (set aside)")
    terminal.press("p", "is older than its recordings")
    terminal.press("a", "Number and Enter")
    terminal.press("22\n", "Nothing was changed")
    terminal.press("a", "Number and Enter")
    terminal.press("2\n", "3 recordings; trained")
    terminal.press("x", "Arrived")
    terminal.press("b", "Arrived")
    assert rig.client.pose().distance_to(HOME) < 0.005


def test_a_key_pressed_while_busy_never_moves_the_arm(rig, idle_terminal):
    goal = GOALS[rig.far_skill()]
    skill_between(rig.assert_comes_to_rest(), goal).save(rig.skills_dir / "idle.skill")
    with rig.frozen("trainer"):
        os.write(idle_terminal.keys, b"l")
        rig.client.wait_for(idle_terminal.has_read_all, "the key to be read")
        os.write(idle_terminal.keys, b"x")
        rig.client.wait_for(lambda: not idle_terminal.has_read_all(), "the key to wait")
    idle_terminal.expect("idle: 0 recordings")
    rig.let_pass(1.0)
    assert not rig.runs_a_skill()


def test_calibration_asks_first_and_a_key_stops_it(rig, idle_terminal):
    idle_terminal.press("c", "within 10 cm and 20 degrees")
    os.write(idle_terminal.keys, b"cc")
    assert rig.let_pass(0.3).mode == ImpedanceState.HOLDING
    idle_terminal.press("x", "not calibrated")
    idle_terminal.press("c", "Press y")
    idle_terminal.press("y", "Calibrating")
    idle_terminal.press("k", "Cancelled")
    rig.assert_comes_to_rest()


@pytest.mark.parametrize(("key", "ending"), ["gs", "rd"])
def test_freeing_an_arm_that_carries_an_unknown_payload_warns(rig, idle_terminal, key, ending):
    rig.person.push([0, 0, -3.2, 0, 0, 0])
    rig.wait_for_state(lambda state: state.wrench.force.z > 3.0 and speed_of(state) < 1e-3)
    idle_terminal.press(key, "Warning: Hold it, for it may sink")
    rig.person.let_go()
    idle_terminal.press(ending, "The arm holds.")
    assert rig.client.move_to(HOME, speed=3.0).result().success
