"""How much each demonstration counts for a motion from a given start."""

import numpy as np
from scipy.spatial.distance import pdist

from sdsrm_core.arrays import Array

_BANDWIDTH_PER_GAP = 0.15  # of the median distance between the shown starts
_BANDWIDTH_PER_NOVELTY = 2.0  # times the distance to the nearest shown start
_MIN_BANDWIDTH = 1e-9  # only keeps the weights finite at a shown start


class StartWeights:
    """Weights that sum to one and fall with the distance to each of `starts` (count, features)."""

    def __init__(self, starts: Array, min_bandwidth: float = _MIN_BANDWIDTH) -> None:
        self._starts = starts
        gap = float(np.median(pdist(starts))) if len(starts) > 1 else 0.0
        self._bandwidth = max(_BANDWIDTH_PER_GAP * gap, min_bandwidth)

    def nearest(self, candidates: Array) -> int:
        """Which of `candidates` (count, features) is nearest to a demonstration's start."""
        gaps = np.linalg.norm(candidates[:, None] - self._starts, axis=2)
        return int(np.argmin(gaps.min(axis=1)))

    def distance(self, start: Array) -> float:
        """From `start` to the nearest of the demonstrations' starts."""
        return float(np.linalg.norm(self._starts - start, axis=1).min())

    def __call__(self, start: Array) -> Array:
        return self._weights(start, self._bandwidth)

    def interpolating(self, start: Array) -> Array:
        """Weights without a bandwidth, so that a shown start gets only its own demonstration."""
        return self._weights(start, _MIN_BANDWIDTH)

    def _weights(self, start: Array, bandwidth: float) -> Array:
        """In proportion to (r^2 + (2 min r)^2 + bandwidth^2)^-2, with r the distance."""
        squared = np.sum((self._starts - start) ** 2, axis=1)
        # The further a start is from all that were shown, the better their mean predicts it.
        spread = squared + _BANDWIDTH_PER_NOVELTY**2 * squared.min() + bandwidth**2
        weights = (spread.min() / spread) ** 2
        return weights / weights.sum()
