"""An import path of the first release."""

from sdsrm_core.motion.limits import Limits

__all__ = ["Limits"]
