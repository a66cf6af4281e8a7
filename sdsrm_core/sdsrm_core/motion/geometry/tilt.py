"""Where a taught path tilts the tool. A turn about the vertical is no tilt."""

import math

import numpy as np
from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import smoothstep

_WOBBLE = math.radians(10.0)  # A tool that a person carries level tilts by up to this.


def tilt_shares(quaternions: Array, first: int) -> Array | None:
    """How much of its largest tilt since the node `first` the tool has made, at each node.

    It is None if the tool does no more than wobble.
    """
    ups = Rotation.from_quat(quaternions[first:]).inv().apply([0.0, 0.0, 1.0])
    tilts = np.maximum.accumulate(np.arccos(np.clip(ups @ ups[0], -1.0, 1.0)))
    if tilts[-1] < 2.0 * _WOBBLE:
        return None
    return np.pad(smoothstep((tilts - _WOBBLE) / (tilts[-1] - _WOBBLE)), (first, 0))
