"""The limit on a new goal just before a grasp or a release."""

import math

from sdsrm_core.motion.setpoint import Setpoint
from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_core.pose import Pose

_DISTANCE = 0.1  # m from the goal. There the fingers are round the object, or it is in its slot.
_REACTION_TIME = 0.4  # s for the search and for braking
_MAX_CHANGE = Tolerance(0.01, 0.1)  # in all, since there may be no more room beside the hand


class FinalApproach:
    """Changes count from the goal that was in force when the limit began to apply.

    Attributes:
        setpoint: The latest of the motion under way.
        first_goal: That goal, or None while the limit does not apply.
    """

    def __init__(self) -> None:
        self.setpoint: Setpoint | None = None
        self.first_goal: Pose | None = None

    def allows(self, new: Pose, in_use: Pose, is_request: bool) -> bool:
        """A request must leave time to react. A search's result has used that time."""
        if self.setpoint is None:
            return True
        distance = self.setpoint.pose.distance_to(in_use)
        if distance >= _DISTANCE + _REACTION_TIME * math.hypot(*self.setpoint.twist[:3]):
            self.first_goal = None
        elif is_request or distance < _DISTANCE:
            self.first_goal = self.first_goal or in_use
            return _MAX_CHANGE.contains(new, self.first_goal)
        return True
