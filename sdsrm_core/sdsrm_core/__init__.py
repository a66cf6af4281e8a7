"""Stable skills for position, orientation and stiffness, learned from demonstrations."""

from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.errors import SdsrmError, SdsrmWarning
from sdsrm_core.pose import Pose
from sdsrm_core.skill.setpoint import Setpoint

__all__ = ["Demonstration", "Pose", "SdsrmError", "SdsrmWarning", "Setpoint"]
