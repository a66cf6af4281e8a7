"""Whether the hand and the arm are as the first step of a run needs them."""

import math
from collections.abc import Mapping, Sequence

from sdsrm_core.errors import SdsrmError
from sdsrm_core.job.hand import CLEARANCE, Hand, millimetres
from sdsrm_core.job.order import carried_at, first_of
from sdsrm_core.job.steps import Grasp, HandStep, MotionStep, Release, Step
from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_core.pose import Pose
from sdsrm_core.robot.franka import HAND_WIDTH

_AT_GOAL = Tolerance(0.01, 0.1)  # twice the usual arrival, since a stopped arm may have sagged


def check_hand(steps: Sequence[Step], first: int, hand: Hand) -> Grasp | None:
    """The grasp whose object `hand` holds. Raises SdsrmError if it is not fit to begin."""
    if not all(hasattr(hand, name) for name in ("width", "busy", "fault", "grasp", "move")):
        raise SdsrmError(f"The hand is a {type(hand).__name__}. Give a Hand, or None.")
    if not first_of(HandStep, steps):
        return None
    if hand.fault or hand.busy:
        raise SdsrmError(hand.fault or "The hand is still moving. Wait for it.")
    step, width = steps[first], hand.width
    apart = f"The fingers are {millimetres(width)} apart"
    if carried := carried_at(steps, first):
        # A job that was stopped in a release may have opened the hand already.
        if step.carried_after(carried) and not carried.holds(width):
            raise SdsrmError(
                f"{apart}, so what {carried.name!r} took is not in the hand, and {step.name!r} "
                "has nothing to carry. Begin with a step before that grasp."
            )
        return carried if carried.holds(width) else None
    acting = first_of(MotionStep | HandStep, steps[first:])
    grasp = _nearest_grasp(steps, first)
    if not (acting and grasp and width < _min_opening(grasp, steps)):
        return None
    if acting is grasp:
        return grasp if grasp.holds(width) else None
    raise SdsrmError(
        f"{apart}, too close to be clear of the object of {grasp.name!r}. Take out what they "
        "hold, and open the hand."
        + (" If it opens no further, give that grasp a width." if grasp.width is None else "")
    )


def check_place(steps: Sequence[Step], first: int, start: Pose, goals: Mapping[str, Pose]) -> None:
    """A hand that acts before the arm has moved must be where the last motion left it."""
    acting, last = next_hand_step(steps[first:]), first_of(MotionStep, reversed(steps[:first]))
    if acting and last and not _AT_GOAL.contains(start, goals[last.name]):
        raise SdsrmError(
            f"The step {acting.name!r} is done where {last.name!r} ends, but the tool is "
            f"{millimetres(start.distance_to(goals[last.name]))} from there, or turned. "
            f"Begin with {last.name!r}."
        )


def next_hand_step(steps: Sequence[Step]) -> HandStep | None:
    """The first of `steps` in which the hand acts, unless the arm moves before it."""
    acting = first_of(MotionStep | HandStep, steps)
    return acting if isinstance(acting, HandStep) else None


def _nearest_grasp(steps: Sequence[Step], first: int) -> Grasp | None:
    """The one whose object an open hand is about to go round, or else has just let go of."""
    if upcoming := first_of(HandStep, steps[first:]):
        return upcoming.carried_after(None)
    return first_of(Grasp, reversed(steps[:first]))


def _min_opening(grasp: Grasp, steps: Sequence[Step]) -> float:
    """Wider than what would pass for holding the object, if the hand opens that far."""
    release = first_of(Release, steps[steps.index(grasp) :])
    widest = (release and release.width) or max(HAND_WIDTH, (grasp.width or 0.0) + 2.0 * CLEARANCE)
    held = math.inf if grasp.width is None else grasp.width + grasp.tolerance
    return min(held, widest - CLEARANCE)
