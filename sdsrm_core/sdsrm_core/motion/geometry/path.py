"""The path of one run, from its start to the goal."""

import copy
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from sdsrm_core.arrays import Array
from sdsrm_core.motion.geometry.floor import Floor
from sdsrm_core.motion.geometry.layout import Layout
from sdsrm_core.motion.geometry.nominal import normalised
from sdsrm_core.motion.geometry.offset import rotated_matrices
from sdsrm_core.motion.geometry.offset_weights import OffsetWeights
from sdsrm_core.motion.geometry.placement import Placement, left_product, rotation_vector


class Course(NamedTuple):
    """What a run does at each node of its path.

    Attributes:
        poses: (nodes, 7), in the base frame.
        stiffness_deficits: (nodes, 2, 3, 3): K_max - K, in the base frame.
        offset_steps: (nodes, 2): the metres and radians of offset removed from node to node.
        untaught_rotation: (3,): the rotation vector that may also be made the long way round.
    """

    poses: Array
    stiffness_deficits: Array
    offset_steps: Array
    untaught_rotation: Array


class Path:
    """The poses x(s) = (p, q) in the base frame. The path parameter s counts nodes, up to `end`.

    Let n be the nominal path and P its placement at the goal. With w = 1 - f from the goal's
    `weights`, and h their share of a tilt, the same path leaves as before and arrives at the goal
    of another placement Q, which is turned by Y and tilted by T from P's:

        p_Q = p + w·(Q(n) - P(n))        q_Q = (1 + h·(T - 1))·(1 + w·(Y - 1))·q

    That is linear in terms that do not depend on Q, so one spline serves every goal: see
    `retargeted`.

    Attributes:
        poses, offset_steps, untaught_rotation: The `course`'s, also in a retargeted copy.
        min_height: In metres. A retargeted copy is cut off there, since it was not lifted.
    """

    def __init__(
        self, layout: Layout, course: Course, weights: OffsetWeights, floor: Floor
    ) -> None:
        self.layout, self.weights, self.floor = layout, weights, floor
        self.nominal = nominal = layout.nominal
        self.poses, self._deficits, self.offset_steps, self.untaught_rotation = course
        self.end, self.min_height = len(self.poses) - 1, -np.inf
        w, h = 1.0 - weights.values[:, None], weights.tilt_shares(nominal)[:, None]
        n, q = nominal.poses[:, :3], self.poses[:, 3:]
        self._columns = np.hstack([self.poses, w * n, w, w * q, h * q, h * w * q])
        self._spline = CubicSpline(np.arange(self.end + 1.0), self._columns)
        self._matrix = np.eye(self._columns.shape[1], 7)  # It takes the columns to a pose.
        self._path_rotation: Array = np.zeros(3)

    @property
    def placement(self) -> Placement:
        """That of the goal."""
        return self.layout.approach

    def retargeted(self, placement: Placement, cut_off: bool = True) -> "Path":
        """The path x_Q for the placement Q. This one must not be a retargeted copy itself."""
        old, matrix = self.placement, self._matrix.copy()
        matrix[7:10, :3] = (placement.linear - old.linear)[:3, :3]
        matrix[10] = placement.translation - old.translation
        change = Placement(old.goal, placement.goal, placement.rotate_approach)
        turn, tilt = np.array([left_product(change.turn), left_product(change.tilt)]) - np.eye(4)
        matrix[11:, 3:] = np.vstack([turn, tilt, turn @ tilt])
        path = copy.copy(self)
        path.layout, path._matrix = self.layout._replace(approach=placement), matrix
        path._path_rotation = rotation_vector(placement.path_turn, old.path_turn)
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

    def stiffness_deficits(self, nodes: int | slice) -> Array:
        """K_max - K (..., 2, 3, 3) at `nodes`. It has turned as far as the path under it."""
        shares = 1.0 - self.weights.values[nodes]
        return rotated_matrices(self._deficits[nodes], self._path_rotation, shares)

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
