"""The pose on the path that a motion's setpoint follows."""

from math import hypot

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.motion.pace import Pace
from sdsrm_core.motion.path import Aim, Path
from sdsrm_core.motion.spring import Spring
from sdsrm_core.rotations import conjugate, multiply


class Target:
    """Moves along `path` at `pace`, in plain floats, and aims `spring` at each node's stiffness.

    Attributes:
        pose: Seven numbers. The quaternion is not of unit length.
        free_rate: The rate of the path parameter, if nothing holds the motion up.
    """

    def __init__(self, path: Path, pace: Pace, spring: Spring) -> None:
        self.path, self.pace, self._spring = path, pace, spring
        self.free_rate = pace.nominal_rate
        self.take_aim(path.first_aim)

    @property
    def progress(self) -> float:
        """The share of the whole nominal path's duration that lies behind."""
        left = 1.0 - self.pace.parameter / self.path.end
        return 1.0 - (1.0 - self.path.nominal.skipped) * left

    def take_aim(self, aim: Aim) -> None:
        """Leap to the same path parameter on the way to another goal."""
        self.aim = aim
        self._node = -1
        self._evaluate()

    def advance(self, wanted_rate: float, dt: float) -> None:
        self.pace.advance(wanted_rate, dt)
        self._evaluate()

    def remaining(self, samples: int) -> Array:
        """Poses (samples, 7) from here to the goal, at even steps of the path parameter."""
        return self.path.sample(np.linspace(self.pace.parameter, self.path.end, samples), self.aim)

    def _evaluate(self) -> None:
        parameter = self.pace.parameter
        node = min(int(parameter), self.path.end - 1)
        if node != self._node:
            self._enter(node)
        u = parameter - node
        self.pose = pose = [((a * u + b) * u + c) * u + d for a, b, c, d in self._cubics]
        if pose[2] < self.aim.floor:
            pose[2] = self.aim.floor

    def _enter(self, node: int) -> None:
        path, aim = self.path, self.aim
        self._node, self._cubics = node, path.cubics(node, aim)
        self._spring.aim(aim.placement.turn_matrices(path.nominal.softness[node + 1]))
        if aim is not path.first_aim:
            self.free_rate = self.pace.rate_for(node, self._slopes())

    def _slopes(self) -> tuple[float, float]:
        """At the present node, |p'| and the angular |2 q' conjugate(q)| / |q|^2."""
        _, _, slope, pose = zip(*self._cubics, strict=True)
        turning = multiply(slope[3:], conjugate(pose[3:]))[:3]
        return hypot(*slope[:3]), 2.0 * hypot(*turning) / max(hypot(*pose[3:]) ** 2, 1e-12)
