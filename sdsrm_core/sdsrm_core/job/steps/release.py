"""The step `release`."""

import math
from dataclasses import dataclass

from sdsrm_core.errors import SdsrmError
from sdsrm_core.job.actuators import Actuators, Cycles
from sdsrm_core.job.hand import CLEARANCE, MAX_WIDTH, millimetres
from sdsrm_core.job.steps.grasp import Grasp
from sdsrm_core.job.steps.step import PAYLOAD_TIME, HandStep
from sdsrm_core.motion.fault import Fault, FaultKind
from sdsrm_core.typed import Number, Record

_OPENING_TOLERANCE = 0.005  # m: a Franka Hand's own, for a grasp


@dataclass(frozen=True)
class Release(HandStep):
    """Stop compensating the payload, and open the hand to `width` in m, by default all the way."""

    KEY = "release"
    VALUE = Record({"width": Number(0.001, MAX_WIDTH, "m")})

    width: float | None = None

    def describe(self) -> str:
        return f"open to {millimetres(self.width)}" if self.width else "open fully"

    def check(self, carried: Grasp | None) -> None:
        if carried and carried.width and self.width and self.width < carried.width + CLEARANCE:
            raise SdsrmError(
                f"{self.name!r} opens to {millimetres(self.width)}, which does not let go of the "
                f"{millimetres(carried.width)} of {carried.name!r}. Give it a greater width."
            )

    def carried_after(self, carried: Grasp | None) -> None:
        return None

    def perform(self, actuators: Actuators) -> Cycles:
        yield from actuators.confirm_arrival()
        if actuators.payload:  # It goes first, so the object is set down before the fingers open.
            actuators.payload = 0.0
            yield from actuators.wait(PAYLOAD_TIME)
        clear = actuators.held.width + CLEARANCE / 2 if actuators.held else -math.inf
        actuators.held = None
        yield from actuators.command_hand(lambda hand: hand.move(self.width or MAX_WIDTH))
        wanted = self.width - _OPENING_TOLERANCE if self.width else 0.0
        if actuators.hand and actuators.hand.width < max(wanted, clear):
            raise Fault(
                FaultKind.HAND_LOST,
                f"The hand opened only to {millimetres(actuators.hand.width)}. "
                "Look for what is in the fingers' way.",
            )
