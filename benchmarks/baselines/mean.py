"""The simplest baseline: the mean demonstration, and an offset that fades."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.dynamics.field import OFFSET_DECAY
from sdsrm_core.manifolds import Manifold


class MeanDemonstration:
    """Averages index by index, in the tangent space at the goal."""

    def __init__(self, manifold: Manifold, demos: Array, dt: float) -> None:
        self.chart = Chart(manifold, manifold.mean(demos[:, -1]))
        self.path = self.chart.coordinates(demos).mean(axis=0)
        self.duration = dt * (len(self.path) - 1)

    def rollout(self, start: ArrayLike, dt: float, steps: int) -> Array:
        elapsed = dt * np.arange(steps) / self.duration
        path = make_interp_spline(np.linspace(0.0, 1.0, len(self.path)), self.path, k=1)
        offset = self.chart.coordinates(np.asarray(start)) - self.path[0]
        fading = np.outer(np.exp(-OFFSET_DECAY * elapsed), offset)
        return self.chart.points(path(np.minimum(elapsed, 1.0)) + fading)
