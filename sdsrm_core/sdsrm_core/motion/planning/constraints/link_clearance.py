"""The clearance between the arm's links and the obstacles."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.cell.cell import Cell
from sdsrm_core.motion.planning.constraints.constraint import Constraint, Margin
from sdsrm_core.motion.refusal import Cause
from sdsrm_core.robot import JOINT_COUNT
from sdsrm_core.robot.capsules import CapsulePoints
from sdsrm_core.robot.inverse import Postures

# m. The elbow is compliant, and may be a few centimetres off its plan.
_ELBOW = Margin(minimum=0.03, ample=0.1, start_minimum=-0.02, reserve=0.004, gain=0.7)
_WRIST = _ELBOW._replace(minimum=0.01, ample=0.05)  # Link 6 follows the tool closely.
_POINT_SPACING = 0.025  # m along a capsule, well under its radius


class LinkClearance(Constraint[tuple[str, str]]):
    """A part is the name of a link and that of an obstacle."""

    def __init__(self, cell: Cell) -> None:
        super().__init__(cell)
        # Links 0 and 1 stay where they are, and link 7 belongs to `ToolClearance`.
        links = [each for each in self.robot.body.capsules if 1 < each.link < JOINT_COUNT]
        self._points = CapsulePoints(links, _POINT_SPACING)

    def margins(self) -> list[tuple[tuple[str, str], Margin]]:
        return [
            ((capsule.name, obstacle.name), _WRIST if capsule.link == 6 else _ELBOW)
            for capsule in self._points.capsules
            for obstacle in self.cell.obstacles
        ]

    def distances(self, postures: Postures) -> Array:
        count = len(postures.joints)
        if not self.cell.obstacles:
            return np.empty((count, 0))
        return self._points.gaps(postures.frames, self.cell.distances).reshape(count, -1)

    def cause(self, part: tuple[str, str], frames: Array) -> Cause:
        return collision(*part)


def collision(link: str, obstacle: str) -> Cause:
    cure = "Move the goal or the obstacle, or teach a way round it."
    return Cause(f"{link} would strike the obstacle {obstacle!r}", cure)
