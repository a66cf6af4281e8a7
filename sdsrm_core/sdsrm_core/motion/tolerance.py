"""When two poses count as the same."""

from typing import NamedTuple

from sdsrm_core.pose import Pose


class Tolerance(NamedTuple):
    """A `distance` in m and an `angle` in rad."""

    distance: float
    angle: float

    def contains(self, pose: Pose, other: Pose) -> bool:
        return pose.distance_to(other) <= self.distance and pose.angle_to(other) <= self.angle


ROUNDING = Tolerance(1e-9, 1e-9)  # It also lets a quaternion change its sign.
