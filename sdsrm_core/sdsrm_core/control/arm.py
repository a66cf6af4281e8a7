"""What the controller knows of the arm: its limits, and its state in one cycle."""

from dataclasses import dataclass, fields
from typing import NamedTuple

from sdsrm_core.arrays import Array, finite_array, read_only
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import Pose

JOINT_COUNT = 7


class ArmState(NamedTuple):
    """One cycle's measurement, and the model's values for it, in the base frame.

    Attributes:
        positions: (7,), in rad.
        velocities: (7,), in rad/s.
        pose: Of the tool.
        jacobian: (6, 7): from joint velocities to the tool's linear, then angular velocity.
        mass_matrix: (7, 7), with the rotors' inertia, in kg·m².
        coriolis: (7,): the Coriolis and centrifugal torques, in Nm.
        gravity: (7,): the torques that carry the arm's weight, in Nm.
    """

    positions: Array
    velocities: Array
    pose: Pose
    jacobian: Array
    mass_matrix: Array
    coriolis: Array
    gravity: Array


@dataclass(frozen=True, eq=False)
class JointLimits:
    """(7,) each: `lower` and `upper` positions in rad, `speed` in rad/s and `torque` in Nm."""

    lower: Array
    upper: Array
    speed: Array
    torque: Array

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            values = finite_array(f"The joint limit '{name}'", getattr(self, name), (JOINT_COUNT,))
            object.__setattr__(self, name, read_only(values))
        for joint in range(JOINT_COUNT):
            room = self.upper[joint] - self.lower[joint]
            if min(room, self.speed[joint], self.torque[joint]) <= 0.0:
                raise SdsrmError(
                    f"The limits of joint {joint + 1} leave it no room. "
                    "Give lower below upper, and speed and torque above zero."
                )
