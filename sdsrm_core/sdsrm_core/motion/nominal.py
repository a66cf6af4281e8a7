"""What a skill hands to a motion: the path as it was taught, before any offset."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import interpolate, phases

_NODES_PER_SECOND = 50
_FEWEST_NODES = 100
# In seconds. What is left of a path may have no length, but an offset still needs time to fade.
_SHORTEST_REMAINDER = 0.1


class NominalPath(NamedTuple):
    """Poses at nodes that are evenly spaced in time, with positions relative to the taught goal.

    Attributes:
        poses: (nodes, 7).
        softness: (nodes, 2, 3, 3): K_max - K, for the linear and the angular stiffness K.
        duration: In seconds, at the demonstrations' pace.
        skipped: The share of the whole path's duration that lies before the first node.
    """

    poses: Array
    softness: Array
    duration: float
    skipped: float = 0.0

    def after(self, share: float) -> "NominalPath":
        """What is left of a whole path after `share` of its duration."""
        duration = max((1.0 - share) * self.duration, _SHORTEST_REMAINDER)
        known, wanted = phases(len(self.poses)), np.linspace(share, 1.0, node_count(duration))
        poses = normalised(CubicSpline(known, self.poses)(wanted))
        softness = interpolate(wanted, known, self.softness.reshape(len(known), -1))
        return NominalPath(poses, softness.reshape(-1, 2, 3, 3), duration, share)


def node_count(duration: float) -> int:
    """How many nodes a path of `duration` seconds has."""
    return max(round(duration * _NODES_PER_SECOND), _FEWEST_NODES)


def normalised(poses: Array) -> Array:
    """Interpolated `poses` (count, 7), with quaternions of unit length again."""
    quaternions = poses[:, 3:] / np.linalg.norm(poses[:, 3:], axis=1, keepdims=True)
    return np.hstack([poses[:, :3], quaternions])
