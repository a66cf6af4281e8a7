"""An import path of the first release."""

from sdsrm_core.motion.motion import Motion

__all__ = ["Motion"]
