"""An import path of the first release."""

from sdsrm_core.motion.workspace import Workspace

__all__ = ["Workspace"]
