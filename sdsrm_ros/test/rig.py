"""A graph with two stored skills, and what the tests do to it.

Unless a test is about real time, the executor follows the simulator's clock. The time-outs
are the defaults. Waits count the arm's own seconds, so a busy machine only makes a test slower.
"""

import contextlib
import functools
import math
import signal

import numpy as np
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

from sdsrm_core import Demonstration, Pose, train
from sdsrm_core.sim import BASE_FRAME, TOOL_FRAME
from sdsrm_msgs.action import ExecuteSkill
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.conversions import read_pose, read_seconds, read_twist
from sdsrm_ros.demo.graph import Graph
from sdsrm_ros.demo.person import Person

Outcome = ExecuteSkill.Result
DOWN = (1.0, 0.0, 0.0, 0.0)
HOME, THERE = Pose((0.307, 0.0, 0.487), DOWN), Pose((0.45, 0.15, 0.4), DOWN)
ELSEWHERE = Pose((0.42, 0.02, 0.42), (0.995, 0.0998, 0.0, 0.0))
GOALS = {"there": THERE, "back": HOME}
SLOW = 0.04  # A speed at which a run outlasts whatever a test does meanwhile.


def arc(start, end, bulge=0.02, **frames):
    times = np.linspace(0.0, 0.8, 81)
    share = (1 - np.cos(np.pi * times / times[-1]))[:, None] / 2
    positions = start.position + share * (end.position - start.position)
    positions += np.sin(np.pi * share) * [0.0, 0.0, bulge]
    return Demonstration(times, positions, np.tile(DOWN, (len(times), 1)), **frames)


@functools.cache
def skill_between(start, end, base_frame=BASE_FRAME, tool_frame=TOOL_FRAME):
    frames = {"base_frame": base_frame, "tool_frame": tool_frame}
    return train([arc(start, end, bulge, **frames) for bulge in (0.01, 0.03)])


class Rig(Graph):
    def __init__(self, namespace, folder):
        super().__init__(namespace, folder)
        self.person = Person(self.client, duration=0.8)
        self._parameters = {
            node: self.client.node.create_client(SetParameters, f"{node}/set_parameters")
            for node in ("sdsrm_executor", "sdsrm_sim")
        }
        skill_between(HOME, THERE).save(self.skills_dir / "there.skill")
        skill_between(THERE, HOME).save(self.skills_dir / "back.skill")

    def far_skill(self):
        """The stored skill whose goal is further from the arm."""
        pose = self.client.pose()
        return max(GOALS, key=lambda name: GOALS[name].distance_to(pose))

    def slow_run(self):
        """A run that is under way."""
        return under_way(self.client.execute(self.far_skill(), speed=SLOW))

    def first_slow_run(self):
        """On an arm that has just started, which the executor must first discover."""
        self.client.wait_for(lambda: self.client.plan("there").success, "a plan for the new arm")
        return self.slow_run()

    def moving_run(self):
        """A run whose arm has picked up speed, and still has far to go."""
        run = self.client.execute(self.far_skill(), speed=0.15)
        self.wait_for_state(lambda state: speed_of(state) > 0.02)
        return run

    def assert_goes_on(self, run):
        """The run still makes progress to the same goal. It is then cancelled."""
        before = run.feedback
        self.let_pass(0.15)
        seen = run.feedback
        later = run.wait_until(lambda feedback: feedback.progress > seen.progress)
        assert later.goal == before.goal
        run.cancel()
        assert run.result().outcome == Outcome.CANCELED

    def publisher(self, message_type, topic, qos=1):
        """A publisher that the executor has found. It lasts until the test ends."""
        publisher = self.client.node.create_publisher(message_type, topic, qos)
        self.client.connect(names.EXECUTE)
        return publisher

    def wait_for_state(self, condition):
        def matching():
            state = self.client.state()
            return state if condition(state) else None

        return self.client.wait_for(matching, "the state that the test expects")

    def let_pass(self, seconds):
        until = read_seconds(self.client.state().header.stamp) + seconds
        return self.wait_for_state(lambda state: read_seconds(state.header.stamp) >= until)

    def assert_comes_to_rest(self, mode=ImpedanceState.HOLDING):
        """Gives the pose at which the arm stays."""
        resting = self.wait_for_state(lambda state: state.mode == mode and speed_of(state) < 1e-3)
        pose = read_pose(self.let_pass(0.15).pose)
        assert pose.distance_to(read_pose(resting.pose)) < 0.002
        return pose

    def runs_a_skill(self):
        """An empty goal is refused in a run. The arm's mode cannot tell, because it also holds
        whenever a busy machine keeps the commands waiting."""
        return not self.client.call(names.SET_GOAL).success

    def assert_stops_within(self, seconds):
        """Counted by the arm's clock, which is never ahead of the real one."""
        until = read_seconds(self.client.state().header.stamp) + seconds
        while self.runs_a_skill():
            assert read_seconds(self.let_pass(0.1).header.stamp) < until
        self.assert_comes_to_rest()

    def set_parameters(self, node="sdsrm_executor", /, **values):
        """Change a node's parameters, and give the results."""
        service = self._parameters[node]
        parameters = [Parameter(name, value=v).to_parameter_msg() for name, v in values.items()]
        self.client.wait_for(service.service_is_ready, "the parameters")
        answer = service.call_async(SetParameters.Request(parameters=parameters))
        self.client.wait_for(answer.done, "the parameters")
        return answer.result().results

    def listen(self, message_type, topic, qos=10):
        """A list that fills with a topic's messages, until the test ends."""
        heard = []
        self.client.node.create_subscription(message_type, topic, heard.append, qos)
        return heard

    @contextlib.contextmanager
    def frozen(self, program):
        self.processes[program].send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.processes[program].send_signal(signal.SIGCONT)

    def assert_interrupts_cleanly(self, program):
        self.processes[program].send_signal(signal.SIGINT)
        assert self.processes[program].wait(self.client.timeout) == 0
        assert "Traceback" not in self.log(program)


def under_way(run):
    """The first setpoint is repeated until the arm follows, so only a later one shows that."""
    first = run.wait_until(lambda feedback: feedback.progress > 0.0)
    run.wait_until(lambda feedback: feedback.progress > first.progress)
    return run


def speed_of(state):
    return math.hypot(*read_twist(state.twist)[:3])


def assert_rejected(run, reason):
    result = run.result()
    assert (result.success, result.outcome) == (False, Outcome.REJECTED), result.message
    assert reason in result.message
