"""From a path of the tool to a path of the joints, or to a refusal."""

import math
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from sdsrm_core.arrays import Array
from sdsrm_core.cell.cell import Cell
from sdsrm_core.dynamics.curves import interpolate
from sdsrm_core.motion.planning.constraints.margins import Margins
from sdsrm_core.motion.planning.constraints.reach import check_reach
from sdsrm_core.motion.planning.constraints.tool_clearance import SPACING, ToolClearance
from sdsrm_core.motion.planning.elbow_search import DeadEnd, search_elbow
from sdsrm_core.motion.planning.joint_path import JointPath
from sdsrm_core.motion.planning.smoothing import smoothed
from sdsrm_core.motion.refusal import Cause, JointRefusal
from sdsrm_core.robot.inverse import Postures, solve, transforms

# Takes a small change of a pose's seven numbers to metres. A rotation counts as its arc at 0.3 m.
LENGTH_SCALE = np.repeat([1.0, 2.0 * 0.3], [3, 4])
_CHECKS_PER_STEP = 4  # checked poses for each step of the search, which costs more
_SMOOTHING_WIDTHS = (6.0, 2.5, 1.0)  # checked poses. The widest that keeps the margins is taken.
_EXACT = 1e-5  # m and rad: the inverse kinematics' error in a finished plan
_MAX_ERROR = 1e-3  # m and rad. With a larger one, the inverse kinematics has not converged.
_MAX_SPLINE_ERROR = 0.01  # rad between the joints that were checked and those that are followed


class Resolution(NamedTuple):
    """How fine a search is.

    Attributes:
        spacing: Of the checked poses, in metres. The elbow may swing as far between any two.
        width: How many elbow positions are kept, to each side of the best.
    """

    spacing: float
    width: int


QUICK = Resolution(SPACING, 24)
THOROUGH = Resolution(SPACING / 4, 80)  # 5 to 10 times slower. It finds wide or sudden swings.


class JointPlanner:
    """For a run that begins at the joints `start` (7,). `taught` is as in `ToolClearance`."""

    def __init__(self, cell: Cell, start: Array, taught: Array) -> None:
        self.robot, self.start = cell.robot, start
        self._margins = Margins(cell, start)
        self._tool = ToolClearance(cell, taught, cell.robot.poses(start))

    def plan(self, poses: Array, fixed: Array, resolution: Resolution = QUICK) -> JointPath:
        """The joints for the tool's `poses` (n, 7). It raises a `Refusal` if there are none.

        `fixed` (k, 7) are the joints at the first k poses, which stay as they are.
        """
        lengths = _lengths(poses)
        steps = max(math.ceil(lengths[-1] / (_CHECKS_PER_STEP * resolution.spacing)), 1)
        checked = np.linspace(0.0, lengths[-1], _CHECKS_PER_STEP * steps + 1)
        targets = transforms(interpolate(checked, lengths, poses))
        tool_slack = self._tool.check(targets, fixed[0])

        # The search goes on from the last checked pose whose joints are fixed.
        count = int(np.searchsorted(checked, lengths[len(fixed) - 1], side="right"))
        settled = interpolate(checked[:count], lengths[: len(fixed)], fixed)
        picks = np.unique([*range(count - 1, len(checked), _CHECKS_PER_STEP), len(checked) - 1])
        step = checked[1] / resolution.spacing
        found = search_elbow(
            self.robot, self._margins, targets[picks], settled[-1], step, resolution.width
        )
        if isinstance(found, DeadEnd):
            # A goal out of reach is the better explanation, wherever the search ended.
            check_reach(self.robot, targets[-1])
            raise found.cause.on_path(targets, picks[found.target], JointRefusal)
        guesses = interpolate(checked[count - 1 :], checked[picks], found)
        postures, slack = self._refined(targets, np.vstack([settled[:-1], guesses]), count)

        guesses = CubicSpline(checked, postures.joints)(lengths)
        planned = solve(self.robot.chain, transforms(poses), guesses, tolerance=_EXACT)
        # Moving the tool by d moves the joints by at most d / singular value.
        deviations = np.minimum(postures.singular_values * slack, 0.5 * tool_slack)
        deviations = np.minimum.accumulate(deviations[::-1])[::-1]
        before = np.searchsorted(checked, lengths, side="right") - 1
        path = JointPath(self.robot, planned, poses, deviations[before])
        if resolution is THOROUGH:
            # The path's nodes may lie too far apart to represent a sudden swing of the elbow.
            followed = path.sample(np.interp(checked, lengths, np.arange(len(poses))))
            strays = np.abs(followed - postures.joints).max(axis=1) > _MAX_SPLINE_ERROR
            if strays.any():
                what = "its elbow would have to swing too suddenly"
                cause = Cause(what, "Begin from another posture.")
                raise cause.on_path(targets, int(strays.argmax()), JointRefusal)
        return path

    def _refined(self, targets: Array, guesses: Array, fixed: int) -> tuple[Postures, Array]:
        """Smooth and exact postures, and how far (n,) their joints are from losing a margin."""
        chain = self.robot.chain
        rough = solve(chain, targets, guesses, tolerance=_MAX_ERROR)
        for width in _SMOOTHING_WIDTHS:
            postures = solve(chain, targets, smoothed(rough, width, fixed), tolerance=_EXACT)
            slack = self._margins.slack(postures)
            missed = np.abs(postures.errors(targets)).max(axis=1) > _MAX_ERROR
            failed = (slack.min(axis=1) < 0.0) | missed
            failed[:fixed] = False
            if not failed.any():
                return postures, slack.min(axis=1)
        index = int(failed.argmax())
        cause = self._margins.cause(slack[index], postures.frames[index])
        raise cause.on_path(targets, index, JointRefusal)


def _lengths(poses: Array) -> Array:
    """The length (n,) of a path up to each of its `poses`. It rises even where they rest."""
    steps = np.diff(poses * LENGTH_SCALE, axis=0)
    return np.concatenate([[0.0], np.cumsum(np.linalg.norm(steps, axis=1) + 1e-9)])
