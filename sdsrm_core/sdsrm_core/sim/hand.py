"""The Franka hand, as its driver shows it to a program."""

from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import finite_array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.robot.franka import HAND_WIDTH, MAX_GRIP_FORCE, MIN_GRIP_FORCE
from sdsrm_core.sim.fingers import Fingers
from sdsrm_core.sim.model import STEP

_STEPS_PER_MEASUREMENT = 67  # 15 Hz
_REST_TOLERANCE = 1e-4  # m from one measurement to the next
_WIDTH_TOLERANCE = 1e-3  # m from the commanded width, within which a move has ended


class _FingerMove(NamedTuple):
    width: float
    force: float = MIN_GRIP_FORCE
    ends_on_contact: bool = False


class SimulatedHand:
    """Each command returns at once, and replaces the one before it.

    Args:
        fingers: What it drives.
        noise: The standard deviation of a measured width, in metres.
        seed: Of the noise.

    Attributes:
        width: Between the fingers in metres, as last measured. That is done at 15 Hz.
        fault: Set it to a cause, and the hand no longer answers: it ignores commands and measures
            nothing, but keeps its grasp. It is "" while the hand answers.
    """

    def __init__(self, fingers: Fingers, noise: float = 0.0, seed: int = 0) -> None:
        self._fingers, self._noise = fingers, noise
        self._random = np.random.default_rng([seed, 2])
        self._moves: list[_FingerMove] = []
        self._steps = self._move_began = 0
        self.width = self._true_width = fingers.width_after(0.0)
        self.fault = ""

    @property
    def busy(self) -> bool:
        """Whether a command is under way. When it ends, `width` is its result."""
        return bool(self._moves)

    def grasp(self, force: float) -> None:
        """Close until something stops the fingers, and go on pressing with `force`, in N.

        The hand gives 30 to 70 N. On nothing, or once its object is gone, it closes fully.
        """
        force = min(max(_not_negative("force", force), MIN_GRIP_FORCE), MAX_GRIP_FORCE)
        self._begin([_FingerMove(0.0, force, ends_on_contact=True)])

    def move(self, width: float) -> None:
        """Go to `width`, or as wide as the hand opens. An object in the way keeps it busy."""
        self._begin([_FingerMove(min(_not_negative("width", width), HAND_WIDTH))])

    def home(self) -> None:
        """Close, and then open fully."""
        self._begin([_FingerMove(0.0, ends_on_contact=True), _FingerMove(HAND_WIDTH)])

    def step(self) -> None:
        """Let 1 ms pass. The arm calls this."""
        self._steps += 1
        if self._steps % _STEPS_PER_MEASUREMENT:
            return
        before = self._true_width
        self._true_width = self._fingers.width_after(_STEPS_PER_MEASUREMENT * STEP)
        if self.fault:
            return
        self.width = max(self._true_width + self._random.normal(scale=self._noise), 0.0)
        if self._moves and self._has_ended(self._moves[0], self._true_width - before):
            self._begin(self._moves[1:])

    def _has_ended(self, move: _FingerMove, moved: float) -> bool:
        if abs(moved) > _REST_TOLERANCE or self._steps - self._move_began < _STEPS_PER_MEASUREMENT:
            return False
        return move.ends_on_contact or abs(self._true_width - move.width) < _WIDTH_TOLERANCE

    def _begin(self, moves: list[_FingerMove]) -> None:
        if self.fault:
            return
        self._moves, self._move_began = moves, self._steps
        if moves:
            self._fingers.drive(moves[0].width, moves[0].force)


def _not_negative(name: str, value: float) -> float:
    number = float(finite_array(f"The hand's {name}", value, ()))
    if number < 0.0:
        raise SdsrmError(f"The hand's {name} is {number:g}. Give zero or more.")
    return number
