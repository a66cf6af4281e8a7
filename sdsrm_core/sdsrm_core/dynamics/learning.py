"""From demonstrations on a manifold to a stable system."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.alignment import Alignment
from sdsrm_core.dynamics.blend import BlendMap
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.dynamics.curves import bend_to_origin, extent
from sdsrm_core.dynamics.gmr import GmrMap
from sdsrm_core.dynamics.system import Map, System
from sdsrm_core.errors import SdsrmError, require_choice, require_positive
from sdsrm_core.manifolds import Manifold, UnitQuaternion
from sdsrm_core.manifolds.foreign import as_manifold
from sdsrm_core.manifolds.quaternion import continuous_signs

METHODS = ("blend", "gmr")

_CURVE_TOLERANCE = 1e-3  # of the data's extent: the RMS error that a spline may have
_REGULARISER = 1e-5  # of the extent squared: added to each variance, to keep it invertible
_FOLDING_STRETCH = 3.0  # A step that is this many times longer in the chart crosses the cut locus.


def learn(
    manifold: Manifold, demos: Iterable[ArrayLike], dt: float, method: str = "blend"
) -> System:
    """Learn a system that follows `demos` and ends at the mean of their ends.

    Args:
        manifold: The space of the points.
        demos: Arrays (samples, *point shape), taken as given. They may differ in length.
        dt: Seconds between samples.
        method: "blend", or "gmr" for the paper's algorithm.
    """
    require_choice("method", method, METHODS)
    dt = require_positive("dt", dt)
    manifold = as_manifold(manifold)
    series = _validated(manifold, demos)
    chart = Chart(manifold, np.asarray(manifold.mean(np.array([points[-1] for points in series]))))
    if isinstance(manifold, UnitQuaternion):
        series = [continuous_signs(points, chart.goal) for points in series]
    trajectories = [
        bend_to_origin(_coordinates(chart, points, number))
        for number, points in enumerate(series, start=1)
    ]
    durations = dt * np.array([len(points) - 1 for points in series])

    learned: Map
    if method == "blend":
        alignment = Alignment(trajectories, durations)
        learned = BlendMap(trajectories, alignment, _CURVE_TOLERANCE * extent(trajectories))
    else:
        learned = GmrMap(chart, trajectories, durations, _REGULARISER)
    starts = np.array([samples[0] for samples in trajectories])
    return System(manifold, chart, learned, starts, durations)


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
