"""What both learned maps have in common."""

from abc import ABC, abstractmethod

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.field import OFFSET_DECAY, CurveField


class Map(ABC):
    """A learned map from the base system to motions in a chart's coordinates."""

    @abstractmethod
    def shape(self, weights: Array, progress: Array) -> Array:
        """The path (count, dimension) of a blend of the demonstrations; it ends at the origin."""

    @abstractmethod
    def flow(self, start: Array, weights: Array, elapsed: Array) -> Array:
        """The motion (count, dimension) from near `start`, after `elapsed` durations."""

    @abstractmethod
    def field(self) -> CurveField:
        """The time-independent field around the map's motions from the shown starts."""

    def motion(self, start: Array, weights: Array, elapsed: Array) -> Array:
        """As `flow`, with an offset that makes it begin at `start`. `elapsed` begins at zero."""
        path = self.flow(start, weights, elapsed)
        return path + np.outer(np.exp(-OFFSET_DECAY * elapsed), start - path[0])
