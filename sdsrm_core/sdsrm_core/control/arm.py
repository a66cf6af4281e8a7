"""What the controller knows of the arm: its limits, and its state in one cycle."""

from typing import NamedTuple

from sdsrm_core.arrays import Array
from sdsrm_core.pose import Pose
from sdsrm_core.robot import JOINT_COUNT, JointLimits

__all__ = ["JOINT_COUNT", "ArmState", "JointLimits"]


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
