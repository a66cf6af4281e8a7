"""A run without a graph or a thread: the test turns the clock, and decides what the arm reports."""

import time
from types import SimpleNamespace

from rig import HOME, THERE, skill_between

from sdsrm_core import Cell, Robot
from sdsrm_core.robot import franka
from sdsrm_core.sim import BASE_FRAME
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.arm import Reading
from sdsrm_ros.conversions import read_pose, read_twist, read_wrench
from sdsrm_ros.executor.goals.owner import GoalOwner
from sdsrm_ros.executor.requests.situation import Situation
from sdsrm_ros.executor.requests.unfinished import Unfinished
from sdsrm_ros.executor.running.clocks import RealClock
from sdsrm_ros.executor.running.run import Run
from sdsrm_ros.executor.running.supervisor import Supervisor
from sdsrm_ros.executor.settings import make_settings

CELL = Cell(Robot.named("panda"))


def situation(parameters=None, cell=None, pose=HOME, **state):
    """The arm at home. `state` has other fields of the controller's state, such as its limits."""
    state = ImpedanceState(joint_positions=franka.HOME, joint_torques=[0.0] * 7, **state)
    state.header.frame_id = BASE_FRAME
    return Situation(Reading(state, pose, 0.0), make_settings(parameters or {}), cell)


class Stored:
    """In place of the handlers' context: one skill or job is stored, under any name."""

    def __init__(self, situation, trained=None, folder=None):
        self._situation, self.settings, self.owner = situation, situation.settings, GoalOwner()
        trained = trained or skill_between(HOME, THERE)
        loaders = dict.fromkeys(("load", "load_job", "load_either"), lambda name: trained)
        self.library = SimpleNamespace(folder=folder, age_warnings=lambda *_: [], **loaders)
        self.payload = SimpleNamespace(is_in_hand=lambda _: False, note_job=lambda _: None)
        self.hand, self.hand_commands = SimpleNamespace(latest=None, poll=lambda: True), None
        self.now, self.published = 1000.0, []
        publisher = SimpleNamespace(publish=self.published.append)
        node = SimpleNamespace(create_publisher=lambda *_: publisher)
        self.unfinished = Unfinished(node, self.library, lambda: self.now)

    async def read_goal(self, message):
        return read_pose(message.pose)

    async def check_frames(self, trained, name):
        pass

    async def fresh_situation(self):
        return self._situation

    def planned(self, kind, **fields):
        handler = kind(self, kind.ACTION.Goal(**fields))
        Call(handler.plan())
        return handler


class Bench:
    """Plays the arm and the publisher. By default the arm is wherever it was last told to be.

    Attributes:
        place: From the commanded pose to the measured one.
        silent: Whether the arm's state fails to arrive.
        sent: Each command's stamp in ns, pose, twist, joints, wrench and stiffness.
    """

    def __init__(
        self,
        simulated=False,
        speed=1.0,
        keep_following=False,
        cell=None,
        motion=None,
        hand=None,
        **parameters,
    ):
        self.state = ImpedanceState(
            mode=ImpedanceState.TRACKING, joint_positions=franka.HOME, joint_torques=[0.0] * 7
        )
        self.place = lambda commanded: commanded
        self.silent, self.has_publisher, self.fault = False, True, SimpleNamespace(text="")
        self.sent = []
        clock = RealClock()
        clock.is_simulated = simulated
        settings = make_settings(parameters | {"use_sim_time": simulated})
        supervisor = Supervisor(self, self.poll(), settings, settings.arrival, keep_following)
        whole_arm = {"cell": cell, "joints": franka.HOME} if cell else {}
        motion = motion or skill_between(HOME, THERE).start(HOME, speed=speed, **whole_arm)
        self.run = Run(motion, supervisor, clock, self, hand)

    def poll(self):
        pose = self.place(self.sent[-1].pose if self.sent else HOME)
        return None if self.silent else Reading(self.state, pose, time.monotonic())

    def publish(self, command):
        stamp = command.header.stamp.sec * 10**9 + command.header.stamp.nanosec
        pose, twist = read_pose(command.pose), read_twist(command.twist)
        rest = {"joints": list(command.joints), "wrench": read_wrench(command.wrench)}
        rest["stiffness"] = command.linear_stiffness.copy(), command.angular_stiffness.copy()
        self.sent.append(SimpleNamespace(stamp=stamp, pose=pose, twist=twist, **rest))

    def let_pass(self, seconds, periods=5):
        """Gives the run's ending, or None if it goes on."""
        for _ in range(round(1000 * seconds / periods)):
            if not self.run.cycle(periods):
                return self.run.ending
        return None


class Pause:
    """In place of the node's: the coroutine waits until the test resumes it."""

    def __await__(self):
        yield


class Call:
    """A coroutine that has run up to its first pause. `result` is None until it has ended."""

    def __init__(self, coroutine):
        self._coroutine, self.result = coroutine, None
        self.resume()

    def resume(self):
        try:
            self._coroutine.send(None)
        except StopIteration as end:
            self.result = end.value
        return self.result
