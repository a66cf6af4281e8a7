"""Finding where a start lies on what was shown, so that a run can go on from there."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics import joining
from sdsrm_core.motion.geometry.nominal import NominalPath
from sdsrm_core.motion.geometry.offset_weights import ENDS_SHARE, led_to
from sdsrm_core.motion.geometry.placement import Placement
from sdsrm_core.motion.geometry.transit import APPROACH, arc_lengths
from sdsrm_core.pose import Pose, pose_values

# A start is on a path within this distance and angle. A gap is a pose error in these units.
_DISTANCE = 0.03  # m
_ANGLE = math.radians(10.0)
_UNITS = np.repeat([_DISTANCE, 2.0 * math.sin(_ANGLE / 4.0)], [3, 4])
_START_RANGE = 5.0  # gap, so 15 cm. New runs are expected to begin this near a shown start.


class Join(NamedTuple):
    """The `route` that a start lies on, and the shared `progress` there.

    `moved_with_goal` is true if it lies on the route as placed at the goal.
    """

    route: int
    progress: float
    moved_with_goal: bool


def find_join(routes: Sequence[NominalPath], start: Pose, placement: Placement) -> Join | None:
    """Where `start` joins one of `routes`, or None if the run should begin at the beginning.

    The routes have their nodes at the same even steps of progress. The first is their mean.
    """
    pose = np.array(pose_values(start))
    copies = [copy for route in routes for copy in _copies(route, placement, pose)]
    kinds = len(copies) // len(routes)
    to_starts = float(pose_gaps(np.array([copy[0] for copy in copies]), pose).min())
    to_goal = float(pose_gaps(np.array([pose_values(placement.goal)]), pose)[0])
    if joining.has_ended(to_goal, to_starts):
        return Join(0, 1.0, True)

    gaps, fractions = np.full((2, len(copies), len(routes[0].poses) - 1), np.inf)
    for row, copy in enumerate(copies):
        offsets, shares = joining.nearest_on_segments(_scaled_differences(copy, pose))
        gaps[row, : len(shares)], fractions[row, : len(shares)] = _sizes(offsets), shares
    if gaps.min() > 1.0:
        return None
    if to_starts > 1.0:
        gaps[~_likeliest(gaps.min(axis=1), kinds)] = np.inf
    segment = joining.earliest_minimum(gaps.min(axis=0))
    row = int(np.argmin(gaps[:, segment]))
    if not joining.is_clearly_nearer(gaps[row, segment], to_starts):
        return None
    progress = float(segment + fractions[row, segment]) / gaps.shape[1]
    return Join(row // kinds, progress, row % kinds == 0)


def pose_gaps(poses: Array, pose: Array) -> Array:
    """The gap from each of `poses` (count, 7) to `pose`: the larger of distance and angle."""
    return _sizes(_scaled_differences(poses, pose))


def _copies(route: NominalPath, placement: Placement, pose: Array) -> list[Array]:
    """Where an earlier run along `route` may have stopped at `pose`, in the base frame.

    That is on the route placed at the goal. If the goal has moved, it is also on the way from the
    shown start to it, or on the route as shown while transit and a whole approach are left.
    """
    shown = placement.as_taught().apply(route.poses)
    if placement.goal == placement.taught:
        return [shown]
    placed, bent = led_to(route, placement)
    # Near the shown start, the placed route passes by chance. Joining it would skip the departure.
    to_shown, to_placed = pose_gaps(np.array([shown[0], placed[0]]), pose)
    if to_shown < min(to_placed, _START_RANGE):
        placed = placed[:1]
    way = arc_lengths(route.poses)
    roomy = np.sum(way[-1] - way >= APPROACH / ENDS_SHARE)
    return [placed, bent, shown[: max(min(roomy, int(route.transit.to_goal.end * len(way))), 1)]]


def _likeliest(gaps: Array, mean_copies: int) -> NDArray[np.bool_]:
    """Which copies a run most likely stopped on, given each one's minimum gap.

    Those that the start lies right on; or else the mean, which runs from new starts follow.
    """
    near = gaps <= 1.0
    choices = gaps <= joining.SAME_GAP, near & (np.arange(len(gaps)) < mean_copies), near
    return next(choice for choice in choices if choice.any())


def _scaled_differences(poses: Array, pose: Array) -> Array:
    signs = np.copysign(1.0, poses[:, 3:] @ pose[3:])[:, None]
    return (np.hstack([poses[:, :3], signs * poses[:, 3:]]) - pose) / _UNITS


def _sizes(differences: Array) -> Array:
    return np.maximum(
        np.linalg.norm(differences[:, :3], axis=1), np.linalg.norm(differences[:, 3:], axis=1)
    )
