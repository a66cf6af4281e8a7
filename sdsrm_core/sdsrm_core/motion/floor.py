"""Keeping a path from going lower than was shown. Up is the base frame's z axis."""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import interpolate, smoothstep
from sdsrm_core.motion.fade import APPROACH, DEPARTURE, Fade, arc_lengths
from sdsrm_core.motion.placement import Placement

_SMOOTHING_NODES = 11


class Floor:
    """The lowest of the demonstrations, a path's departure and its approach.

    Args:
        lowest_shown: The least height of the demonstrations, in metres.
        nominal: (nodes, 7): the poses relative to the taught goal.
        heights: (nodes,): those of the path from its start, in the base frame.
    """

    def __init__(self, lowest_shown: float, nominal: Array, heights: Array, fade: Fade) -> None:
        way = arc_lengths(nominal)
        departed, approaching = min(way[fade.departure], DEPARTURE), way[-1] - APPROACH
        # A short path has a short approach. A resumed one, which has no departure, keeps its own.
        if fade.departure:
            approaching = max(approaching, way[fade.approach])
        departure = np.interp(np.minimum(way, departed), way, heights)
        self._lowest = min(lowest_shown, departure.min())
        self._approach = interpolate(np.append(approaching, way[way > approaching]), way, nominal)
        last = max(len(way) - len(self._approach), fade.approach)
        self._middle = int(np.searchsorted(way, departed)), last

    def height(self, placement: Placement) -> float:
        """In metres, with the approach at the goal of `placement`."""
        approach = (self._approach @ placement.linear[:, 2]).min() + placement.shift[2]
        return float(min(self._lowest, approach))

    def lifted(self, heights: Array, floor: float) -> Array:
        """`heights` (nodes,), raised smoothly to `floor` between the departure and the approach."""
        return lifted(heights, floor, *self._middle)


def lifted(heights: Array, floor: float, first: int, last: int) -> Array:
    """`heights` (nodes,), raised to `floor`: smoothly between the nodes `first` and `last`."""
    depths = np.maximum(floor - heights, 0.0)
    # The mean of maxima is smooth, and still at least the depth.
    lifts = uniform_filter1d(maximum_filter1d(depths, _SMOOTHING_NODES), _SMOOTHING_NODES)
    nodes = np.arange(len(heights))
    window = smoothstep(np.minimum(nodes - first, last - nodes) / _SMOOTHING_NODES)
    return heights + np.maximum(window * lifts, depths)
