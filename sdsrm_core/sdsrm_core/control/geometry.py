"""An import path of the first release. These names live in `sdsrm_core.rotations`."""

from sdsrm_core.rotations import ZERO, Floats, added, clipped, moved, pose_gap, product

__all__ = ["ZERO", "Floats", "added", "clipped", "moved", "pose_gap", "product"]
