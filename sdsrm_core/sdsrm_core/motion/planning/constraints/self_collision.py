"""The clearance between the arm's own links."""

from sdsrm_core.arrays import Array
from sdsrm_core.motion.planning.constraints.constraint import OTHER_POSTURE, Constraint, Margin
from sdsrm_core.motion.refusal import Cause
from sdsrm_core.robot.franka import SELF_COLLISION_GAP
from sdsrm_core.robot.inverse import Postures

# m. The minimum is just above the gap at which Franka's own reflex acts.
_MARGIN = Margin(SELF_COLLISION_GAP + 0.005, ample=0.12, start_minimum=0, reserve=0.004, gain=0.7)


class SelfCollision(Constraint[tuple[int, int]]):
    """A part is a pair of capsules, by their indices."""

    def margins(self) -> list[tuple[tuple[int, int], Margin]]:
        return [(pair, _MARGIN) for pair in self.robot.body.pairs]

    def distances(self, postures: Postures) -> Array:
        return self.robot.body.self_gaps(self.robot.body.segments(postures.frames))

    def cause(self, part: tuple[int, int], frames: Array) -> Cause:
        near_base, near_tool = (self.robot.body.capsules[index].name for index in part)
        return Cause(f"{near_tool} would collide with the arm's own {near_base}", OTHER_POSTURE)
