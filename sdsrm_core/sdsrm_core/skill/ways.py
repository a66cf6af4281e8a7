"""Keeping a blend of demonstrations from running between them, where nothing was shown.

A way is a group of demonstrations that take the same course, such as one side of an obstacle.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import squared_lengths, travelled_share

# Apart from its offset, a path stays this near to one demonstration, in m and rad.
_MAX_DEVIATION = np.array([0.03, math.radians(15.0)])
# Demonstrations that scatter widely allow up to this, which makes the arm nearly its softest.
_MAX_SCATTER = np.array([0.05, math.radians(25.0)])
_MIN_SCATTERED = 3  # demonstrations. Two cannot show whether something lies between them.
# A start lies between the shown starts that have at least this share of the largest weight.
_NEIGHBOUR_SHARE = 0.1
# Ways this near to the largest weight tie, and the first wins. So noise does not choose a side.
_TIE_SHARE = 0.8

Way = tuple[int, ...]


class Ways:
    """Aligned `positions` and `rotations` (demonstrations, nodes, 3), grouped by their way.

    Paths that differ only by where they start take one way.
    """

    def __init__(self, positions: Array, rotations: Array) -> None:
        self._positions, self._takes = positions, np.stack([positions, rotations], axis=2)
        self._trees: dict[int, KDTree] = {}

    @cached_property
    def groups(self) -> tuple[Way, ...]:
        """Each way's demonstrations. All stay near to its first, so any blend of them does."""
        groups, left = [], np.arange(len(self._takes))
        while len(left):
            near = (self._gaps_from(self._takes[left[0]])[left] <= self._tolerance).all(axis=1)
            groups.append(tuple(left[near].tolist()))
            left = left[~near]
        return tuple(groups)

    def allow(self, path: Array, weights: Array, start_weights: Array) -> bool:
        """Whether a blend with `weights` stays near to one demonstration, apart from its offset.

        Its positions are `path` (count, 3), from the mean of the starts with `start_weights`.
        """
        # Rotations are compared moment by moment, since half a pour lies on the whole one's path.
        angles = self._gaps_from(np.tensordot(weights, self._takes, 1))[:, 1]
        shares = start_shares(path)[:, None]
        neighbours = start_weights >= _NEIGHBOUR_SHARE * start_weights.max()
        for index in np.argsort(-start_weights).tolist():
            offset = neighbours[index] * (path[0] - self._positions[index, 0])
            turns_alike = angles[index] <= self._tolerance[1]
            if turns_alike and self._stays_near(path - shares * offset, index):
                return True
        return False

    def allow_blend(self, weights: Array) -> bool:
        """Whether the plain blend with `weights` is allowed."""
        return self.allow(np.tensordot(weights, self._positions, 1), weights, weights)

    def heaviest(self, weights: Array) -> Array:
        """A mask (demonstrations,) of the way that has most of the `weights`."""
        totals = np.array([weights[list(group)].sum() for group in self.groups])
        group = self.groups[int(np.argmax(totals >= _TIE_SHARE * totals.max()))]
        return np.isin(np.arange(len(weights)), group).astype(float)

    @cached_property
    def _tolerance(self) -> Array:
        """How far a blend may be from a demonstration: as far as they are from their neighbours.

        Those that scatter round one path are all far apart. On two ways, most have a near one.
        """
        if len(self._takes) < _MIN_SCATTERED:
            return _MAX_DEVIATION
        nearest = [np.sort(self._gaps_from(take), axis=0)[1] for take in self._takes]
        return np.clip(np.median(nearest, axis=0), _MAX_DEVIATION, _MAX_SCATTER)

    def _gaps_from(self, take: Array) -> Array:
        """Each demonstration's largest distance and angle (demonstrations, 2) from `take`."""
        gaps = self._takes - take
        gaps -= start_shares(take[:, 0])[:, None, None] * gaps[:, :1]
        return np.sqrt(squared_lengths(gaps).max(axis=1))

    def _stays_near(self, path: Array, index: int) -> bool:
        shown, distance = self._positions[index], self._tolerance[0]
        # A blend on the same nodes is usually near node by node, which needs no search.
        if len(path) == len(shown) and squared_lengths(path - shown).max() < distance**2:
            return True
        if index not in self._trees:
            self._trees[index] = KDTree(shown)
        distances, _ = self._trees[index].query(path, distance_upper_bound=distance)
        return bool(np.isfinite(distances).all())


def start_shares(samples: Array) -> Array:
    """How much of a difference between shown starts is left at each of `samples`.

    It is (1 - u)(1 - u^2), where u is the fraction of the arc length that lies behind.
    """
    u = travelled_share(samples)
    return (1.0 - u) * (1.0 - u**2)


def ways_warning(ways: Sequence[Sequence[str]]) -> str:
    """What to tell a person of several `ways`, each given by its demonstrations' sources."""
    listed = "; ".join(" and ".join(way) for way in ways)
    return (
        f"The demonstrations take different ways ({listed}), such as two sides of an obstacle, "
        "opposite tilts or different numbers of rounds. A motion keeps to one way, chosen by where "
        "it starts. To choose it yourself, train on that way alone."
    )
