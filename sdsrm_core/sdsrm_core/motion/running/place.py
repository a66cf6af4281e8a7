"""Where a run has stopped, so that another can go on from there."""

import math
from typing import NamedTuple

from sdsrm_core.motion.geometry.layout import Layout
from sdsrm_core.motion.geometry.placement import Placement
from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_core.pose import Pose

# A soft arm rests within this of its setpoint. One that is further away has been moved.
_NEAR = Tolerance(0.03, math.radians(10.0))


class Place(NamedTuple):
    """The setpoint's `pose`, and the `rest` of its path. A pose alone cannot tell laps apart.

    Attributes:
        max_stiffness: The linear and the angular one, which the path's stiffness counts from.
    """

    pose: Pose
    rest: Layout
    max_stiffness: tuple[float, ...]

    @property
    def placement(self) -> Placement:
        return self.rest.approach

    def is_at(self, pose: Pose) -> bool:
        return _NEAR.contains(pose, self.pose)

    def layout_for(self, start: Pose, placement: Placement) -> Layout | None:
        """The rest, for a run from `start` to the goal of `placement`.

        It is None if the tool has left, or if no transit remains for another goal.
        """
        old = self.placement
        keeps_approach = placement.rotate_approach == old.rotate_approach
        keeps_goal = keeps_approach and _NEAR.contains(placement.goal, old.goal)
        if self.is_at(start) and (keeps_goal or self.rest.nominal.transit.to_goal.end):
            return self.rest._replace(approach=placement)
        return None
