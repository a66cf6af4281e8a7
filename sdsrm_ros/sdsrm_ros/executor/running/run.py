"""One run: the thread that streams a generator, and what the node may ask of it meanwhile."""

import contextlib
import threading
from array import array
from collections.abc import Iterator
from copy import deepcopy

from rclpy.publisher import Publisher

from sdsrm_core import Measurement, Pose, Setpoint
from sdsrm_core.motion.generator import MotionGenerator
from sdsrm_msgs.msg import ImpedanceCommand, ImpedanceState
from sdsrm_ros.conversions import fill_pose, fill_stamp, fill_vectors
from sdsrm_ros.deadline_thread import PERIOD, PERIOD_NS, DeadlineThread
from sdsrm_ros.executor.running.clocks import RealClock
from sdsrm_ros.executor.running.supervisor import Ending, Outcome, Supervisor
from sdsrm_ros.hand.remote import RemoteHand

# ns. The controller bridges a gap of this length with the twist, and then goes no further.
_MAX_CATCH_UP = 100 * PERIOD_NS
_STALL = 0.005  # s. After such a gap, the last state is too old to step by.


class Run:
    """Streams any generator. Should the thread die, the controller's watchdog brakes the arm.

    Attributes:
        generator: Another thread may read its properties. All else needs `between_cycles`.
        setpoint: The latest.
        commands: How many were sent.
        awaits_goal: Set while a new goal is being planned, so that the run does not end at the old.
    """

    def __init__(
        self,
        generator: MotionGenerator,
        supervisor: Supervisor,
        clock: RealClock,
        publisher: Publisher,
        hand: RemoteHand | None = None,
    ) -> None:
        self.generator, self._supervisor, self._hand = generator, supervisor, hand
        self._clock, self._publisher = clock, publisher
        self._lock = threading.Lock()  # Guards the generator and the ending.
        self._cycle_ended = threading.Event()  # Set as each cycle ends.
        self._ending: Ending | None = None
        self._over = self._engaged = self.awaits_goal = False
        self.base_frame: str = supervisor.reading.state.header.frame_id
        self._command = ImpedanceCommand()
        self._command.header.frame_id = self.base_frame
        # Keep compensating what a stopped job has left in the hand.
        self._command.wrench = deepcopy(supervisor.reading.state.commanded_wrench)
        self.setpoint: Setpoint = generator.step(PERIOD)
        self._fill_command()
        self._cycled_at: int | None = None  # ns, by the clock
        self._setpoint_at = 0
        self.commands = 0
        self.thread = DeadlineThread(self.cycle)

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
        return Ending(Outcome.INTERRUPTED, "The executor failed. Its log has the cause.")

    def await_cycle(self) -> None:
        """Block until a cycle has just ended. Half a millisecond's work then delays no command."""
        self._cycle_ended.clear()
        self._cycle_ended.wait(2 * PERIOD)

    @contextlib.contextmanager
    def between_cycles(self) -> Iterator[MotionGenerator]:
        """The generator is the caller's for the block, which must be short."""
        self.await_cycle()
        with self._lock:
            yield self.generator

    def command_hand(self) -> None:
        """On the node's thread. A command that a stop has overtaken is never sent."""
        if self._hand:
            self.await_cycle()
            if not self.is_ending:
                self._hand.send()

    def stop(self, ending: Ending) -> None:
        """Brake and end. If the run is already ending, the first reason stands."""
        with self._lock:
            self._end(ending)

    def _end(self, ending: Ending) -> None:
        if self._ending is None:
            self._ending = ending
            self.generator.stop()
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
                self.generator.done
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
        self._cycle_ended.set()
        return not self._over

    def _step_to(self, instant: int) -> None:
        """Make the command for `instant`, unless it is ready.

        A setpoint's twist is the mean over its step, so a gap is made up in steps of a period.
        """
        gap, self._setpoint_at = min(instant - self._setpoint_at, _MAX_CATCH_UP), instant
        supervisor = self._supervisor
        # The start is repeated until the controller follows, so that it misses none of the path.
        self._engaged = self._engaged or supervisor.reading.state.mode == ImpedanceState.TRACKING
        if not (gap and self._engaged):
            return
        steps, elapsed = max(round(gap / PERIOD_NS), 1), gap * 1e-9
        (state, pose, _), hand = supervisor.reading, self._hand
        joints, torques = state.joint_positions or None, state.joint_torques or None
        measured = Measurement(pose, joints, torques, gripper=hand.width if hand else None)
        for _ in range(steps):
            self.setpoint = self.generator.step(elapsed / steps, measured)
        self._fill_command()
        if hand:
            hand.listen(elapsed)
        if ending := supervisor.check_motion(self.generator, elapsed, self.awaits_goal):
            self._end(ending)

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
