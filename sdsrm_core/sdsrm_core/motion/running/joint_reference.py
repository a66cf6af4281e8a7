"""The joints of a running motion's setpoint."""

import math

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.motion.planning.joint_path import JointPath
from sdsrm_core.rotations import Floats, turn_between

_MAX_CORRECTION = 0.1  # rad: less than a plan's margin to the stops
_BLEND_TIME = 0.2  # s: the time constant with which the joints of a new plan take over


class JointReference:
    """q(s) + J⁺(s)·(setpoint - x(s)). The second term follows a setpoint that is off its path."""

    def __init__(self, path: JointPath) -> None:
        self._path, self._node, self._limits = path, -1, path.robot.limits
        self._difference: Array | None = None

    def switch(self, path: JointPath, old: float, new: float, pose: Floats) -> None:
        """Go on from the parameter `old` at `new` of `path`. The difference decays."""
        before = self.advance(0.0, old, pose)
        self._path, self._node, self._difference = path, -1, None
        self._difference = before - self.advance(0.0, new, pose)

    def advance(self, dt: float, parameter: float, pose: Floats) -> Array:
        """The joints (7,) after `dt` seconds, at `parameter` and with the setpoint at `pose`."""
        if not self._node <= parameter < self._node + 1:
            self._enter(parameter)
        pose_cubics, matrix, gain = self._segment
        u = parameter - self._node
        planned = [((a * u + b) * u + c) * u + d for a, b, c, d in pose_cubics]
        x, y, z = pose[0] - planned[0], pose[1] - planned[1], pose[2] - planned[2]
        a, b, c = turn_between(planned[3:], pose[3:])
        terms = np.array(
            (u**3, u * u, u, 1.0, u * x, u * y, u * z, u * a, u * b, u * c, x, y, z, a, b, c)
        )
        if gain * math.hypot(x, y, z, a, b, c) > _MAX_CORRECTION:
            correction = math.hypot(*terms[4:].dot(matrix[4:]))
            terms[4:] *= _MAX_CORRECTION / max(correction, _MAX_CORRECTION)
        joints = terms.dot(matrix)
        if self._difference is not None:
            self._difference *= math.exp(-dt / _BLEND_TIME)
            joints += self._difference
        elif self._is_clear_of_stops:
            return joints
        # An arm may begin at a stop, and the controller drops joints that are past one.
        return np.minimum(np.maximum(joints, self._limits.lower), self._limits.upper)

    def _enter(self, parameter: float) -> None:
        node = min(int(parameter), len(self._path.max_deviations) - 2)
        if node != self._node:
            self._node, self._segment = node, self._path.segment(node)
            cubics = self._segment[1][:4]
            travel = np.abs(cubics[:3]).sum(axis=0) + _MAX_CORRECTION
            self._is_clear_of_stops = bool((self._limits.room(cubics[3]) > travel).all())
