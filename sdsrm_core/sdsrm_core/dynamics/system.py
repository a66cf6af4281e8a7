"""What both learned maps have in common."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.dynamics.weights import StartWeights
from sdsrm_core.errors import SdsrmError, require_count, require_positive
from sdsrm_core.manifolds import Manifold

# An offset from the learned motion shrinks by exp(-OFFSET_DECAY) in one duration.
OFFSET_DECAY = 4.0


class Map(ABC):
    """A learned map from the base system to motions in a chart's coordinates."""

    @abstractmethod
    def shape(self, weights: Array, progress: Array) -> Array:
        """The path (count, dimension) of a blend of the demonstrations; it ends at the origin."""

    @abstractmethod
    def flow(self, start: Array, weights: Array, elapsed: Array) -> Array:
        """The motion (count, dimension) from near `start`, after `elapsed` durations."""

    @abstractmethod
    def field(self, candidates: Array) -> tuple[int, Array]:
        """Which of a point's equivalent coordinates to use, and their change per second."""


class System:
    """A dynamical system on a manifold that follows its demonstrations to their goal."""

    def __init__(
        self, manifold: Manifold, chart: Chart, learned: Map, starts: Array, durations: Array
    ) -> None:
        self._manifold = manifold
        self._chart = chart
        self._map = learned
        self._weights = StartWeights(starts)
        self._durations = durations

    @property
    def goal(self) -> Array:
        """The point where every motion ends."""
        return self._chart.goal.copy()

    def rollout(self, start: ArrayLike, dt: float, steps: int) -> Array:
        """The motion from `start`, every `dt` seconds: (steps, *point shape), `start` first."""
        times = require_positive("dt", dt) * np.arange(require_count("steps", steps))
        point, candidates = self._locate(start, "The start")
        choice = self._weights.nearest(candidates)
        coordinates = candidates[choice]
        weights = self._weights(coordinates)
        elapsed = times / (weights @ self._durations)
        path = self._map.flow(coordinates, weights, elapsed)
        path += np.outer(np.exp(-OFFSET_DECAY * elapsed), coordinates - path[0])
        points = self._chart.signs()[choice] * self._chart.points(path)
        points[0] = point
        return points

    def velocity(self, point: ArrayLike) -> Array:
        """The time-independent field: a tangent at `point`, per second.

        Following it reaches the goal with `blend`. With `gmr` it is the paper's closed-loop
        equation, which need not; use `rollout` there.
        """
        point, candidates = self._locate(point, "The point")
        choice, rate = self._map.field(candidates)
        sign = self._chart.signs()[choice]
        return sign * self._chart.velocity(sign * point, candidates[choice], rate)

    def _locate(self, value: ArrayLike, name: str) -> tuple[Array, Array]:
        """Check one point, and give the coordinates of each way to write it."""
        point = self._manifold.validate(value, name)
        if point.shape != self._chart.goal.shape:
            raise SdsrmError(
                f"{name} has shape {point.shape}. Give one point of shape {self._chart.goal.shape}."
            )
        return point, self._chart.coordinates(np.multiply.outer(self._chart.signs(), point))
