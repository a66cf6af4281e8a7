"""What a job asks of a hand."""

from typing import Protocol

from sdsrm_core.robot.franka import MIN_GRIP_FORCE

DEFAULT_FORCE = MIN_GRIP_FORCE
MAX_FORCE = 300.0  # N: above that of any gripper for an arm of this size
MAX_WIDTH = 0.3  # m, likewise
EMPTY = 0.001  # m. Fingers that are closer hold nothing that can be told.
CLEARANCE = 0.002  # m. Fingers that are this much wider than an object have let go of it.


class Hand(Protocol):
    """A two-finger gripper. Its commands return at once, and come only while it is not busy."""

    @property
    def width(self) -> float:
        """Between the fingers, in m, as last measured."""

    @property
    def busy(self) -> bool:
        """True from the call of a command until the fingers have carried it out."""

    @property
    def fault(self) -> str:
        """Why it does not answer, or has failed the last command. "" if all is well."""

    def grasp(self, force: float) -> None:
        """Close until something stops the fingers, and keep pressing with `force` N."""

    def move(self, width: float) -> None:
        """Go to `width` in m, or as wide as it can."""


def millimetres(width: float) -> str:
    return f"{1e3 * max(width, 0.0):.0f} mm"
