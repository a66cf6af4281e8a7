"""The paper's map (Algorithm 1), with the changes that make it reach its goal."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.dynamics.curves import (
    CURVE_TOLERANCE,
    bend_to_origin,
    extent,
    fit_curve,
    phases,
    resample,
    smoothstep,
    travelled_share,
)
from sdsrm_core.dynamics.field import CurveField
from sdsrm_core.dynamics.map import Map
from sdsrm_core.dynamics.mixture import Mixture, fit_mixture
from sdsrm_core.dynamics.regression import Regression

PAPER_COMPONENTS = 10  # Gaussians

BASE_GAIN = 3.0  # The base state shrinks by exp(-BASE_GAIN) in one duration.
_ANCHOR_PRIOR = 0.01  # Small, so that an added component acts only near its own mean.
# Of a demonstration's extent. From a nearer start, the base state cannot tell its parts apart.
_MIN_START_DISTANCE = 0.25
_MAX_SAMPLES = 400  # of each demonstration. More would only slow the fit.
_FIELD_SAMPLES = 600  # of each motion that the field follows
_FADE_RATIO = 2.0  # The output reaches zero at the smallest trained radius divided by this.
_MAX_DEFORMATION = 2.0  # times the largest trained one: the stability theorem needs a bound


class GmrMap(Map):
    """Advances the base state a, and gives Exp_a(psi(a)), where psi is a mixture regression.

    A base state is the coordinates of a, which are minus Log_a(goal) carried to the goal. The
    tangents psi are carried there too, so that they all have one basis. Both are in units of the
    data's extent, as is the variance `regulariser`. Progress is one more input of the regression
    if `with_progress`, or if a start is too near the goal to do without.
    """

    def __init__(
        self,
        chart: Chart,
        trajectories: list[Array],
        durations: Array,
        regulariser: float,
        components: int = PAPER_COMPONENTS,
        with_progress: bool = False,
    ) -> None:
        self._chart = chart
        self._scale = extent(trajectories)
        self._durations = durations
        self._starts = np.array([samples[0] for samples in trajectories])
        self._dimension = self._starts.shape[1]
        self._needs_progress = with_progress or any(
            np.linalg.norm(samples[0]) < _MIN_START_DISTANCE * extent([samples])
            for samples in trajectories
        )
        thinned = [resample(samples, min(len(samples), _MAX_SAMPLES)) for samples in trajectories]
        pairs = [self._training_pairs(samples) for samples in thinned]
        bases, deformations = (np.vstack(side) for side in zip(*pairs, strict=True))
        self._last_radius = float(np.linalg.norm(bases, axis=1).min())
        self._bound = _MAX_DEFORMATION * extent([deformations])

        order = None
        if components > PAPER_COMPONENTS:  # The paper's k-means merges the laps of a winding path.
            order = (
                np.concatenate([travelled_share(each) + phases(len(each)) for each in thinned])
                / 2.0
            )
        samples = np.hstack([bases, deformations])
        mixture = fit_mixture(samples, min(components, len(bases)), regulariser, order)
        base, image = slice(bases.shape[1]), slice(bases.shape[1], None)
        self._mixture = anchored(mixture, np.zeros_like(bases[:1]), regulariser)
        self._deformation = Regression(self._mixture, base, image)

    def shape(self, weights: Array, progress: Array) -> Array:
        return bend_to_origin(self.flow(weights @ self._starts, weights, progress))

    def flow(self, start: Array, weights: Array, elapsed: Array) -> Array:
        states = self._base_states(start, elapsed)
        deformations = self._deformation(states)
        # Far from the data the regression is a line, and the stability theorem needs a bound.
        lengths = np.linalg.norm(deformations, axis=1, keepdims=True)
        deformations *= self._scale * self._bound / np.maximum(lengths, self._bound)
        chart, manifold = self._chart, self._chart.manifold
        bases = self._base_points(states)
        tangents = manifold.transport(chart.goal, bases, chart.tangents(deformations))
        path = chart.coordinates(manifold.exp(bases, tangents))
        # Nothing makes the regression end at the goal, so fade it out past the trained states.
        radii = np.linalg.norm(states, axis=1, keepdims=True) / self._last_radius
        return path * smoothstep((_FADE_RATIO * radii - 1.0) / (_FADE_RATIO - 1.0))

    def field(self) -> CurveField:
        """The paper's closed-loop equation does not converge, so follow the map's own motions."""
        curves, durations = [], []
        for start, duration in zip(self._starts, self._durations, strict=True):
            # The motion is over when the output has faded: |a| exp(-gain t) = last radius / ratio.
            radius = float(np.linalg.norm(self._base_states(start, np.zeros(1))))
            end = np.log(_FADE_RATIO * max(radius / self._last_radius, 1.0)) / BASE_GAIN
            path = bend_to_origin(self.motion(start, np.ones(1), end * phases(_FIELD_SAMPLES)))
            curves.append(fit_curve(path, CURVE_TOLERANCE * self._scale))
            durations.append(end * duration)
        return CurveField(curves, np.array(durations))

    def _base_states(self, start: Array, elapsed: Array) -> Array:
        """The base system's solution. Progress, where it is needed, is one more coordinate."""
        state = np.append(start / self._scale, [1.0] if self._needs_progress else [])
        return np.outer(np.exp(-BASE_GAIN * elapsed), state)

    def _base_points(self, states: Array) -> Array:
        return self._chart.points(self._scale * states[:, : self._dimension])

    def _training_pairs(self, samples: Array) -> tuple[Array, Array]:
        chart, manifold = self._chart, self._chart.manifold
        states = self._base_states(samples[0], phases(len(samples)))
        bases = self._base_points(states)
        shown = chart.points(samples)
        tangents = manifold.transport(bases, chart.goal, manifold.log(bases, shown))
        return states, chart.components(tangents) / self._scale


def anchored(mixture: Mixture, states: Array, variance: float) -> Mixture:
    """Add small components that ask for no deformation at the base `states`."""
    count, size = len(states), mixture.means.shape[1]
    means = np.zeros((count, size))
    means[:, : states.shape[1]] = states
    priors = np.concatenate([mixture.priors, np.full(count, _ANCHOR_PRIOR)])
    return Mixture(
        priors / priors.sum(),
        np.vstack([mixture.means, means]),
        np.concatenate([mixture.covariances, np.tile(variance * np.eye(size), (count, 1, 1))]),
    )
