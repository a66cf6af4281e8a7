"""The path of one run, from its start to the goal."""

import copy

import numpy as np
from scipy.interpolate import CubicSpline

from sdsrm_core.arrays import Array
from sdsrm_core.motion.geometry.floor import Floor
from sdsrm_core.motion.geometry.nominal import NominalPath, normalised
from sdsrm_core.motion.geometry.offset import Offset
from sdsrm_core.motion.geometry.offset_weights import OffsetWeights
from sdsrm_core.motion.geometry.placement import Placement
from sdsrm_core.pose import Pose, pose_values


class Path:
    """The poses x(s) in the base frame. The path parameter s counts nodes, from 0 to `end`.

    With n the nominal path, P its placement at the goal and f the offset's weight, the same path
    leaves as before and arrives at the goal of another placement Q:

        x_Q(s) = x(s) + (1 - f(s)) * (Q(n(s)) - P(n(s)))

    That is affine in Q, so one spline serves every goal: see `retargeted`.

    Attributes:
        poses: (nodes, 7): x at each node, also in a retargeted copy.
        offset_steps: (nodes, 2): the metres and radians of offset removed from node to node.
        untaught_rotation: (3,): the rotation vector that may also be made the long way round.
        min_height: In metres. A retargeted copy is cut off there, since it was not lifted.
    """

    def __init__(
        self,
        nominal: NominalPath,
        placement: Placement,
        poses: Array,
        weights: OffsetWeights,
        offset_steps: Array,
        untaught_rotation: Array,
        floor: Floor,
    ) -> None:
        self.nominal, self.placement, self.poses = nominal, placement, poses
        self.weights, self.offset_steps, self.floor = weights, offset_steps, floor
        self.untaught_rotation = untaught_rotation
        self.end, self.min_height = len(poses) - 1, -np.inf
        with_goal = [nominal.poses[:, :3], placement.undo(poses)[:, 3:], np.ones(len(poses))]
        moving = (1.0 - weights.values[:, None]) * np.column_stack(with_goal)
        self._columns = np.hstack([poses, moving])
        self._spline = CubicSpline(np.arange(self.end + 1.0), self._columns)
        self._matrix = np.eye(15, 7)  # It takes the columns to a pose.

    @classmethod
    def from_start(
        cls,
        nominal: NominalPath,
        start: Pose,
        placement: Placement,
        lowest_shown: float,
        departure: Placement | None = None,
        long_way: bool = False,
        weights: OffsetWeights | None = None,
    ) -> "Path":
        """x(s) = P(n(s)) + f(s) * offset(s) + lift(s). The lift keeps it above the `Floor`.

        Args:
            lowest_shown: The minimum height of the demonstrations, in metres.
            departure: The departure has the direction that this placement gives it. By default
                that is the taught one, even under `rotate_approach`.
            long_way: Whether the offset turns the tool the other way round.
            weights: By default those that keep the shapes of the departure and the approach.
        """
        distance, departs = start.distance_to(placement.goal), nominal.skipped == 0.0
        weights = weights or OffsetWeights.along(nominal.poses, distance, departs)
        placed, shown = placement.apply(nominal.poses), placement.as_taught().apply(nominal.poses)
        departing = departure.apply(nominal.poses) if departure else shown
        offset = Offset.to_start(placed, np.array(pose_values(start)), departing)
        offset = offset.the_long_way() if long_way else offset
        poses = offset.added_to(placed, weights.values)

        floor = Floor(lowest_shown, nominal.poses, poses[:, 2], weights)
        # A learned path may itself dip below its demonstrations. Only an offset is corrected.
        max_offset = np.linalg.norm(poses[:, :3] - shown[:, :3], axis=1).max()
        min_height = min(floor.height(placement), shown[:, 2].min() + max_offset)
        poses[:, 2] = floor.lifted(poses[:, 2], min_height)
        steps = offset.steps(weights.values)
        return cls(nominal, placement, poses, weights, steps, offset.rotation, floor)

    def retargeted(self, placement: Placement, cut_off: bool = True) -> "Path":
        """The path x_Q for the placement Q. This one must not be a retargeted copy itself."""
        matrix = np.eye(15, 7)
        matrix[7:14], matrix[14] = placement.linear, placement.translation
        # Of a quaternion's two signs, the one nearer to the first goal's turns the short way.
        if placement.goal.quaternion @ self.placement.goal.quaternion < 0.0:
            matrix[10:14] *= -1.0
        matrix[7:14] -= self.placement.linear
        matrix[14] -= self.placement.translation
        path = copy.copy(self)
        path.placement, path._matrix = placement, matrix
        path.min_height = self.floor.height(placement) if cut_off else -np.inf
        return path

    def derivative_sizes(self, order: int) -> Array:
        """The linear and the angular size (nodes, 2) of a derivative of x with respect to s."""
        derivative = self._spline(self._spline.x, order)
        quaternions, turning = self.poses[:, 3:], derivative[:, 3:7]
        across = turning - quaternions * np.sum(quaternions * turning, axis=1, keepdims=True)
        return np.column_stack(
            [np.linalg.norm(derivative[:, :3], axis=1), 2.0 * np.linalg.norm(across, axis=1)]
        )

    def cubics(self, node: int) -> list[list[float]]:
        """For each of a pose's seven numbers, its cubic in s - node, highest power first."""
        return (self._spline.c[:, node] @ self._matrix).T.tolist()

    def stiffness_deficits(self, node: int) -> Array:
        """K_max - K (2, 3, 3) at `node`, in the base frame."""
        return self.placement.rotate_matrices(self.nominal.stiffness_deficits[node])

    def poses_from(self, node: int) -> Array:
        """The poses (count, 7) at `node` and at every later one. They are not normalised."""
        return self._poses_of(self._columns[node:])

    def sample(self, parameters: Array) -> Array:
        """The poses (count, 7) at the path `parameters` (count,)."""
        return normalised(self._poses_of(self._spline(parameters)))

    def _poses_of(self, columns: Array) -> Array:
        poses = columns @ self._matrix
        poses[:, 2] = np.maximum(poses[:, 2], self.min_height)
        return poses
