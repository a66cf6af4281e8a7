"""A simulated arm with its nodes and a stored skill, and pendants for it.

The executor follows the simulator's clock, so a busy machine only makes a test slower.
"""

import contextlib
import re
import signal
import subprocess
from urllib.parse import urlsplit

import numpy as np

from sdsrm_core import Demonstration, Pose, train
from sdsrm_core.sim import BASE_FRAME, TOOL_FRAME
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_pendant.simulation import pendant_command
from sdsrm_ros import names
from sdsrm_ros.arm import holds_position
from sdsrm_ros.conversions import read_seconds
from sdsrm_ros.demo.graph import Graph
from sdsrm_ros.mailbox import Mailbox

DOWN = (1.0, 0.0, 0.0, 0.0)
HOME, THERE = Pose((0.307, 0.0, 0.487), DOWN), Pose((0.5, 0.2, 0.35), DOWN)
SLOW = 0.03  # A speed at which a run outlasts whatever a test does meanwhile.
MAX_WAIT = 60.0  # s that a test waits for what it expects
_STATES_KEPT = 5000  # 25 s
OBSTACLES = """obstacles:
  - {name: post, shape: cylinder, radius: 0.04, length: 0.35, position: [0.1, -0.45, 0.175]}
"""


def save_skill(path):
    times = np.linspace(0.0, 1.0, 101)
    share = (1 - np.cos(np.pi * times))[:, None] / 2
    positions = HOME.position + share * (THERE.position - HOME.position)
    frames = {"base_frame": BASE_FRAME, "tool_frame": TOOL_FRAME}
    train([Demonstration(times, positions, np.tile(DOWN, (len(times), 1)), **frames)]).save(path)


@contextlib.contextmanager
def paused(process):
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


class Pendant:
    """A running pendant, and the parts of the address that it printed."""

    def __init__(self, process, lines):
        self.process, self.output = process, "".join(lines)
        self.url = re.search(r"http://\S+", self.output).group()
        parts = urlsplit(self.url)
        self.host, self.port, self.secret = parts.netloc, parts.port, parts.fragment


@contextlib.contextmanager
def running_pendant(namespace, *arguments, **parameters):
    command = [*pendant_command(namespace, **parameters), *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        try:
            lines = [process.stdout.readline()]
            while lines[-1] and "http://" not in lines[-1]:
                lines.append(process.stdout.readline())
            assert lines[-1], "".join(lines)
            yield Pendant(process, lines)
        finally:
            process.send_signal(signal.SIGINT)
        rest = process.communicate(timeout=MAX_WAIT)[0]
    assert "Traceback" not in rest, rest


class Cell(Graph):
    def start_all(self):
        save_skill(self.skills_dir / "there.skill")
        obstacles = self.folder / "obstacles.yaml"
        obstacles.write_text(OBSTACLES)
        self.launch(simulated_arm={"imperfect": True}, executor={"obstacles": str(obstacles)})

    def wait(self, condition, what="the arm"):
        """Until `condition(state)` holds. Gives that state."""
        client = self.client
        return client.wait_for(lambda: condition(now := client.state()) and now, what, MAX_WAIT)

    def wait_for_mode(self, mode):
        return self.wait(lambda state: state.mode == mode, f"the mode {mode}")

    def wait_until_it_holds(self):
        return self.wait(holds_position, "the arm to hold")

    def now(self):
        """The arm's own time, in s."""
        return read_seconds(self.client.state().header.stamp)

    def modes_during(self, seconds):
        modes, end = set(), self.now() + seconds
        self.wait(lambda state: modes.add(state.mode) or read_seconds(state.header.stamp) > end)
        return modes

    def runs_a_skill(self):
        """An empty goal is refused in a run. The arm's mode cannot tell, because it also holds
        whenever a busy machine keeps the commands waiting."""
        return not self.client.call(names.SET_GOAL).success

    def assert_run_lasts(self, seconds):
        assert ImpedanceState.GUIDING not in self.modes_during(seconds)
        assert self.runs_a_skill()

    def seconds_until_it_stops(self, cause):
        """From `cause()` until the controller gets no more commands."""
        states = Mailbox.open(
            self.client.node, ImpedanceState, names.STATE, names.best_effort(_STATES_KEPT)
        )
        self.client.wait_for(states.take, "the states")
        began = read_seconds(self.wait_for_mode(ImpedanceState.TRACKING).header.stamp)
        cause()
        self.wait(lambda state: state.mode == ImpedanceState.HOLDING and not self.runs_a_skill())
        driven = [each for each, _ in states.take_all() if each.mode == ImpedanceState.TRACKING]
        self.client.node.destroy_subscription(states.subscription)
        seconds = read_seconds(driven[-1].header.stamp) - began
        print(f"The arm held after {seconds:.2f} s.")
        return seconds

    def reset(self):
        self.client.stop_recording()
        self.client.stop()
        if self.client.pose().distance_to(HOME) > 0.1:
            assert self.client.move_to(HOME, speed=4.0).result().success
        self.wait_until_it_holds()
