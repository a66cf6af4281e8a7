"""What a skill hands to a motion: the path as it was taught, before any offset."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import interpolate, phases
from sdsrm_core.motion.geometry.tilt import tilt_shares
from sdsrm_core.motion.geometry.transit import DeclaredWork, Transit, find_transit

_NODES_PER_SECOND = 50  # well above the bandwidth of a person's arm
_MIN_NODES = 100  # so that a short path still has room for its departure and approach
_MIN_DURATION = 0.1  # s. The rest of a path may have no length, but removing an offset takes time.


class NominalPath(NamedTuple):
    """Poses at nodes that are evenly spaced in time, with positions relative to the taught goal.

    Attributes:
        poses: (nodes, 7).
        stiffness_deficits: (nodes, 2, 3, 3): K_max - K, for the linear and angular stiffness K.
        duration: In seconds, at the demonstrations' speed.
        skipped: The fraction of the whole path's duration that lies before the first node.
        transit: Where it may stretch.
        tilt_shares: (nodes,): how much of its tilting the tool has done, or None if it does none.
        warnings: What a person should know of how it was made.
    """

    poses: Array
    stiffness_deficits: Array
    duration: float
    skipped: float = 0.0
    transit: Transit = Transit()
    tilt_shares: Array | None = None
    warnings: tuple[str, ...] = ()

    @classmethod
    def taught(
        cls, poses: Array, stiffness_deficits: Array, duration: float, declared: DeclaredWork
    ) -> "NominalPath":
        """A whole path that a person has shown, and so has work to keep."""
        transit = find_transit(poses, declared)
        tilted = tilt_shares(poses[:, 3:], round(transit.to_goal.begin * (len(poses) - 1)))
        return cls(poses, stiffness_deficits, duration, 0.0, transit, tilted)

    def after(self, fraction: float, nodes: int | None = None) -> "NominalPath":
        """What is left after `fraction` of the duration."""
        duration = max((1.0 - fraction) * self.duration, _MIN_DURATION)
        nodes = nodes or node_count(duration)
        return NominalPath(
            normalised(remainder(self.poses, fraction, nodes, cubic=True)),
            remainder(self.stiffness_deficits, fraction, nodes),
            duration,
            1.0 - (1.0 - fraction) * (1.0 - self.skipped),
            self.transit.after(fraction),
            None if self.tilt_shares is None else remainder(self.tilt_shares, fraction, nodes),
            self.warnings,
        )


def remainder(values: Array, fraction: float, nodes: int, cubic: bool = False) -> Array:
    """Resample `values` (count, ...) along a path, at `nodes` even steps from `fraction` on.

    By default it interpolates linearly, so that nothing overshoots.
    """
    known, wanted = phases(len(values)), np.linspace(fraction, 1.0, nodes)
    if cubic:
        return CubicSpline(known, values)(wanted)
    rows = interpolate(wanted, known, values.reshape(len(values), -1))
    return rows.reshape(nodes, *values.shape[1:])


def node_count(duration: float) -> int:
    """How many nodes a path of `duration` seconds has."""
    return max(round(duration * _NODES_PER_SECOND), _MIN_NODES)


def normalised(poses: Array) -> Array:
    """Interpolated `poses` (count, 7), with quaternions of unit length again."""
    quaternions = poses[:, 3:] / np.linalg.norm(poses[:, 3:], axis=1, keepdims=True)
    return np.hstack([poses[:, :3], quaternions])
