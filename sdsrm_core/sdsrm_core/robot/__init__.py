"""What is known of an arm: its chain, limits, shape and friction."""

from sdsrm_core.robot.limits import JOINT_COUNT, JointLimits
from sdsrm_core.robot.robot import Robot

__all__ = ["JOINT_COUNT", "JointLimits", "Robot"]
