"""The base class of the constraints on a posture."""

from abc import ABC, abstractmethod
from typing import Generic, NamedTuple, TypeVar

from sdsrm_core.arrays import Array
from sdsrm_core.cell.cell import Cell
from sdsrm_core.motion.refusal import Cause
from sdsrm_core.robot.inverse import Postures

Part = TypeVar("Part")
OTHER_POSTURE = "Move the goal, or begin from another posture."


class Margin(NamedTuple):
    """The bounds on one distance, in that distance's unit.

    Attributes:
        minimum: What a plan keeps, unless the arm begins with less.
        ample: More than this is no better.
        start_minimum: With less than this, no motion begins.
        reserve: What the search adds to the minimum, since its postures are not exact.
        gain: About the most that the distance changes as the joints move by 1 rad.
    """

    minimum: float
    ample: float
    start_minimum: float
    reserve: float
    gain: float


class Constraint(ABC, Generic[Part]):
    """One kind of distance that the arm keeps, for each of some parts, such as its joints."""

    def __init__(self, cell: Cell) -> None:
        self.cell, self.robot = cell, cell.robot

    @abstractmethod
    def margins(self) -> list[tuple[Part, Margin]]:
        """Each part, with its margin."""

    @abstractmethod
    def distances(self, postures: Postures) -> Array:
        """(n, parts), in the order of `margins`."""

    @abstractmethod
    def cause(self, part: Part, frames: Array) -> Cause:
        """In words, that `part` loses its margin near the posture with `frames` (9, 4, 4)."""

    def start_cause(self, part: Part, joints: Array, frames: Array) -> Cause:
        """In words, that `part` is under its `start_minimum` at `joints` (7,)."""
        cure = "Guide the arm clear, or correct the obstacles."
        return Cause(self.cause(part, frames).what, cure)
