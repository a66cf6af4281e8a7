"""One run of a motion: the thread that streams it, and what the node may ask of it meanwhile."""

import contextlib
import threading
from array import array
from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from rclpy.publisher import Publisher

from sdsrm_core import Motion, Pose, Setpoint
from sdsrm_core.arrays import Array
from sdsrm_core.calibration import Calibration
from sdsrm_core.job import JobRun
from sdsrm_core.motion.running.replanning import Search
from sdsrm_msgs.msg import ImpedanceCommand, ImpedanceState
from sdsrm_ros.conversions import fill_pose, fill_stamp, fill_vectors
from sdsrm_ros.deadline_thread import PERIOD, PERIOD_NS, DeadlineThread
from sdsrm_ros.executor.clocks import RealClock
from sdsrm_ros.executor.supervisor import Ending, Result, Supervisor

# ns. The controller bridges a gap of this length with the twist, and then goes no further.
_LONGEST_CATCH_UP = 100 * PERIOD_NS
_STALL = 0.005  # s. After such a gap, the last state is too old to step by.


class RunEnded(Exception):
    """The run is over or braking, so it takes no goal."""


class Run:
    """Streams a motion. Should the thread die, the controller's watchdog brakes the arm.

    Attributes:
        setpoint: The latest.
        commands: How many were sent.
        awaits_goal: Set while a new goal is being planned, so that the run does not end at the old.
    """

    def __init__(
        self,
        motion: Motion | JobRun | Calibration,
        supervisor: Supervisor,
        clock: RealClock,
        publisher: Publisher,
    ) -> None:
        self._motion, self._supervisor = motion, supervisor
        self._clock, self._publisher = clock, publisher
        self._lock = threading.Lock()  # Guards the motion and the ending.
        self._lull = threading.Event()  # Set as each cycle ends.
        self._ending: Ending | None = None
        self._over = self._engaged = self.awaits_goal = False
        self._observed = supervisor.reading
        self.base_frame: str = supervisor.reading.state.header.frame_id
        self._command = ImpedanceCommand()
        self._command.header.frame_id = self.base_frame
        # What a stopped job has left in the hand is borne on.
        self._command.wrench = deepcopy(supervisor.reading.state.commanded_wrench)
        self.setpoint: Setpoint = motion.step(PERIOD)
        self._fill_command()
        self._cycled_at: int | None = None  # ns, by the clock
        self._setpoint_at = 0
        self.commands = 0
        self.thread = DeadlineThread(self.cycle)

    @property
    def goal(self) -> Pose:
        return self._motion.goal

    @property
    def waiting(self) -> bool:
        return self._motion.waiting

    @property
    def measured(self) -> Pose:
        return self._supervisor.reading.pose

    @property
    def is_ending(self) -> bool:
        return self._ending is not None

    @property
    def ending(self) -> Ending:
        """Why the run is over, once its thread has ended."""
        if self._over and self._ending:
            return self._ending
        return Ending(Result.INTERRUPTED, "The executor failed. Its log has the cause.")

    def await_lull(self) -> None:
        """Block until a cycle has just ended. Half a millisecond's work then delays no command."""
        self._lull.clear()
        self._lull.wait(2 * PERIOD)

    def planned_path(self, samples: int) -> Array:
        with self._between_cycles():
            return self._motion.planned_path(samples)

    def planned_joints(self, samples: int) -> Array:
        assert not isinstance(self._motion, Calibration)
        with self._between_cycles():
            return self._motion.planned_joints(samples)

    def request_goal(self, goal: Pose, rotate_approach: bool, step: str = "") -> Search | None:
        """As `Motion.request_goal`. Raises RunEnded if it is too late for any goal."""
        with self._between_cycles():
            if self._ending:
                raise RunEnded
            return self._request(goal, rotate_approach, step)

    def forget_search(self) -> None:
        """No goal is being planned any longer."""
        self.awaits_goal = False

    def adopt(self, found: Any) -> bool:
        """Take what a search of `request_goal` has found."""
        assert not isinstance(self._motion, Calibration)
        with self._between_cycles():
            return self._motion.adopt(found)

    def stop(self, ending: Ending) -> None:
        """Brake and end. If the run is already ending, the first reason stands."""
        with self._lock:
            self._end(ending)

    @contextlib.contextmanager
    def _between_cycles(self) -> Iterator[None]:
        self.await_lull()
        with self._lock:
            yield

    def _request(self, goal: Pose, rotate_approach: bool, step: str) -> Search | None:
        assert isinstance(self._motion, Motion)
        return self._motion.request_goal(goal, rotate_approach)

    def _end(self, ending: Ending) -> None:
        if self._ending is None:
            self._ending = ending
            self._motion.stop()
        self._over = self._over or not ending.brake

    def cycle(self, periods: int) -> bool:
        """The thread's work, `periods` after the last. Gives whether the run goes on."""
        if self._cycled_at is None:
            self._cycled_at = self._setpoint_at = self._clock.restart()
        supervisor, now = self._supervisor, self._clock.advance(periods)
        elapsed, self._cycled_at = (now - self._cycled_at) * 1e-9, now
        if elapsed > _STALL:
            supervisor.read_state()
        with self._lock:
            if fault := supervisor.check_link(elapsed):
                self._end(fault)
            if elapsed and not (self._over or supervisor.is_blind):
                self._step_to(now)
                self._publish()
            # Where no command can go out, the controller's watchdog does the braking.
            if self._ending and (
                self._motion.done
                or not self._engaged
                or supervisor.is_paused
                or supervisor.is_blind
            ):
                self._over = True
        # How long the rest takes varies, so it waits until the command has left.
        supervisor.read_state()
        if not (self._over or self._clock.is_simulated):
            with self._lock:
                self._step_to(now + PERIOD_NS)
        self._lull.set()
        return not self._over

    def _step_to(self, instant: int) -> None:
        """Make the command for `instant`, unless it is ready.

        A setpoint's twist is the mean over its step, so a gap is made up in steps of a period.
        """
        gap, self._setpoint_at = min(instant - self._setpoint_at, _LONGEST_CATCH_UP), instant
        supervisor = self._supervisor
        # The start is repeated until the controller follows, so that it misses none of the path.
        self._engaged = self._engaged or supervisor.reading.state.mode == ImpedanceState.TRACKING
        if not (gap and self._engaged):
            return
        steps = max(round(gap / PERIOD_NS), 1)
        for _ in range(steps):
            self.setpoint = self._motion.step(gap * 1e-9 / steps, supervisor.reading.pose)
        self._fill_command()
        self._observe(gap * 1e-9)
        ending = supervisor.check_motion(self._motion, gap * 1e-9, self.awaits_goal)
        if ending and self._ending is None:
            self._end(ending)

    def _observe(self, elapsed: float) -> None:
        """Give the motion what it measures besides the pose."""
        reading = self._supervisor.reading
        if isinstance(self._motion, Calibration) and reading is not self._observed:
            self._observed = reading
            self._motion.observe(reading.state.joint_positions, reading.state.joint_torques)

    def _fill_command(self) -> None:
        command, setpoint = self._command, self.setpoint
        fill_pose(command.pose, setpoint.pose)
        fill_vectors(command.twist.linear, command.twist.angular, setpoint.twist)
        command.linear_stiffness[:] = setpoint.linear_stiffness.flat
        command.angular_stiffness[:] = setpoint.angular_stiffness.flat
        if setpoint.joints is not None:
            command.joints = array("d", setpoint.joints.tolist())
        if setpoint.wrench is not None:
            fill_vectors(command.wrench.force, command.wrench.torque, setpoint.wrench)

    def _publish(self) -> None:
        fill_stamp(self._command.header.stamp, self._setpoint_at)
        self._publisher.publish(self._command)
        self.commands += 1
