"""From demonstrations on a manifold to a learned map."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.alignment import Alignment
from sdsrm_core.dynamics.blend import BlendMap
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.dynamics.curves import CURVE_TOLERANCE, bend_to_origin, extent
from sdsrm_core.dynamics.gmr import PAPER_COMPONENTS, GmrMap
from sdsrm_core.dynamics.map import Map
from sdsrm_core.errors import SdsrmError, require_choice, require_count, require_positive
from sdsrm_core.manifolds import Manifold
from sdsrm_core.manifolds.double_cover import without_sign_jumps
from sdsrm_core.manifolds.foreign import as_manifold

METHODS = ("blend", "gmr")

REGULARISER = 1e-5  # of the extent squared: added to each variance, to keep it invertible
_FOLDING_STRETCH = 3.0  # A step that is this many times longer in the chart crosses the cut locus.


class TrainingSet:
    """The arguments of `learn`, checked, and the demonstrations as `trajectories` in a `chart`."""

    def __init__(
        self,
        manifold: Manifold,
        demos: Iterable[ArrayLike],
        dt: float,
        method: str,
        components: int | None = None,
    ) -> None:
        self.method = require_choice("method", method, METHODS)
        if components is not None and method != "gmr":
            raise SdsrmError(f"{method} has no Gaussians. Leave components out, or choose gmr.")
        self.components = None if components is None else require_count("components", components)
        self.dt = require_positive("dt", dt)
        self.manifold = manifold = as_manifold(manifold)
        self.demos = [points.copy() for points in _validated(manifold, demos)]
        goal = np.asarray(manifold.mean(np.array([points[-1] for points in self.demos])))
        self.chart = Chart(manifold, goal)
        self.trajectories = [
            bend_to_origin(
                _coordinates(self.chart, without_sign_jumps(manifold, demo, goal), number)
            )
            for number, demo in enumerate(self.demos, start=1)
        ]
        self.durations = self.dt * np.array([len(points) - 1 for points in self.demos])

    def fit(self) -> Map:
        trajectories, durations = self.trajectories, self.durations
        if self.method == "gmr":
            components = self.components or PAPER_COMPONENTS
            return GmrMap(self.chart, trajectories, durations, REGULARISER, components)
        return BlendMap(
            trajectories, Alignment(trajectories, durations), CURVE_TOLERANCE * extent(trajectories)
        )


def _coordinates(chart: Chart, points: Array, number: int) -> Array:
    """Refuse a path through the goal's cut locus, where one small step crosses the whole chart."""
    coordinates = chart.coordinates(points)
    steps = np.linalg.norm(np.diff(coordinates, axis=0), axis=1)
    worst = int(np.argmax(steps))
    true_step = float(chart.manifold.distance(points[worst], points[worst + 1]))
    if steps[worst] > max(extent([coordinates]), _FOLDING_STRETCH * true_step):
        raise SdsrmError(
            f"Demonstration {number} passes the point opposite to its goal, at sample {worst}. "
            "No stable system can follow it there. Learn it as two, each with a part."
        )
    return coordinates


def _validated(manifold: Manifold, demos: Iterable[ArrayLike]) -> list[Array]:
    cure = "Give a list of arrays (samples, *point shape), each with two samples or more."
    series = [
        manifold.validate(points, f"Demonstration {number}")
        for number, points in enumerate(demos if isinstance(demos, Iterable) else [], start=1)
    ]
    if not series:
        raise SdsrmError(f"There are no demonstrations. {cure}")
    for number, points in enumerate(series, start=1):
        if (
            points.ndim == 0
            or len(points) < 2
            or points.shape[1:] != series[0].shape[1:]
            or np.shape(manifold.distance(points[:2], points[:2])) != (2,)
        ):
            raise SdsrmError(f"Demonstration {number} has shape {points.shape}. {cure}")
    return series
