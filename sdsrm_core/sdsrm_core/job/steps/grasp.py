"""The step `grasp`."""

from dataclasses import dataclass

from sdsrm_core.errors import SdsrmError
from sdsrm_core.job.actuators import Actuators, Cycles, HeldObject
from sdsrm_core.job.hand import DEFAULT_FORCE, EMPTY, MAX_FORCE, MAX_WIDTH, millimetres
from sdsrm_core.job.steps.step import PAYLOAD_TIME, HandStep
from sdsrm_core.motion.fault import Fault, FaultKind
from sdsrm_core.typed import Number, Record

_MAX_MASS = 3.0  # kg: a Panda's payload


@dataclass(frozen=True)
class Grasp(HandStep):
    """Close the hand on an object, and compensate its weight from then on.

    Attributes:
        width: The object's, in m. None takes any object, but not nothing.
        force: The fingers', in N.
        mass: The object's, in kg.
        tolerance: How far the fingers may be from `width`, and may move while they hold, in m.
    """

    width: float | None = None
    force: float = DEFAULT_FORCE
    mass: float = 0.0
    tolerance: float = 0.005

    KEY = "grasp"
    VALUE = Record(
        {
            "width": Number(0.0, MAX_WIDTH, "m"),
            "force": Number(1.0, MAX_FORCE, "N", default=force),
            "mass": Number(0.0, _MAX_MASS, "kg", default=mass),
            "tolerance": Number(0.001, MAX_WIDTH, "m", default=tolerance),
        }
    )

    def describe(self) -> str:
        width = "any width" if self.width is None else millimetres(self.width)
        return f"close on {width} with {self.force:g} N; payload {self.mass:g} kg"

    def check(self, carried: "Grasp | None") -> None:
        if carried:
            raise SdsrmError(
                f"The hand is still closed from {carried.name!r} when {self.name!r} closes it. "
                "Put a release between them."
            )

    def carried_after(self, carried: "Grasp | None") -> "Grasp":
        return self

    def holds(self, width: float) -> bool:
        """Whether closed fingers at `width` hold what this grasp expects."""
        fits = self.width is None or abs(width - self.width) <= self.tolerance
        return fits and not self._is_empty(width)

    def perform(self, actuators: Actuators) -> Cycles:
        yield from actuators.confirm_arrival()
        actuators.held = None  # Keep compensating any payload while the fingers close again.
        yield from actuators.command_hand(lambda hand: hand.grasp(self.force))
        if actuators.hand and not self.holds(actuators.hand.width):
            actuators.payload = 0.0
            raise Fault(FaultKind.GRASP_FAILED, self._describe_miss(actuators.hand.width))
        self.take_hold(actuators)
        yield from actuators.wait(PAYLOAD_TIME)

    def take_hold(self, actuators: Actuators) -> None:
        """The object is between the fingers as they are now."""
        closed = actuators.hand.width if actuators.hand else 0.0

        def is_at(width: float) -> bool:
            return abs(width - closed) <= self.tolerance and not self._is_empty(width)

        actuators.held, actuators.payload = HeldObject(self.name, closed, is_at), self.mass

    def _is_empty(self, width: float) -> bool:
        """Whether fingers at `width` have met nothing. A grasp may expect just that."""
        return width < EMPTY and (self.width is None or self.width >= 2.0 * EMPTY)

    def _describe_miss(self, width: float) -> str:
        cure = "Open the hand, put the object where the tool is, and run the job again."
        if self._is_empty(width) or self.width is None:
            return f"The fingers closed on nothing. {cure}"
        return (
            f"The fingers closed on something of {millimetres(width)}, and the object has "
            f"{millimetres(self.width)}. {cure} For a soft object, raise the grasp's tolerance."
        )
