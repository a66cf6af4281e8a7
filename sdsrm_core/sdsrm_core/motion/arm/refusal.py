"""Saying why an arm cannot follow a path."""

from typing import NamedTuple

from sdsrm_core.errors import SdsrmError


class Cause(NamedTuple):
    """What would go wrong, as a clause, and the `cure`, as a sentence."""

    what: str
    cure: str


class Blocked(SdsrmError):
    """A path that the arm cannot follow.

    Attributes:
        by_joints: Whether the cause lies in the joints, so that another way to turn might do.
    """

    by_joints = False


def blocked(cause: Cause, share: float, by_joints: bool = False) -> Blocked:
    """The refusal for `cause`, which arises after `share` of the path's length."""
    where = "at the goal" if share >= 1.0 else f"at {min(share, 0.99):.0%} of the path"
    error = Blocked(f"The arm cannot do this: {cause.what} {where}. {cause.cure}")
    error.by_joints = by_joints
    return error


def bad_start(cause: Cause) -> Blocked:
    """The refusal for joints from which no motion may begin."""
    return Blocked(f"The arm cannot begin here: {cause.what}. {cause.cure}")


def obstacle_cause(part: str, obstacle: str) -> Cause:
    return Cause(
        f"{part} would strike the obstacle {obstacle!r}",
        "Move the goal or the obstacle, or teach a way round it.",
    )
