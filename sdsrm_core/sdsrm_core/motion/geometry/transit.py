"""Where a taught path is transit, which may stretch. All the rest is work, and keeps its shape."""

from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import phases
from sdsrm_core.motion.geometry import work
from sdsrm_core.motion.geometry.work import Mask, Samples

DEPARTURE = 0.05  # m that are always work, as when the tool lifts out of a slot
APPROACH = 0.10  # m that are always work, as when it goes into one
_MIN_LEG = 0.05  # m. A shorter one is a stroke of the work, or has no room for an offset.
_AMPLE = 0.15  # m. A shorter transit goes on round a corner, and a second one is no shorter.
MARGIN_SHARE = 0.2  # of an ample transit, left out beside work, whose first stroke may look alike
_LONG = 0.25  # m from end to end. Such a stretch is no stroke, even if only a corner leads to it.
_MIN_STRAIGHTNESS = 0.8  # its span over its length. A wavering hand has more, and a zigzag less.
_CORNER_LENGTH = 0.05  # m. A longer gap between two legs is more than a corner.
_MIN_LENGTH = 1e-4  # m, added evenly, so that a tool that only turns is measured by time instead

# The surest come first. A rule that would leave no transit is passed over.
_RULES = (
    work.turning,
    work.on_surface,
    work.cornering,
    work.vertical,
    work.returning,
    work.on_first_surface,
)
_TASK_RULES = (work.turning, work.on_surface, work.returning)  # The others may be part of a detour.


class Stretch(NamedTuple):
    """A part of a path, between two fractions of its duration."""

    begin: float = 0.0
    end: float = 1.0

    def after(self, fraction: float) -> "Stretch":
        """On the path that is left after `fraction`. It has no length if it lies behind."""
        left = max(1.0 - fraction, 1e-12)
        return Stretch(*(min(max(each - fraction, 0.0) / left, 1.0) for each in self))


class Transit(NamedTuple):
    """The stretch that takes up a new start, and the one that takes up a new goal.

    They are the same, unless there is work on the way. That work then belongs to neither end.
    """

    from_start: Stretch = Stretch()
    to_goal: Stretch = Stretch()

    def after(self, fraction: float) -> "Transit":
        return Transit(self.from_start.after(fraction), self.to_goal.after(fraction))


class DeclaredWork(NamedTuple):
    """The metres of path at each end that are work, whatever the rules find."""

    departure: float = 0.0
    approach: float = 0.0

    def covers(self, length: float) -> bool:
        """Whether it leaves no transit on a path of `length` metres."""
        return max(self.departure, DEPARTURE) + max(self.approach, APPROACH) >= length


def find_transit(poses: Array, declared: DeclaredWork) -> Transit:
    """For `poses` (nodes, 7) at even steps of time."""
    samples, arc, times = Samples.along(poses), arc_lengths(poses), phases(len(poses))
    travelled = np.interp(samples.times, times, arc)
    left = arc[-1] - travelled
    free = (travelled >= declared.departure) & (left >= declared.approach)
    # Only these count towards a leg's length. A run takes off the usual ends by itself.
    lengths = samples.spacing * (free & (travelled >= DEPARTURE) & (left >= APPROACH))
    at_task, free_or_corner = np.zeros_like(free), free.copy()
    for rule in _RULES:
        is_work = rule(samples)
        if _legs(free & ~is_work, lengths):
            free &= ~is_work
            free_or_corner &= ~is_work | (rule is work.cornering)
            at_task |= is_work & (rule in _TASK_RULES)

    legs = _legs(free, lengths)
    if not legs:
        end = max(arc[-1] - declared.approach, 0.0)
        stretch = Stretch(*np.interp([min(declared.departure, end), end], arc, times).tolist())
        return Transit(stretch, stretch)
    first = _first_transit(legs, lengths, samples.spacing)
    free_or_corner[: first.stop] = False
    later = [leg for leg in legs if at_task[first.stop : leg.start].any()]
    later += [leg for leg in _legs(free_or_corner, lengths) if _is_long(leg, samples, lengths)]
    onward = [leg for leg in later if _leads_on(leg, samples)]
    last = max(onward, key=lambda leg: lengths[leg].sum(), default=first)
    return Transit(*(_within_margins(leg, samples, lengths) for leg in (first, last)))


def arc_lengths(poses: Array) -> Array:
    """The metres that the tool has travelled at each of `poses` (nodes, 7), strictly rising."""
    steps = np.linalg.norm(np.diff(poses[:, :3], axis=0), axis=1)
    return np.concatenate([[0.0], np.cumsum(steps + _MIN_LENGTH / len(steps))])


def _legs(free: Mask, lengths: Array) -> list[slice]:
    """The runs of `free` samples that are long enough for transit."""
    edges = np.flatnonzero(np.diff(free, prepend=False, append=False)).reshape(-1, 2)
    return [slice(*pair) for pair in edges.tolist() if lengths[slice(*pair)].sum() >= _MIN_LEG]


def _first_transit(legs: list[slice], lengths: Array, spacing: float) -> slice:
    """The first leg, with those that follow round a corner for as long as it is short."""
    first = legs[0]
    for leg in legs[1:]:
        if lengths[first].sum() >= _AMPLE or spacing * (leg.start - first.stop) > _CORNER_LENGTH:
            break
        first = slice(first.start, leg.stop)
    return first


def _is_long(leg: slice, samples: Samples, lengths: Array) -> bool:
    """Whether it runs far and nearly straight, however the tool wavers."""
    positions = samples.positions[leg][lengths[leg] > 0.0]
    span = np.linalg.norm(positions[-1] - positions[0])
    return bool(span >= max(_LONG, _MIN_STRAIGHTNESS * arc_lengths(positions)[-1]))


def _leads_on(leg: slice, samples: Samples) -> bool:
    """Whether it leads further from the start, seen from above. A retreat belongs to its work."""
    ends = samples.positions[leg][[0, -1], :2] - samples.positions[0, :2]
    before, after = np.linalg.norm(ends, axis=1)
    return bool(after - before >= _MIN_LEG) and samples.spacing * (leg.stop - leg.start) >= _AMPLE


def _within_margins(leg: slice, samples: Samples, lengths: Array) -> Stretch:
    """The `leg`, less a margin at each end where the rules have found work."""
    length = lengths[leg].sum()
    margin = int(np.clip((length - _AMPLE) / 2.0, 0.0, MARGIN_SHARE * length) / samples.spacing)
    meets_work = np.pad(lengths > 0.0, 1)[[leg.start, leg.stop + 1]]
    first, last = leg.start + margin * meets_work[0], leg.stop - 1 - margin * meets_work[1]
    return Stretch(float(samples.times[first]), float(samples.times[last]))
