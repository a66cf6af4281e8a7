"""A run without a graph or a thread: the test turns the clock, and decides what the arm reports."""

import time
from types import SimpleNamespace

from rig import HOME, THERE, skill_between

from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.arm import Reading
from sdsrm_ros.conversions import read_pose, read_twist
from sdsrm_ros.executor.clocks import RealClock
from sdsrm_ros.executor.run import Run
from sdsrm_ros.executor.settings import make_settings
from sdsrm_ros.executor.supervisor import Supervisor


class Bench:
    """Plays the arm and the publisher. By default the arm is wherever it was last told to be.

    Attributes:
        place: From the commanded pose to the measured one.
        silent: Whether the arm's state fails to arrive.
        sent: Each command's stamp in ns, pose and twist.
    """

    def __init__(self, simulated=False, speed=1.0, keep_following=False, **parameters):
        self.state = ImpedanceState(mode=ImpedanceState.TRACKING)
        self.place = lambda commanded: commanded
        self.silent, self.has_publisher, self.fault = False, True, SimpleNamespace(text="")
        self.sent = []
        clock = RealClock()
        clock.is_simulated = simulated
        settings = make_settings(parameters | {"use_sim_time": simulated})
        supervisor = Supervisor(self, self.poll(), settings, keep_following)
        motion = skill_between(HOME, THERE).start(HOME, speed=speed)
        self.run = Run(motion, supervisor, clock, self)

    def poll(self):
        pose = self.place(self.sent[-1].pose if self.sent else HOME)
        return None if self.silent else Reading(self.state, pose, time.monotonic())

    def publish(self, command):
        stamp = command.header.stamp.sec * 10**9 + command.header.stamp.nanosec
        pose, twist = read_pose(command.pose), read_twist(command.twist)
        self.sent.append(SimpleNamespace(stamp=stamp, pose=pose, twist=twist))

    def let_pass(self, seconds, periods=5):
        """Gives the run's ending, or None if it goes on."""
        for _ in range(round(1000 * seconds / periods)):
            if not self.run.cycle(periods):
                return self.run.ending
        return None
