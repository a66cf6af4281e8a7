"""The rule by which a start joins a learned path on its way, for skills and systems alike.

A gap is a distance in units of the range within which a start counts as on a path.
"""

import numpy as np
from numpy.typing import NDArray

from sdsrm_core.arrays import Array

SAME_GAP = 0.2  # A smaller difference decides nothing. For a skill it is a compliant arm's error.
CLEAR_MARGIN = 1.0 / 3.0  # A place that is clearly nearer has a gap that is smaller by this much,
_CLEAR_SHARE = 0.5  # and at most this fraction of the other's.


def has_ended(to_goal: float, to_starts: float) -> bool:
    """A path may pass its goal on the way. Only a loop is run again from there."""
    return to_goal <= CLEAR_MARGIN and to_starts > 1.0


def is_clearly_nearer(to_path: float, to_starts: float) -> bool:
    return to_path <= min(_CLEAR_SHARE * to_starts, to_starts - CLEAR_MARGIN)


def nearest_on_segments(corners: Array) -> tuple[Array, Array]:
    """Each segment's point that is nearest to the origin, and at what fraction of it that is."""
    steps = np.diff(corners, axis=0)
    squares = np.maximum(np.sum(steps**2, axis=1), 1e-300)
    fractions = np.clip(-np.sum(corners[:-1] * steps, axis=1) / squares, 0.0, 1.0)
    return corners[:-1] + fractions[:, None] * steps, fractions


def earliest_minimum(gaps: Array) -> int:
    """The index of the first near-global minimum, in the first pass within range."""
    near = _first_stretch(gaps <= 1.0)
    # Small loops never leave that stretch, so take the first of them that is about as near.
    nearest = _first_stretch(gaps[near] <= gaps[near].min() + SAME_GAP)
    # Where the path turns back, as in a press, that stretch has both the way in and the way out.
    rises = np.diff(gaps[near][nearest], append=np.inf) >= 0.0
    return near.start + nearest.start + int(np.argmax(rises))


def _first_stretch(mask: NDArray[np.bool_]) -> slice:
    begin = int(np.argmax(mask))
    return slice(begin, begin + int(np.argmin(np.append(mask[begin:], False))))
