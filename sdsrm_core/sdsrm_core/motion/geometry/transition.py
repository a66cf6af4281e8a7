"""A path that leaves a running one smoothly, for a new goal.

Without a robot, a new goal opens a gap that the setpoint closes as it runs. An arm's plan must
know every pose beforehand, so with a robot the transition is part of a new path.
"""

import math

import numpy as np

from sdsrm_core.dynamics.curves import smoothstep
from sdsrm_core.motion.geometry.floor import lifted
from sdsrm_core.motion.geometry.nominal import normalised, remainder
from sdsrm_core.motion.geometry.offset import OFFSET_SPEEDS, Offset
from sdsrm_core.motion.geometry.offset_weights import MIN_TRANSIT_NODES, OffsetWeights
from sdsrm_core.motion.geometry.path import Course, Path
from sdsrm_core.motion.geometry.placement import Placement
from sdsrm_core.pose import pose_values
from sdsrm_core.rotations import turn_between

_MIN_NODES = 200  # Even the last bit of a path needs room for a transition.
_MIN_TRANSITION_NODES = 30  # Fewer are less smooth, and are taken only to spare the approach.
_TRANSITION_SHARE = 0.3  # of what remains, if the transition cannot end before the approach
_ARRIVING = 0.3  # s. With less time left, there is no approach to keep.
_ACCELERATIONS = np.array([0.5, 2.0])  # m/s² and rad/s²: gentle, since nobody taught this part
_PEAK_SLOPE = 1.875  # max w' of the smoothstep w(u) = 10u³ - 15u⁴ + 6u⁵
_PEAK_CURVATURE = 5.77  # max w''


class Transition:
    """From the path `old` to `planned` retargeted at `placement`, from the parameter `begin` on.

        x(s) = (1 - w(s))·x_old(s) + w(s)·x_new(s)

    w is 0 up to the parameter `branch`, and then rises smoothly to 1.

    Attributes:
        parameters: (nodes,): where the new path's nodes lie on the old one.
        shared: How many of them come before the branch.
    """

    def __init__(
        self, planned: Path, old: Path, placement: Placement, begin: float, branch: float
    ) -> None:
        self._old, self._new = old, planned.retargeted(placement, cut_off=False)
        left = old.end - begin
        self.parameters = np.linspace(begin, old.end, max(math.ceil(left) + 1, _MIN_NODES))
        self._spacing = left / (len(self.parameters) - 1)
        self.shared = math.ceil((branch - begin) / self._spacing) + 1 if left else 1
        goals = pose_values(old.placement.goal), pose_values(placement.goal)
        self._rotation = np.array(turn_between(goals[0][3:], goals[1][3:]))

    def path(self, speed: float, long_way: bool = False) -> Path:
        """The new path. With `long_way` the tool turns the other way round."""
        path, placement = self._old, self._new.placement
        rest = self.parameters[0] / path.end, len(self.parameters)
        layout = self._new.layout.after(*rest)
        ends = np.searchsorted(self.parameters, path.weights[1:]).tolist()
        weights = OffsetWeights(remainder(path.weights.values, *rest, cubic=True), *ends)
        old, new = path.sample(self.parameters), self._new.sample(self.parameters)
        new[:, 2] = lifted(new[:, 2], path.floor.height(placement), *ends[:2])
        new[:, 3:] *= math.copysign(1.0, old[-1, 3:] @ new[-1, 3:])

        angle = float(np.linalg.norm(self._rotation))
        distance = np.linalg.norm(new[:, :3] - old[:, :3], axis=1).max()
        sizes = np.array([distance, 2.0 * math.pi - angle if long_way else angle])
        seconds = max(
            *(_PEAK_SLOPE * sizes / (min(speed, 1.0) * OFFSET_SPEEDS)),
            *np.sqrt(_PEAK_CURVATURE * sizes / _ACCELERATIONS),
        )
        nodes = self._node_count(seconds * speed, layout.nominal.duration, weights)
        u = (np.arange(len(old)) - (self.shared - 1)) / nodes
        poses = normalised(old + smoothstep(u)[:, None] * (new - old))
        change = smoothstep(u) * (1.0 - weights.values)
        if long_way:
            full_turn = Offset(np.zeros((len(poses), 3)), -2.0 * math.pi / angle * self._rotation)
            poses = full_turn.added_to(poses, change)

        # The time scaling slows down for an offset's steps, so these make it last its `seconds`.
        during = np.outer((u > 0.0) & (u < 1.0), speed * OFFSET_SPEEDS * seconds / nodes)
        earlier = self._spacing * remainder(path.offset_steps, *rest)
        later = np.outer(np.abs(np.gradient(change)), sizes)
        steps = np.maximum.reduce([earlier, during, later])
        deficits = remainder(self._new.stiffness_deficits(slice(None)), *rest)
        course = Course(poses, deficits, steps, self._rotation)
        return Path(layout, course, weights, path.floor)

    def _node_count(self, seconds: float, duration: float, weights: OffsetWeights) -> float:
        """How many nodes the transition takes, to last `seconds` of the `duration` that is left."""
        branch, end = self.shared - 1, len(self.parameters) - 1
        if duration < _ARRIVING:
            return end - branch
        wanted = max(seconds / duration * end, _MIN_TRANSITION_NODES)
        if room := weights.nodes_to_align(branch):
            return max(min(wanted, room), MIN_TRANSIT_NODES)
        return max(min(wanted, _TRANSITION_SHARE * (end - branch)), _MIN_TRANSITION_NODES)
