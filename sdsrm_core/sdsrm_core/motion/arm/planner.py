"""From a path of the tool to a path of the joints, or to a refusal."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from sdsrm_core.arrays import Array
from sdsrm_core.cell.obstacles import Obstacle, Surroundings
from sdsrm_core.dynamics.curves import interpolate
from sdsrm_core.motion.arm.goal_check import check_clearance, check_reach
from sdsrm_core.motion.arm.hand_clearance import SPACING, HandClearance
from sdsrm_core.motion.arm.margins import Margins
from sdsrm_core.motion.arm.refusal import Cause, blocked
from sdsrm_core.motion.arm.search import DeadEnd, search
from sdsrm_core.motion.arm.smoothing import smoothed
from sdsrm_core.robot import Robot
from sdsrm_core.robot.inverse import Postures, solve, transforms

# Takes a small change of a pose's seven numbers to metres. A turn counts as its arc at 0.3 m.
LENGTH_SCALE = np.repeat([1.0, 2.0 * 0.3], [3, 4])
_CHECKS_PER_STEP = 4  # The search takes steps of this many checked poses.
# In checked poses. The smoothest plan that keeps its margins is taken.
_SMOOTHING_WIDTHS = (6.0, 2.5, 1.0)
_EXACT, _MOST_MISS = 1e-5, 1e-3  # m and rad
_MOST_STRAY = 0.01  # rad


class Effort(NamedTuple):
    """How a search is made.

    Attributes:
        spacing: Of the checked poses, in metres. The elbow may swing as far between any two.
        widest: How many elbow positions are kept, to each side of the best.
    """

    spacing: float
    widest: int


# The second takes five to ten times as long. It finds the ways that need a wide or a sudden swing.
QUICK, THOROUGH = Effort(SPACING, 24), Effort(SPACING / 4, 80)


class JointPath(NamedTuple):
    """A plan, with a row for each pose of the tool's path.

    Attributes:
        joints: (n, 7).
        inverses: (n, 7, 6): the Jacobians' pseudo-inverses.
        leeway: (n,): how far the rest of the path could move and keep its margins, in metres.
    """

    joints: Array
    inverses: Array
    leeway: Array


class Planner:
    """Plans the paths of one run, which begins at the joints `start` (7,).

    `taught` (n, 7) are poses that the tool was shown: see `HandClearance`.
    """

    def __init__(
        self, robot: Robot, obstacles: Iterable[Obstacle], start: Array, taught: Array
    ) -> None:
        self.robot, self.start = robot, start
        surroundings = Surroundings(obstacles)
        self._margins = Margins(robot, surroundings, start)
        self._hand = HandClearance(robot, surroundings, taught, robot.poses(start))

    def plan(self, poses: Array, begun: Array, effort: Effort = QUICK) -> JointPath:
        """The plan for the tool's `poses` (n, 7). It raises `Blocked` if there is none.

        `begun` (k, 7) are the joints at the first k poses, which stay as they are.
        """
        lengths = _lengths(poses)
        steps = max(math.ceil(lengths[-1] / (_CHECKS_PER_STEP * effort.spacing)), 1)
        checked = np.linspace(0.0, lengths[-1], _CHECKS_PER_STEP * steps + 1)
        targets = transforms(interpolate(checked, lengths, poses))
        hand_spare = self._hand.spare(targets)
        check_clearance(self._hand, targets, hand_spare, begun[0])

        # The search goes on from the first of its steps that is not inside what has begun.
        fixed = int(np.searchsorted(checked, lengths[len(begun) - 1], side="right"))
        settled = interpolate(checked[:fixed], lengths[: len(begun)], begun)
        picks = np.unique([*range(fixed - 1, len(checked), _CHECKS_PER_STEP), len(checked) - 1])
        step = checked[1] / effort.spacing
        found = search(self.robot, self._margins, targets[picks], settled[-1], step, effort.widest)
        if isinstance(found, DeadEnd):
            # A goal out of reach is the better explanation, wherever the search ended.
            check_reach(self.robot, targets[-1])
            cause = self._margins.cause(found.column, found.frames)
            raise blocked(cause, targets, picks[found.target], by_joints=True)
        guesses = np.vstack(
            [settled[:-1], interpolate(checked[fixed - 1 :], checked[picks], found)]
        )
        postures, spare = self._refined(targets, guesses, fixed)

        guesses = CubicSpline(checked, postures.joints)(lengths)
        planned = solve(self.robot.chain, transforms(poses), guesses, tolerance=_EXACT)
        if effort is THOROUGH:
            _check_resolved(planned.joints, lengths, postures.joints, checked, targets)
        # Moving the tool by d moves the joints by at most d / singular value.
        leeway = np.minimum(postures.singular_values * spare, 0.5 * hand_spare)
        leeway = np.minimum.accumulate(leeway[::-1])[::-1]
        before = np.searchsorted(checked, lengths, side="right") - 1
        return JointPath(planned.joints, planned.inverses, leeway[before])

    def _refined(self, targets: Array, guesses: Array, fixed: int) -> tuple[Postures, Array]:
        """Smooth and exact postures, and how far (n,) their joints are from losing a margin."""
        chain, margins = self.robot.chain, self._margins
        rough = solve(chain, targets, guesses, tolerance=_MOST_MISS)
        for width in _SMOOTHING_WIDTHS:
            postures = solve(chain, targets, smoothed(rough, width, fixed), tolerance=_EXACT)
            spare = margins.spare(postures)
            missed = np.abs(postures.errors(targets)).max(axis=1) > _MOST_MISS
            failed = (spare.min(axis=1) < 0.0) | missed
            failed[:fixed] = False
            if not failed.any():
                return postures, spare.min(axis=1)
        index = int(failed.argmax())
        cause = margins.cause(int(spare[index].argmin()), postures.frames[index])
        raise blocked(cause, targets, index, by_joints=True)


def _check_resolved(
    planned: Array, lengths: Array, checked_joints: Array, checked: Array, targets: Array
) -> None:
    """Raise `Blocked` unless a spline through the `planned` joints passes the checked ones.

    The path's poses, at `lengths`, may lie too far apart to hold a sudden swing of the elbow.
    """
    nodes = np.arange(len(planned))
    followed = CubicSpline(nodes, planned)(np.interp(checked, lengths, nodes))
    strays = np.abs(followed - checked_joints).max(axis=1) > _MOST_STRAY
    if strays.any():
        cause = Cause("its elbow would have to swing too suddenly", "Begin from another posture.")
        raise blocked(cause, targets, int(strays.argmax()), by_joints=True)


def _lengths(poses: Array) -> Array:
    """The length (n,) of a path up to each of its `poses`. It rises even where they rest."""
    steps = np.diff(poses * LENGTH_SCALE, axis=0)
    return np.concatenate([[0.0], np.cumsum(np.linalg.norm(steps, axis=1) + 1e-9)])
