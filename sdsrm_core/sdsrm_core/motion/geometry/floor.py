"""Keeping a path from going lower than was shown. Up is the base frame's z axis."""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import interpolate, smoothstep
from sdsrm_core.motion.geometry.placement import Placement
from sdsrm_core.motion.geometry.transit import APPROACH, arc_lengths

_SMOOTHING_NODES = 11  # about 0.2 s, so that the lift has no corner


class Floor:
    """The lowest of the demonstrations, a path's departure and its approach.

    Args:
        lowest_shown: The minimum height of the demonstrations, in metres.
        nominal: (nodes, 7): the poses relative to the taught goal.
        departure: The heights, in the base frame, of the nodes that move with the start.
        approach: The first node that moves with the goal.
    """

    def __init__(
        self, lowest_shown: float, nominal: Array, departure: Array, approach: int
    ) -> None:
        arc = arc_lengths(nominal)
        approaching = arc[approach]
        # A short path has a short approach. A resumed one, which has no departure, keeps its own.
        if len(departure) == 1:
            approaching = min(approaching, arc[-1] - APPROACH)
        self._lowest = min(lowest_shown, departure.min())
        self._approach = interpolate(np.append(approaching, arc[arc > approaching]), arc, nominal)
        self._middle = len(departure) - 1, approach

    def height(self, placement: Placement) -> float:
        """In metres, with the approach at the goal of `placement`."""
        approach = (self._approach @ placement.linear[:, 2]).min() + placement.translation[2]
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
