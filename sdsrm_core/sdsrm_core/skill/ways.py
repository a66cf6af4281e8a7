"""Keeping a blend of demonstrations from running between them, where nothing was shown.

A way is a group of demonstrations that take the same course, such as one side of an obstacle.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import squared_lengths, travelled_share

_MAX_DEVIATION = 0.03  # m. Apart from its offset, a path stays this near to one demonstration.
# A start lies between the shown starts that have at least this share of the largest weight.
_NEIGHBOUR_SHARE = 0.1
# Ways this near to the largest weight tie, and the first wins. So noise does not choose a side.
_TIE_SHARE = 0.8

Way = tuple[int, ...]


class Ways:
    """The aligned `positions` (demonstrations, nodes, 3), grouped by the way that they take.

    Paths that differ only by where they start take one way.
    """

    def __init__(self, positions: Array) -> None:
        self._positions = positions
        self._trees: dict[int, KDTree] = {}

    @cached_property
    def groups(self) -> tuple[Way, ...]:
        """Each way's demonstrations. All stay near to its first, so any blend of them does."""
        groups, left = [], np.arange(len(self._positions))
        while len(left):
            gaps = self._positions[left] - self._positions[left[0]]
            gaps -= start_shares(self._positions[left[0]])[:, None] * gaps[:, :1]
            near = np.linalg.norm(gaps, axis=2).max(axis=1) <= _MAX_DEVIATION
            groups.append(tuple(left[near].tolist()))
            left = left[~near]
        return tuple(groups)

    def allow(self, path: Array, start_weights: Array) -> bool:
        """Whether `path` (count, 3) stays near to one demonstration, apart from its offset.

        It begins at the mean of the shown starts with `start_weights`.
        """
        shares = start_shares(path)[:, None]
        neighbours = start_weights >= _NEIGHBOUR_SHARE * start_weights.max()
        for index in np.argsort(-start_weights).tolist():
            offset = neighbours[index] * (path[0] - self._positions[index, 0])
            if self._stays_near(path - shares * offset, index):
                return True
        return False

    def allow_blend(self, weights: Array) -> bool:
        """Whether the plain blend with `weights` is allowed."""
        return self.allow(np.tensordot(weights, self._positions, 1), weights)

    def heaviest(self, weights: Array) -> Array:
        """A mask (demonstrations,) of the way that has most of the `weights`."""
        totals = np.array([weights[list(group)].sum() for group in self.groups])
        group = self.groups[int(np.argmax(totals >= _TIE_SHARE * totals.max()))]
        return np.isin(np.arange(len(weights)), group).astype(float)

    def _stays_near(self, path: Array, index: int) -> bool:
        shown = self._positions[index]
        # A blend on the same nodes is usually near node by node, which needs no search.
        if len(path) == len(shown) and squared_lengths(path - shown).max() < _MAX_DEVIATION**2:
            return True
        if index not in self._trees:
            self._trees[index] = KDTree(shown)
        distances, _ = self._trees[index].query(path, distance_upper_bound=_MAX_DEVIATION)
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
        f"The demonstrations take different ways ({listed}), such as two sides of an obstacle or "
        "different numbers of rounds. A motion keeps to one way, chosen by where it starts. "
        "To choose it yourself, train on that way alone."
    )
