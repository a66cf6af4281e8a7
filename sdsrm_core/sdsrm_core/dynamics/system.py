"""A stable dynamical system on a manifold, and `learn`, which makes one."""

import copy
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics import storage
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.dynamics.field import CurveField
from sdsrm_core.dynamics.learning import TrainingSet
from sdsrm_core.dynamics.plotting import plot_system
from sdsrm_core.dynamics.weights import StartWeights
from sdsrm_core.errors import SdsrmError, require_count, require_positive
from sdsrm_core.files import PathLike
from sdsrm_core.manifolds import Manifold


def learn(
    manifold: Manifold,
    demos: Iterable[ArrayLike],
    dt: float,
    method: str = "blend",
    *,
    components: int | None = None,
) -> "System":
    """Learn a system that follows `demos` and ends at the mean of their ends.

    Args:
        manifold: The space of the points.
        demos: Arrays (samples, *point shape), taken as given. They may differ in length.
        dt: Seconds between samples.
        method: "blend", or "gmr" for the paper's algorithm.
        components: The number of `gmr`'s Gaussians; ten, as in the paper, by default.
    """
    return System(TrainingSet(manifold, demos, dt, method, components))


class System:
    """A dynamical system on a manifold that follows its demonstrations to their goal."""

    def __init__(self, training: TrainingSet, chart: Chart | None = None) -> None:
        self._training = training
        self._chart = chart or training.chart
        self._map = training.fit()
        self._weights = StartWeights(np.array([each[0] for each in training.trajectories]))

    @classmethod
    def load(cls, path: PathLike, manifold: Manifold | None = None) -> "System":
        """Open what `save` wrote. A file holds no code, so give a `manifold` of your own again."""
        return cls(*storage.read_system(path, manifold))

    def save(self, path: PathLike) -> None:
        storage.write_system(path, self._training, self._chart)

    @property
    def goal(self) -> Array:
        """The point where every motion ends."""
        return self._chart.goal.copy()

    def with_goal(self, goal: ArrayLike) -> "System":
        """The same shape, carried to `goal` by parallel transport along the shortest geodesic."""
        moved = copy.copy(self)
        moved._chart = self._chart.carried_to(self._one_point(goal, "The goal"))
        return moved

    def rollout(self, start: ArrayLike, dt: float, steps: int) -> Array:
        """The motion from `start`, every `dt` seconds: (steps, *point shape), `start` first.

        A start that is clearly nearer to a learned path than to a shown start runs only its rest.
        """
        times = require_positive("dt", dt) * np.arange(require_count("steps", steps))
        point = self._one_point(start, "The start")
        candidates = self._chart.candidates(point)
        choice = self._weights.nearest(candidates)
        to_starts = self._weights.distance(candidates[choice])
        if to_starts > 0.0 and (join := self._field.join(candidates, to_starts)):
            choice = join.choice
            path = self._field.rest_of_curve(join, candidates[choice], times)
        else:
            weights = self._weights(candidates[choice])
            elapsed = times / (weights @ self._training.durations)
            path = self._map.motion(candidates[choice], weights, elapsed)
        points = self._chart.signs[choice] * self._chart.points(path)
        points[0] = point
        return points

    def velocity(self, point: ArrayLike) -> Array:
        """The time-independent field, per second: a tangent at `point`, or at each of a batch."""
        points, shape = self._training.manifold.validate(point), self._chart.goal.shape
        batch = points.shape[: points.ndim - len(shape)]
        if points.shape != batch + shape:
            raise SdsrmError(f"The point has shape {points.shape}. Give points of shape {shape}.")
        points = points.reshape(-1, *shape)
        choices, rates = np.zeros(len(points), int), np.zeros((len(points), len(self._chart.basis)))
        for row, candidates in enumerate(self._chart.candidates(points)):
            choices[row], rates[row] = self._field.rate(candidates)
        tangents = self._chart.velocities(points, choices, rates)
        return tangents.reshape(batch + tangents.shape[1:])

    def plot(self, path: PathLike | None = None, starts: ArrayLike | None = None) -> Any:
        """Draw the demonstrations, their rollouts, those from `starts`, and the field.

        Returns the Matplotlib figure, and saves it if a `path` is given.
        """
        demos = [self._chart.points(each) for each in self._training.trajectories]
        points = [demo[0] for demo in demos]
        if starts is not None:
            points += list(self._training.manifold.validate(starts, "The starts"))
        dt, steps = self._training.dt, 3 * max(map(len, demos))  # time for an offset to fade
        rollouts = [self.rollout(start, dt, steps) for start in points]
        return plot_system(self._chart, demos, rollouts, self.velocity, path)

    @cached_property
    def _field(self) -> CurveField:
        return self._map.field()

    def _one_point(self, value: ArrayLike, name: str) -> Array:
        point, shape = self._training.manifold.validate(value, name), self._chart.goal.shape
        if point.shape != shape:
            raise SdsrmError(f"{name} has shape {point.shape}. Give one point of shape {shape}.")
        return point
