"""Keeping a path from going lower than was shown. Up is the base frame's z axis."""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import smoothstep
from sdsrm_core.motion.fade import Fade

_SMOOTHING_NODES = 11


def lifted(heights: Array, floor: float, fade: Fade) -> Array:
    """`heights` (nodes,), raised smoothly to `floor` between the departure and the approach."""
    depths = np.maximum(floor - heights, 0.0)
    # The mean of maxima is smooth, and still at least the depth.
    lifts = uniform_filter1d(maximum_filter1d(depths, _SMOOTHING_NODES), _SMOOTHING_NODES)
    nodes = np.arange(len(heights))
    from_ends = np.minimum(nodes - fade.departure, fade.approach - nodes)
    return heights + np.maximum(lifts * smoothstep(from_ends / _SMOOTHING_NODES), depths)
