"""Where a running motion is on its plan."""

from math import hypot

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.motion.geometry.path import Path
from sdsrm_core.motion.planning.plan import Plan
from sdsrm_core.motion.running.spring import Spring
from sdsrm_core.rotations import conjugate, multiply


class Cursor:
    """Moves along `plan`, in plain floats, and gives `spring` each node's stiffness.

    Attributes:
        path: The plan's, or a retargeted copy of it.
        parameter, rate: The path parameter s, and ds/dt.
        pose: x(s), as seven numbers. The quaternion is not of unit length.
        free_rate: The rate to ask for while the arm follows freely.
    """

    def __init__(self, plan: Plan, spring: Spring, parameter: float, rate: float) -> None:
        self.plan, self._spring, self.parameter, self.rate = plan, spring, parameter, rate
        self.free_rate = plan.timing.nominal_rate
        self.jump_to(plan.path)

    @property
    def progress(self) -> float:
        """The share of the whole nominal path's duration that lies behind."""
        return 1.0 - (1.0 - self.path.nominal.skipped) * (1.0 - self.parameter / self.path.end)

    def jump_to(self, path: Path) -> None:
        """Go on at the same parameter of a retargeted `path`."""
        self.path, self._node = path, -1
        self._evaluate()

    def advance(self, wanted_rate: float, dt: float, scale: float) -> None:
        self.rate = self.plan.timing.next_rate(self.parameter, self.rate, wanted_rate, dt, scale)
        self.parameter = min(self.parameter + self.rate * dt, self.path.end)
        self._evaluate()

    def remaining(self, samples: int) -> Array:
        """Path parameters (samples,) at even steps from here to the goal."""
        return np.linspace(self.parameter, self.path.end, samples)

    def _evaluate(self) -> None:
        node = min(int(self.parameter), self.path.end - 1)
        if node != self._node:
            self._enter(node)
        u = self.parameter - node
        self.pose = pose = [((a * u + b) * u + c) * u + d for a, b, c, d in self._cubics]
        if pose[2] < self.path.min_height:
            pose[2] = self.path.min_height

    def _enter(self, node: int) -> None:
        self._node, self._cubics = node, self.path.cubics(node)
        ahead = min(node + max(round(self._spring.lead * self.rate), 1), self.path.end)
        self._spring.set_target(self.path.stiffness_deficits(ahead))
        if self.path is not self.plan.path:
            self.free_rate = self.plan.timing.retargeted_rate(node, self._slopes())

    def _slopes(self) -> tuple[float, float]:
        """At the present node, |p'| and the angular |2 q' conjugate(q)| / |q|^2."""
        _, _, slope, pose = zip(*self._cubics, strict=True)
        turning = multiply(slope[3:], conjugate(pose[3:]))[:3]
        return hypot(*slope[:3]), 2.0 * hypot(*turning) / max(hypot(*pose[3:]) ** 2, 1e-12)
