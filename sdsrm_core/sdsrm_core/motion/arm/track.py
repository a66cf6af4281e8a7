"""The planned joints as a smooth function of the path parameter."""

import math

import numpy as np
from scipy.interpolate import CubicSpline

from sdsrm_core.arrays import Array
from sdsrm_core.motion.arm.planner import JointPath
from sdsrm_core.robot import JOINT_COUNT, JointLimits
from sdsrm_core.rotations import Floats, pose_gap

_SPEED_SHARE = 0.7
# rad/s²: from the bends of the joints' path, and from changes of pace.
_BEND_ACCELERATION, _PACE_ACCELERATION = 6.0, 4.0
_TRACKING_ERROR = 0.05  # rad. A joint may be this much nearer to its stop than planned.
_CREEP = 0.02  # rad/s, for a joint that begins where an FR3 has no speed left
_MOST_CORRECTION = 0.1  # rad: less than a plan's margin to the stops
_HANDOVER_TIME = 0.2  # s


class JointTrack:
    """The joints q(s) that were planned for the tool's `poses` (nodes, 7), x(s).

    Attributes:
        leeway: (nodes,): see `JointPath`.
    """

    def __init__(self, plan: JointPath, poses: Array) -> None:
        self.leeway, self._inverses = plan.leeway, plan.inverses.reshape(len(poses), -1)
        self._spline = CubicSpline(np.arange(len(poses)), np.hstack([plan.joints, poses]))

    def sample(self, parameters: Array) -> Array:
        """The joints (count, 7) at the path `parameters` (count,)."""
        return self._spline(parameters)[:, :JOINT_COUNT]

    def cubics(self, node: int) -> Array:
        """(4, 56): the cubics in s - node of q, x and the Jacobian's pseudo-inverse, row by row."""
        here, there = self._inverses[node : node + 2]
        cubics = np.zeros((4, 2 * JOINT_COUNT + len(here)))
        cubics[:, : 2 * JOINT_COUNT] = self._spline.c[:, node]
        cubics[2:, 2 * JOINT_COUNT :] = there - here, here
        return cubics

    def caps(self, limits: JointLimits) -> tuple[Array, Array]:
        """For each node, the most r = ds/dt and the most |dr/dt| that the joints allow.

        Their velocities are q'·r, and their accelerations q''·r² + q'·dr/dt.
        """
        joints, slopes, bends = (
            self._spline(self._spline.x, order)[:, :JOINT_COUNT] for order in range(3)
        )
        speeds = limits.speeds_at(joints + _TRACKING_ERROR * np.sign(slopes), slopes)
        slopes, bends = np.abs(slopes) + 1e-12, np.abs(bends) + 1e-12
        rates = np.minimum(
            np.maximum(_SPEED_SHARE * speeds, _CREEP) / slopes, np.sqrt(_BEND_ACCELERATION / bends)
        )
        return rates.min(axis=1), _PACE_ACCELERATION / slopes.max(axis=1)


class PlannedJoints:
    """The joints of a running motion's setpoint: q(s) + J⁺(s)·(setpoint - x(s)).

    The second term follows a setpoint that is a little off the planned path.
    """

    def __init__(self, track: JointTrack, limits: JointLimits) -> None:
        self._track, self._node = track, -1
        self._lower, self._upper = limits.lower, limits.upper
        self._handover: Array | None = None

    def hand_over(self, track: JointTrack, old: float, new: float, pose: Floats) -> None:
        """Go on from the parameter `old` at `new` of `track`. The difference fades away."""
        before = self.advance(0.0, old, pose)
        self._track, self._node, self._handover = track, -1, None
        self._handover = before - self.advance(0.0, new, pose)

    def advance(self, dt: float, parameter: float, pose: Floats) -> Array:
        """The joints (7,) after `dt` seconds, at `parameter` and with the setpoint at `pose`."""
        node = min(int(parameter), len(self._track.leeway) - 2)
        if node != self._node:
            self._node, self._cubics = node, self._track.cubics(node)
        u = parameter - node
        values = np.array((u * u * u, u * u, u, 1.0)).dot(self._cubics)
        shift, turn = pose_gap(pose, values[JOINT_COUNT : 2 * JOINT_COUNT].tolist())
        joints = values[2 * JOINT_COUNT :].reshape(JOINT_COUNT, 6).dot(shift + turn)
        if (size := math.hypot(*joints.tolist())) > _MOST_CORRECTION:
            joints *= _MOST_CORRECTION / size
        joints += values[:JOINT_COUNT]
        if self._handover is not None:
            self._handover *= math.exp(-dt / _HANDOVER_TIME)
            joints += self._handover
        # An arm may begin at a stop, and the controller drops joints that are past one.
        return np.minimum(np.maximum(joints, self._lower), self._upper)
