"""All the constraints on a posture, as the search uses them."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.cell.cell import Cell
from sdsrm_core.motion.planning.constraints.joint_stops import JointStops
from sdsrm_core.motion.planning.constraints.link_clearance import LinkClearance
from sdsrm_core.motion.planning.constraints.self_collision import SelfCollision
from sdsrm_core.motion.planning.constraints.singularity import Singularity
from sdsrm_core.motion.refusal import Cause, Refusal, pose_of
from sdsrm_core.robot.chain import TOOL
from sdsrm_core.robot.inverse import Postures

CONSTRAINTS = (JointStops, Singularity, SelfCollision, LinkClearance)
_ROUNDING = 1e-4  # rad: the joints' error after the inverse kinematics


class Margins:
    """The margins of one run. Its arrays have a column for each part of each constraint.

    An arm that begins at `start` (7,) with less than the usual margin may keep to what it has.
    It may not end with less still, or one move after another would use the margin up.
    """

    def __init__(self, cell: Cell, start: Array) -> None:
        self._constraints = [kind(cell) for kind in CONSTRAINTS]
        self._parts, margins = zip(
            *(((each, part), size) for each in self._constraints for part, size in each.margins()),
            strict=True,
        )
        minimum, self._ample, start_minimum, reserve, self._gains = np.array(margins).T

        posture = Postures.at(cell.robot.chain, start[None])
        at_start, frames = self.measure(posture)[0], posture.frames[0]
        if np.any(at_start < start_minimum):
            constraint, part = self._parts[np.argmax(at_start < start_minimum)]
            what, cure = constraint.start_cause(part, start, frames)
            raise Refusal(f"The arm cannot begin here: {what}. {cure}", pose_of(frames[TOOL]))
        self._minimum = np.minimum(minimum, at_start - 0.5 * reserve)
        self._minimum_at_end = np.minimum(minimum, at_start - _ROUNDING * self._gains)
        self._wanted = np.minimum(minimum + reserve, at_start - 0.4 * reserve)
        self._span = self._ample - minimum

    def measure(self, postures: Postures) -> Array:
        """The distances (n, parts), each in its constraint's unit."""
        return np.concatenate([each.distances(postures) for each in self._constraints], axis=1)

    def slack(self, path: Postures) -> Array:
        """(n, parts): about how far the joints could move along `path` and keep each, in rad."""
        distances = self.measure(path)
        slack = np.vstack([distances[:-1] - self._minimum, distances[-1:] - self._minimum_at_end])
        return slack / self._gains

    def costs(self, distances: Array) -> Array:
        """(n,): 0 where all is ample, 1 for each margin at its minimum, and infinite with less."""
        lack = np.maximum(self._ample - distances, 0.0) / self._span
        costs = np.einsum("ni,ni,ni->n", lack, lack, lack)
        return np.where((distances >= self._wanted).all(axis=1), costs, np.inf)

    def surplus(self, distances: Array) -> Array:
        """(n, parts): how far each is above what the search needs, on one scale for all."""
        return (distances - self._wanted) / self._span

    def cause(self, slack: Array, frames: Array) -> Cause:
        """In words, the part with the least `slack` (parts,), near the posture with `frames`."""
        constraint, part = self._parts[slack.argmin()]
        return constraint.cause(part, frames)
