"""The Cartesian impedance law and its safety rules. The C++ controller is tested against it."""

from sdsrm_core.control.arm import ArmState, JointLimits
from sdsrm_core.control.controller import ControlMode, ImpedanceController
from sdsrm_core.control.parameters import ControlParameters

__all__ = ["ArmState", "ControlMode", "ControlParameters", "ImpedanceController", "JointLimits"]
