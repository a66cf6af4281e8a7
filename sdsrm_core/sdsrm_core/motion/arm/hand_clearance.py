"""What the hand and the tool would strike. The tool's pose alone decides that."""

from collections.abc import Iterable

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.cell.obstacles import Obstacle, Surroundings
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.motion.arm.refusal import Cause, obstacle_cause
from sdsrm_core.pose import POSE_SCALE
from sdsrm_core.robot import JOINT_COUNT, Robot
from sdsrm_core.robot.capsules import Capsule, CapsulePoints
from sdsrm_core.robot.chain import TOOL
from sdsrm_core.robot.inverse import transforms

# All in metres.
SPACING = 0.01  # The most between the poses that are checked, and between a capsule's points.
_CLEARANCE = 0.01
_TAUGHT_SLACK = 0.005  # The hand may come this much nearer than it was shown.
_START_SLACK = 0.002  # On its way it may come this much nearer than it began.
_ROUNDING = 1e-5
_TAUGHT_SPACING = 0.004
_DEEPEST = 0.01  # The tool's origin is never further inside an obstacle than this.
_PADDING = 0.02  # A capsule may be this much larger than the fingers that it stands for.


class HandClearance:
    """The capsules of link 7, and a line from there to the tool's origin.

    They keep `_CLEARANCE` from each obstacle. Where the poses `taught` (n, 7) come nearer they
    may too, since that contact was meant. But they never pass through: an obstacle across the
    taught path was put there afterwards.

    A hand that is nearer at its `start` (7,) may keep to that. It may not end nearer still, or
    one move after another would creep into the obstacle.

    Attributes:
        touched: The names of the obstacles that the taught poses touch.
    """

    def __init__(
        self, robot: Robot, surroundings: Surroundings, taught: Array, start: Array | None = None
    ) -> None:
        self._robot, self._surroundings = robot, surroundings
        self._link_in_tool = np.linalg.inv(robot.chain.tool)
        tool = Capsule("the tool", JOINT_COUNT, (0, 0, 0), tuple(robot.chain.tool[:3, 3]), 0.0)
        capsules = [tool, *(c for c in robot.body.capsules[::-1] if c.link == JOINT_COUNT)]
        self._points = CapsulePoints(capsules, SPACING)
        # Of the checked poses, one lies within half their spacing of a wall's middle.
        thinnest = np.array([min(obstacle.size) for obstacle in surroundings.obstacles])
        depths = np.minimum(_DEEPEST, 0.5 * thinnest - 0.6 * SPACING)
        overlaps = depths + np.minimum(self._points.radii, _PADDING)[:, None]
        shown = np.full_like(overlaps, np.inf)
        if len(taught):
            shown = self._gaps(transforms(taught)).min(axis=0)
        begun = np.inf if start is None else self._gaps(transforms(start[None]))[0]
        least = np.minimum(shown - _TAUGHT_SLACK, _CLEARANCE)
        self._least = np.maximum(np.minimum(least, begun - _START_SLACK), -overlaps)
        self._least_at_end = np.maximum(np.minimum(least, begun - _ROUNDING), -overlaps)
        gaps = zip(surroundings.obstacles, shown.min(axis=0), strict=True)
        self.touched = {obstacle.name for obstacle, gap in gaps if gap < 0.0}

    def spare(self, targets: Array) -> Array:
        """(n,): how much nearer to an obstacle the tool could be, along `targets` (n, 4, 4)."""
        return self._spares(targets).min(axis=(1, 2), initial=np.inf)

    def cause(self, targets: Array) -> Cause:
        """In words, what strikes what at the first of `targets` (n, 4, 4)."""
        spare = self._spares(targets[:2])[0]
        capsule, obstacle = np.unravel_index(spare.argmin(), spare.shape)
        part = self._points.capsules[capsule].name
        return obstacle_cause(part, self._surroundings.obstacles[obstacle].name)

    def is_in_base(self, target: Array, joints: Array) -> bool:
        """Whether at `target` (4, 4) the hand is inside links 0 or 1, which stand at `joints`."""
        body, frames = self._robot.body, self._robot.chain.frames(joints)
        frames[JOINT_COUNT] = target @ self._link_in_tool
        links = [(body.capsules[one].link, body.capsules[other].link) for one, other in body.pairs]
        gaps = zip(links, body.self_gaps(body.segments(frames)), strict=True)
        return any(gap < 0.0 for (one, other), gap in gaps if one <= 1 and other == JOINT_COUNT)

    def _spares(self, targets: Array) -> Array:
        """(n, capsules, obstacles), for a path that ends at the last of `targets`."""
        gaps = self._gaps(targets)
        return np.concatenate([gaps[:-1] - self._least, gaps[-1:] - self._least_at_end])

    def _gaps(self, targets: Array) -> Array:
        """(n, capsules, obstacles)."""
        if not self._surroundings.obstacles:
            return np.empty((len(targets), len(self._points.capsules), 0))
        link = (targets @ self._link_in_tool)[:, None]
        frames = np.broadcast_to(link, (len(targets), TOOL, 4, 4))
        return self._points.gaps(frames, self._surroundings.distances)


def taught_poses(demonstrations: Iterable[Demonstration]) -> Array:
    """Their poses (n, 7), thinned to one every few millimetres."""
    kept: list[Array] = [np.empty((0, 7))]
    for demo in demonstrations:
        poses = np.hstack([demo.positions, demo.quaternions])
        way = np.cumsum(np.linalg.norm(np.diff(poses * POSE_SCALE, axis=0), axis=1))
        kept.append(poses[[*np.unique(way // _TAUGHT_SPACING, return_index=True)[1], -1]])
    return np.vstack(kept)


def taught_contacts(
    robot: Robot, obstacles: Iterable[Obstacle], demonstrations: Iterable[Demonstration]
) -> set[str]:
    """The names of the obstacles that the hand touches in `demonstrations`."""
    return HandClearance(robot, Surroundings(obstacles), taught_poses(demonstrations)).touched
