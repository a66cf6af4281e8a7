"""One picture of a system: its demonstrations, its rollouts and its field."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.errors import SdsrmError, import_extra
from sdsrm_core.files import PathLike, write_atomically
from sdsrm_core.manifolds import Sphere

_ARROWS = 25  # along each side
_MARGIN = 0.15  # of the drawing's size, around it
_LOOK_AHEAD = 1e-4  # s: the step along the field that gives an arrow its direction


class _Plane:
    """The plane through the goal, in normal coordinates, that shows most of the demonstrations."""

    label = "Normal coordinate at the goal"

    def __init__(self, chart: Chart, shown: Array) -> None:
        self._chart = chart
        coordinates = chart.coordinates(shown)
        self._axes = np.eye(2, coordinates.shape[1])
        if coordinates.shape[1] > 2:
            self._axes = np.linalg.svd(coordinates, full_matrices=False)[2][:2]
            self.label = "Principal normal coordinate at the goal"

    def project(self, points: Array) -> Array:
        return self._chart.coordinates(points) @ self._axes.T

    def points_under(self, places: Array) -> Array:
        return self._chart.points(places @ self._axes)

    def draw_background(self, axes: Any) -> None:
        axes.set(xlabel=f"{self.label} 1", ylabel=f"{self.label} 2")


class _Globe:
    """The half of an ordinary sphere that faces a viewer above the demonstrations, with z up."""

    def __init__(self, shown: Array) -> None:
        self._facing = Sphere(2).mean(shown)
        east = np.cross([0.0, 0.0, 1.0], self._facing)
        east = east / length if (length := np.linalg.norm(east)) > 1e-6 else np.eye(3)[0]
        self._axes = np.array([east, np.cross(self._facing, east)])

    def project(self, points: Array) -> Array:
        return np.where((points @ self._facing)[:, None] >= 0.0, points @ self._axes.T, np.nan)

    def points_under(self, places: Array) -> Array:
        places = places[np.linalg.norm(places, axis=1) < 1.0]
        heights = np.sqrt(1.0 - np.sum(places**2, axis=1))
        return places @ self._axes + np.outer(heights, self._facing)

    def draw_background(self, axes: Any) -> None:
        turn = np.linspace(0.0, 2.0 * np.pi, 361)
        cos, sin, one = np.cos(turn), np.sin(turn), np.ones_like(turn)
        for angle in np.radians(np.arange(-90, 90, 30)):
            meridian = [np.cos(angle) * cos, np.sin(angle) * cos, sin]
            parallel = [np.cos(angle) * cos, np.cos(angle) * sin, np.sin(angle) * one]
            for circle in (meridian, parallel):
                axes.plot(*self.project(np.transpose(circle)).T, color="0.88", linewidth=0.6)
        axes.plot(cos, sin, color="0.6", linewidth=0.8)
        axes.set_axis_off()


def plot_system(
    chart: Chart,
    demos: list[Array],
    rollouts: list[Array],
    velocity: Callable[[Array], Array],
    path: PathLike | None,
) -> Any:
    # Only pyplot can show a window, and it keeps every figure until that is closed.
    pyplot = import_extra("matplotlib.pyplot", "report")
    figure, axes = pyplot.subplots(figsize=(6.0, 6.0), layout="constrained")
    shown = np.concatenate(demos)
    is_globe = isinstance(chart.manifold, Sphere) and chart.goal.shape == (3,)
    view = _Globe(shown) if is_globe else _Plane(chart, shown)
    view.draw_background(axes)
    for label, paths, style in (
        ("Demonstrations", demos, {"color": "#ee7733", "linewidth": 3.0, "alpha": 0.5}),
        ("Rollouts", rollouts, {"color": "#0077bb", "linewidth": 1.2, "marker": "."}),
    ):
        lines = [axes.plot(*view.project(each).T, markevery=[0], **style)[0] for each in paths]
        lines[0].set_label(label)
    axes.plot(*view.project(chart.goal[None]).T, "k*", markersize=12, label="Goal")

    points = view.points_under(_grid(axes.dataLim.min, axes.dataLim.max))
    places = view.project(points)
    arrows = view.project(chart.manifold.exp(points, _LOOK_AHEAD * velocity(points))) - places
    arrows /= np.maximum(np.linalg.norm(arrows, axis=1, keepdims=True), 1e-300)
    axes.quiver(*places.T, *arrows.T, color="0.6", pivot="middle", width=0.003, scale=45.0)
    axes.set_aspect("equal")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1.0), ncol=3, frameon=False)
    if path is not None:
        pyplot.close(figure)
        _save(figure, Path(path))
    return figure


def _grid(lower: Array, upper: Array) -> Array:
    """Places (count, 2) that fill a square around this box."""
    reach = (0.5 + _MARGIN) * float(np.max(upper - lower))
    side = np.linspace(-reach, reach, _ARROWS)
    return (lower + upper) / 2.0 + np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)


def _save(figure: Any, path: Path) -> None:
    kind = path.suffix.lstrip(".").lower()
    if kind not in figure.canvas.get_supported_filetypes():
        raise SdsrmError(f"{path}: is no kind of picture. End its name with .png, .svg or .pdf.")
    with write_atomically(path) as file:
        figure.savefig(file, format=kind)
