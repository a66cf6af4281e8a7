"""The paper's closed-loop equation, as the evidence for why `gmr` has another field."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.gmr import BASE_GAIN, GmrMap, anchored
from sdsrm_core.dynamics.learning import REGULARISER, TrainingSet
from sdsrm_core.dynamics.mixture import Mixture
from sdsrm_core.dynamics.regression import Regression
from sdsrm_core.manifolds import Manifold

_DIFFERENCE_STEP = 1e-6  # of the base state, for the derivative of the regression along it


class ClosedLoop(GmrMap):
    """dx/dt = -k (I + J_psi(a)) a, where the base state a comes from the reverse regression.

    That regression is no inverse of the map, so the stability theorem does not hold.
    """

    def __init__(self, manifold: Manifold, demos: Array, dt: float) -> None:
        training = TrainingSet(manifold, demos, dt, "gmr")
        super().__init__(training.chart, training.trajectories, training.durations, REGULARISER)
        self._shown = np.vstack(training.trajectories)
        starts = np.vstack([self._base_states(start, np.zeros(1)) for start in self._starts])
        mixture = anchored(self._mixture, starts, REGULARISER)
        base, image = slice(starts.shape[1]), slice(starts.shape[1], None)
        self._forward = Regression(mixture, base, image)
        self._reverse = Regression(self._over_positions(mixture), image, base)

    def velocity(self, points: Array) -> Array:
        candidates = self._chart.candidates(points)
        gaps = np.linalg.norm(candidates[:, :, None] - self._shown, axis=3).min(axis=2)
        choices = np.argmin(gaps, axis=1)
        states = self._reverse(candidates[np.arange(len(points)), choices] / self._scale)
        ahead, behind = (
            self._forward(states * (1.0 + side * _DIFFERENCE_STEP)) for side in (1, -1)
        )
        rates = states[:, : self._dimension] + (ahead - behind) / (2.0 * _DIFFERENCE_STEP)
        gain = BASE_GAIN / self._durations.mean()
        return self._chart.velocities(points, choices, -gain * self._scale * rates)

    def _over_positions(self, mixture: Mixture) -> Mixture:
        """The mixture over (a, a + psi). The sum is the point itself, up to curvature."""
        change = np.eye(mixture.means.shape[1])
        change[-self._dimension :, : self._dimension] = np.eye(self._dimension)
        return Mixture(
            mixture.priors, mixture.means @ change.T, change @ mixture.covariances @ change.T
        )
