"""An import path of the first release."""

from sdsrm_core.motion.setpoint import Setpoint

__all__ = ["Setpoint"]
