"""The teach command, in a real pseudo-terminal."""

import os
import pty
import select
import signal
import subprocess
import termios

import pytest
from rig import GOALS, SLOW, skill_between

from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.demo.graph import executable


class Terminal:
    def __init__(self, rig, name, *options):
        self._client, self._screen = rig.client, ""
        self.keys, self.device = pty.openpty()
        command = [executable("teach"), name, "--namespace", rig.namespace, *options]
        self.process = subprocess.Popen(
            command, stdin=self.device, stdout=self.device, stderr=self.device
        )

    def expect(self, text):
        def is_shown():
            if select.select([self.keys], [], [], 0)[0]:
                self._screen += os.read(self.keys, 4096).decode()
            return text in self._screen

        self._client.wait_for(is_shown, f"{text!r} on the screen")
        before, _, self._screen = self._screen.partition(text)
        assert "Traceback" not in before

    def press(self, key, answer):
        os.write(self.keys, key.encode())
        self.expect(answer)


@pytest.fixture
def open_terminal(rig):
    terminals = []

    def start(*arguments):
        terminals.append(Terminal(rig, *arguments))
        terminals[-1].expect("quit")
        return terminals[-1]

    yield start
    for terminal in terminals:
        terminal.process.kill()
        terminal.process.wait()
        os.close(terminal.keys)
        os.close(terminal.device)


def test_keys_record_discard_train_and_run(rig, open_terminal):
    terminal = open_terminal("keyed")
    terminal.press("x", "unknown")
    terminal.press("r", "Recording.")
    terminal.press("d", "Discarded")
    terminal.press("r", "Recording.")
    rig.hand.guide([GOALS[rig.far_skill()]])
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
