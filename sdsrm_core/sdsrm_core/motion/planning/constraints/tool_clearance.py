"""The clearance between the hand and the obstacles. The tool's pose alone decides it."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.cell.cell import Cell
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.motion.planning.constraints.link_clearance import collision
from sdsrm_core.motion.planning.constraints.reach import check_reach
from sdsrm_core.motion.refusal import Cause
from sdsrm_core.pose import POSE_SCALE, Pose, pose_values
from sdsrm_core.robot import JOINT_COUNT
from sdsrm_core.robot.capsules import Capsule, CapsulePoints
from sdsrm_core.robot.chain import TOOL
from sdsrm_core.robot.inverse import transforms

SPACING = 0.01  # m between the poses that are checked, and between a capsule's points
_CLEARANCE = 0.01  # m, above the tool's usual tracking error
_TAUGHT_ALLOWANCE = 0.005  # m. The hand may come this much nearer than it was shown.
_START_ALLOWANCE = 0.002  # m. On its way it may come this much nearer than it began.
_ROUNDING = 1e-5  # m: the inverse kinematics' error
_TAUGHT_SPACING = 0.004  # m between the taught poses that are kept, under their allowance
_MAX_DEPTH = 0.01  # m. The tool's origin is never further inside an obstacle.
_PADDING = 0.02  # m. A capsule may be this much larger than the fingers that it stands for.
_IN_BASE = Cause("the hand would collide with the arm's own base", "Move the goal away from it.")


class ToolClearance:
    """The capsules of link 7, and a line from there to the tool's origin.

    They keep `_CLEARANCE` from each obstacle. Where the poses `taught` (n, 7) come nearer they
    may too, since that contact was meant. But they never pass through: an obstacle across the
    taught path was put there afterwards.

    A hand that is nearer at its `start` (7,) may keep to that. It may not end nearer still, or
    one move after another would creep into the obstacle.

    Attributes:
        touched: The names of the obstacles that the taught poses touch.
    """

    def __init__(self, cell: Cell, taught: Array, start: Array | None = None) -> None:
        self._cell, robot = cell, cell.robot
        self._link_in_tool = np.linalg.inv(robot.chain.tool)
        tool = Capsule("the tool", JOINT_COUNT, (0, 0, 0), tuple(robot.chain.tool[:3, 3]), 0.0)
        capsules = [tool, *(c for c in robot.body.capsules[::-1] if c.link == JOINT_COUNT)]
        self._points = CapsulePoints(capsules, SPACING)
        # Of the checked poses, one lies within half their spacing of a wall's middle.
        thinnest = np.array([min(obstacle.size) for obstacle in cell.obstacles])
        depths = np.minimum(_MAX_DEPTH, 0.5 * thinnest - 0.6 * SPACING)
        overlaps = depths + np.minimum(self._points.radii, _PADDING)[:, None]
        shown = np.full_like(overlaps, np.inf)
        if len(taught):
            shown = self._gaps(transforms(taught)).min(axis=0)
        at_start = np.inf if start is None else self._gaps(transforms(start[None]))[0]
        minimum = np.minimum(shown - _TAUGHT_ALLOWANCE, _CLEARANCE)
        self._minimum = np.maximum(np.minimum(minimum, at_start - _START_ALLOWANCE), -overlaps)
        self._minimum_at_end = np.maximum(np.minimum(minimum, at_start - _ROUNDING), -overlaps)
        gaps = zip(cell.obstacles, shown.min(axis=0), strict=True)
        self.touched = {obstacle.name for obstacle, gap in gaps if gap < 0.0}

    def check(self, targets: Array, joints: Array) -> Array:
        """The slack (n,) along `targets` (n, 4, 4), in m. Raises a `Refusal` if there is none."""
        slack, last = self.slack(targets), len(targets) - 1
        if self._is_in_base(targets[-1], joints):
            raise _IN_BASE.on_path(targets, last)
        if slack.min() < 0.0:
            index = last if slack[-1] < 0.0 else int(np.argmax(slack < 0.0))
            raise self.cause(targets[index:]).on_path(targets, index)
        return slack

    def slack(self, targets: Array) -> Array:
        """(n,): how much nearer to an obstacle the tool could be, along `targets` (n, 4, 4)."""
        return self._slacks(targets).min(axis=(1, 2), initial=np.inf)

    def cause(self, targets: Array) -> Cause:
        """In words, what collides with what at the first of `targets` (n, 4, 4)."""
        slack = self._slacks(targets[:2])[0]
        capsule, obstacle = np.unravel_index(slack.argmin(), slack.shape)
        return collision(self._points.capsules[capsule].name, self._cell.obstacles[obstacle].name)

    def _is_in_base(self, target: Array, joints: Array) -> bool:
        """Whether at `target` (4, 4) the hand is inside links 0 or 1, which stand at `joints`."""
        body, frames = self._cell.robot.body, self._cell.robot.chain.frames(joints)
        frames[JOINT_COUNT] = target @ self._link_in_tool
        links = [(body.capsules[one].link, body.capsules[other].link) for one, other in body.pairs]
        gaps = zip(links, body.self_gaps(body.segments(frames)), strict=True)
        return any(gap < 0.0 for (one, other), gap in gaps if one <= 1 and other == JOINT_COUNT)

    def _slacks(self, targets: Array) -> Array:
        """(n, capsules, obstacles), for a path that ends at the last of `targets`."""
        gaps = self._gaps(targets)
        return np.concatenate([gaps[:-1] - self._minimum, gaps[-1:] - self._minimum_at_end])

    def _gaps(self, targets: Array) -> Array:
        """(n, capsules, obstacles)."""
        if not self._cell.obstacles:
            return np.empty((len(targets), len(self._points.capsules), 0))
        link = (targets @ self._link_in_tool)[:, None]
        frames = np.broadcast_to(link, (len(targets), TOOL, 4, 4))
        return self._points.gaps(frames, self._cell.distances)


def check_goal_alone(cell: Cell, joints: ArrayLike, goal: Pose) -> None:
    """Raise a `Refusal` if no skill could end at `goal`, from any start. `joints` (7,) are any."""
    pose, joints = np.array([pose_values(goal)]), np.asarray(joints)
    target = transforms(pose)
    # A skill may have been taught to touch what is there. The words are those for one that was not.
    is_free = ToolClearance(cell, taught=pose).slack(target)[0] >= 0.0
    ToolClearance(cell, pose if is_free else cell.robot.poses(joints[None])).check(target, joints)
    check_reach(cell.robot, target[0])


def taught_poses(demonstrations: Iterable[Demonstration]) -> Array:
    """Their poses (n, 7), thinned to one every few millimetres."""
    kept: list[Array] = [np.empty((0, 7))]
    for demo in demonstrations:
        poses = np.hstack([demo.positions, demo.quaternions])
        arc = np.cumsum(np.linalg.norm(np.diff(poses * POSE_SCALE, axis=0), axis=1))
        kept.append(poses[[*np.unique(arc // _TAUGHT_SPACING, return_index=True)[1], -1]])
    return np.vstack(kept)
