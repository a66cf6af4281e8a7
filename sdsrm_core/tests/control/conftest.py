"""`make test-controller` runs these tests again, with the C++ law as `controller_class`."""

import numpy as np
import pytest

from sdsrm_core import Pose
from sdsrm_core.control import ArmState, ControlParameters, ImpedanceController, JointLimits
from sdsrm_core.control.command_clock import CommandClock

DT = 0.001


class Bench:
    """A controller and a made-up arm, which stays wherever `state` says."""

    def __init__(self, controller_class, **parameters):
        self.limits = JointLimits([-2.0] * 7, [2.0] * 7, [2.0] * 7, [87.0] * 4 + [12.0] * 3)
        self.start = Pose([0.4, 0.0, 0.4], [0.0, 0.0, 0.0, 1.0])
        # Each of six joints moves the tool along one axis, and the seventh does not move it.
        mass_matrix = np.diag([4.0, 4.0, 4.0, 0.1, 0.1, 0.1, 1.0])
        still = np.zeros(7)
        self.state = ArmState(still, still, self.start, np.eye(6, 7), mass_matrix, still, still + 2)
        self.controller = controller_class(self.limits, ControlParameters(**parameters), "base")
        self.controller.activate(self.state)

    def place(self, x):
        """Put the tool `x` metres from its start."""
        self.state = self.state._replace(pose=Pose([0.4 + x, 0.0, 0.4], self.start.quaternion))

    def send(self, x=0.0, speed=0.0, **changes):
        """Command the pose `x` metres from the start."""
        command = {
            "position": [0.4 + x, 0.0, 0.4],
            "quaternion": self.start.quaternion,
            "twist": [speed, 0.0, 0.0, 0.0, 0.0, 0.0],
            "linear_stiffness": 1000.0 * np.eye(3),
            "angular_stiffness": 50.0 * np.eye(3),
        }
        return self.controller.command(**command | changes)

    def run(self, cycles=1, **command):
        """Update `cycles` times, after `command` if there is one. Returns the last torques."""
        for _ in range(cycles):
            if command:
                self.send(**command)
            torques = self.controller.update(self.state, DT)
        return torques

    @property
    def reference_x(self):
        return self.controller.reference.position[0] - 0.4


@pytest.fixture
def controller_class():
    return ImpedanceController


@pytest.fixture
def clock_class():
    return CommandClock


@pytest.fixture
def make_bench(controller_class):
    return lambda **parameters: Bench(controller_class, **parameters)


@pytest.fixture
def bench(make_bench):
    return make_bench()
