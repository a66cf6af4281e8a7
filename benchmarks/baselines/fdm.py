"""Fast diffeomorphic matching (Perrin and Schlehuber-Caissier, 2016), in the goal's tangent space.

A straight line is bent onto the mean demonstration by a chain of translations, each weighted by a
Gaussian kernel that is wide enough to keep it invertible.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from benchmarks.baselines.mean import MeanDemonstration
from sdsrm_core.arrays import Array
from sdsrm_core.manifolds import Manifold

KERNELS = 250
# The share of the largest error that one translation removes, and the share of the sharpest
# invertible kernel that it may use.
SETTINGS = [(0.5, 0.25), (0.9, 0.6), (0.5, 0.9), (0.2, 0.15)]
# The greedy search can get stuck on a curl. Above this relative error, the next setting is tried.
STUCK = 0.01
_TRIED_SHARPNESSES = np.geomspace(0.01, 1.0, 24)[:, None]


class Translation(NamedTuple):
    """x + shift * exp(-(sharpness * |x - centre|)^2)"""

    centre: Array
    shift: Array
    sharpness: float

    def weights(self, points: Array) -> Array:
        return np.exp(-(self.sharpness**2) * np.sum((points - self.centre) ** 2, axis=-1))

    def apply(self, points: Array) -> Array:
        return points + self.weights(points)[:, None] * self.shift

    def undo(self, point: Array) -> Array:
        weight = brentq(lambda w: self.weights(point - w * self.shift) - w, 0.0, 1.0)
        return point - weight * self.shift


class Fdm:
    """The motion is the image of a straight line, run in the demonstrations' time."""

    def __init__(self, manifold: Manifold, demos: Array, dt: float) -> None:
        self._mean = MeanDemonstration(manifold, demos, dt)
        target = self._mean.path
        # A line with the demonstration's length and spacing needs bending only, no stretching.
        lengths = np.cumsum(np.linalg.norm(np.diff(target, axis=0, prepend=target[:1]), axis=1))
        self._remaining = 1.0 - lengths / lengths[-1]
        line = np.outer(self._remaining, target[0] * lengths[-1] / np.linalg.norm(target[0]))
        matches = []
        for setting in SETTINGS:
            matches.append(_match(line, target, *setting))
            if matches[-1][0] < STUCK * lengths[-1]:
                break
        self._chain = min(matches, key=lambda match: match[0])[1]
        self._end = self._undo(np.zeros(target.shape[1]))

    def rollout(self, start: ArrayLike, dt: float, steps: int) -> Array:
        begin = self._undo(self._mean.chart.coordinates(np.asarray(start)))
        knots = np.linspace(0.0, self._mean.duration, len(self._remaining))
        remaining = np.interp(dt * np.arange(steps), knots, self._remaining)
        points = self._end + np.outer(remaining, begin - self._end)
        for translation in self._chain:
            points = translation.apply(points)
        return self._mean.chart.points(points)

    def _undo(self, point: Array) -> Array:
        for translation in reversed(self._chain):
            point = translation.undo(point)
        return point


def _match(
    points: Array, target: Array, step: float, sharpness: float
) -> tuple[float, list[Translation]]:
    """The largest error that remains, and the chain that takes `points` to `target`."""
    chain = []
    for _ in range(KERNELS):
        chain.append(_best_translation(points, target, step, sharpness))
        points = chain[-1].apply(points)
    return float(np.linalg.norm(points - target, axis=1).max()), chain


def _best_translation(points: Array, target: Array, step: float, sharpness: float) -> Translation:
    """Move the worst point, with the kernel that leaves the least squared error."""
    errors = target - points
    worst = np.argmax(np.sum(errors**2, axis=1))
    centre, shift = points[worst], step * errors[worst]
    # |shift| times the steepest slope of exp(-(r x)^2), r sqrt(2 / e), must be below 1.
    tried = sharpness * math.sqrt(math.e / 2.0 / (shift @ shift)) * _TRIED_SHARPNESSES
    weights = np.exp(-(tried**2) * np.sum((points - centre) ** 2, axis=1))
    changes = (shift @ shift) * np.sum(weights**2, axis=1) - 2.0 * weights @ (errors @ shift)
    return Translation(centre, shift, float(tried[np.argmin(changes), 0]))
