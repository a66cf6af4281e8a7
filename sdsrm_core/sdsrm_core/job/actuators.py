"""The arm and the hand of a running job, as its steps command them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from sdsrm_core.job.hand import Hand, millimetres
from sdsrm_core.motion.fault import Fault, FaultKind
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.running.arrival import Arrival, Settling
from sdsrm_core.pose import Pose

HAND_TIME = 1.0  # s that a command usually takes, for a preview
_HAND_TIMEOUT = 10.0  # s. A Franka Hand that meets something can block for minutes.
_MEASURING_TIME = 0.15  # s: two of the hand's widths, at 15 Hz
_SLIP_TIME = 0.1  # s. One wrong width is no lost object.
_FINE_SHARE = 0.2  # of the arrival's tolerances, sought before the hand acts: 1 mm by default

Cycles = Iterator[None]  # An action that yields once for each cycle that it takes.


class HeldObject(NamedTuple):
    """What the step `grasp` has taken, and whether it `is_at` a width of the fingers."""

    grasp: str
    width: float
    is_at: Callable[[float], bool]


class Actuators:
    """Its methods raise a `Fault` for whatever ends the job.

    Attributes:
        motion: The one under way, or the last.
        time: The run's seconds. The steps have a clock of their own, which stands in a pause.
        hand: None takes every command to succeed, in the usual time.
        payload: The mass that the controller compensates, in kg.
        held: The object that `watch` looks after.
        awaits_goal: Whether a new goal for `motion` is being planned, so that it must not end.
    """

    def __init__(self, motion: Motion, hand: Hand | None, arrival: Arrival) -> None:
        self.motion, self.hand, self._arrival = motion, hand, arrival
        self.time, self.payload, self.awaits_goal = 0.0, 0.0, False
        self._step_time, self._has_paused = 0.0, False
        self.measured: Pose | None = None
        self.held: HeldObject | None = None
        self._arrived_at: float | None = None
        self._felt_at = 0.0  # when the fingers were last at the object's width

    @property
    def is_slipping(self) -> bool:
        """Whether the object seems to be gone, but not yet for long enough."""
        return self.held is not None and self._felt_at < self.time

    def advance(self, dt: float, measured: Pose | None, is_paused: bool) -> None:
        self.time, self.measured = self.time + dt, measured
        self._step_time += 0.0 if is_paused else dt
        self._has_paused |= is_paused

    def wait(self, seconds: float) -> Cycles:
        end, self._arrived_at = self._step_time + seconds, None
        while self._step_time < end:
            yield

    def arrive(self) -> Cycles:
        """Until the arm itself rests at the motion's goal."""
        settling = None
        while True:
            yield
            if not self.motion.done or self.awaits_goal:
                settling = None
                continue
            settling = settling or Settling(self._arrival, self._step_time, _FINE_SHARE)
            measured, goal = self.measured, self.motion.goal
            if measured is None or settling.has_arrived(measured, goal, self._step_time):
                self._arrived_at, self._has_paused = self._step_time, False
                return

    def confirm_arrival(self) -> Cycles:
        """The hand acts only at the goal, and the arm may have been pushed away since."""
        if self._arrived_at != self._step_time:
            yield from self.arrive()

    def command_hand(self, command: Callable[[Hand], None]) -> Cycles:
        """Until the fingers have carried it out, and their width has been measured."""
        if self.hand is None:
            yield from self.wait(HAND_TIME)
            return
        yield from self._await_fingers(self.hand)  # Somebody else may have moved them.
        if self._has_paused:  # A person may have pushed the arm away meanwhile.
            yield from self.arrive()
        command(self.hand)
        yield from self._await_fingers(self.hand)
        yield from self.wait(_MEASURING_TIME)

    def watch(self) -> None:
        """In each cycle, also while braking: a payload must not outlast its object."""
        hand, held = self.hand, self.held
        if hand is None or held is None or hand.fault or held.is_at(hand.width):
            self._felt_at = self.time
        elif self.time - self._felt_at > _SLIP_TIME:
            self.held, self.payload = None, 0.0
            raise Fault(
                FaultKind.OBJECT_LOST,
                f"The object of {held.grasp!r} was lost: the fingers went from "
                f"{millimetres(held.width)} to {millimetres(hand.width)}. "
                "If it slipped, give that grasp more force.",
            )

    def _await_fingers(self, hand: Hand) -> Cycles:
        deadline = self._step_time + _HAND_TIMEOUT
        while hand.busy:
            if self._step_time > deadline:
                raise Fault(
                    FaultKind.HAND_LOST,
                    f"The hand has not finished in {_HAND_TIMEOUT:g} s. Look for what is in "
                    "the fingers' way, and check its cable.",
                )
            yield
