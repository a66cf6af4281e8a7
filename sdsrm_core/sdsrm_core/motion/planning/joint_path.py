"""The planned joints as a smooth function of the path parameter."""

import numpy as np
from scipy.interpolate import CubicSpline

from sdsrm_core.arrays import Array
from sdsrm_core.robot import JOINT_COUNT, Robot
from sdsrm_core.robot.inverse import Postures

_SPEED_SHARE = 0.7  # of each joint's speed limit. The rest is for the controller's corrections.
_CURVATURE_ACCELERATION = 6.0  # rad/s², from the bends of the joints' path
_TANGENTIAL_ACCELERATION = 4.0  # rad/s², from speeding up and braking
_TRACKING_ERROR = 0.05  # rad. A joint may be this much nearer to its stop than planned.
_MIN_SPEED = 0.02  # rad/s, for a joint that begins where an FR3 has no speed left


class JointPath:
    """The joints q(s) of the `postures` that were planned for the tool's `poses` (nodes, 7), x(s).

    Attributes:
        max_deviations: (nodes,): how far the rest of x could move and keep its margins, in m.
    """

    def __init__(
        self, robot: Robot, postures: Postures, poses: Array, max_deviations: Array
    ) -> None:
        self.robot, self.max_deviations = robot, max_deviations
        self._inverses = postures.inverses.swapaxes(1, 2)
        self._norms = np.linalg.norm(postures.inverses, axis=(1, 2)).tolist()
        self._spline = CubicSpline(np.arange(len(poses)), np.hstack([postures.joints, poses]))

    def sample(self, parameters: Array) -> Array:
        """The joints (count, 7) at the path `parameters` (count,)."""
        return self._spline(parameters)[:, :JOINT_COUNT]

    def segment(self, node: int) -> tuple[list[list[float]], Array, float]:
        """The path from `node` to the next, in u = s - node, laid out for the 1 kHz step.

        Returns:
            For each of the seven numbers of x, its cubic in u, highest power first.
            The matrix (16, 7) from (u³, u², u, 1, u·e, e) to q + J⁺·e, for a pose error e (6,).
            An upper bound on |J⁺·e| / |e|.
        """
        cubics = self._spline.c[:, node]
        here, there = self._inverses[node : node + 2]
        matrix = np.concatenate([cubics[:, :JOINT_COUNT], there - here, here])
        return cubics[:, JOINT_COUNT:].T.tolist(), matrix, max(self._norms[node : node + 2])

    def rate_bounds(self) -> tuple[Array, Array]:
        """For each node, the maximum r = ds/dt and the maximum |dr/dt| that the joints allow.

        Their velocities are q'·r, and their accelerations q''·r² + q'·dr/dt.
        """
        joints, slopes, bends = (
            self._spline(self._spline.x, order)[:, :JOINT_COUNT] for order in range(3)
        )
        speeds = self.robot.limits.speeds_at(joints + _TRACKING_ERROR * np.sign(slopes), slopes)
        slopes, bends = np.abs(slopes) + 1e-12, np.abs(bends) + 1e-12
        rates = np.minimum(
            np.maximum(_SPEED_SHARE * speeds, _MIN_SPEED) / slopes,
            np.sqrt(_CURVATURE_ACCELERATION / bends),
        )
        return rates.min(axis=1), _TANGENTIAL_ACCELERATION / slopes.max(axis=1)
