"""The paper's pictures."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from benchmarks import lasa
from benchmarks.figures import COLOURS, new_figure, save
from benchmarks.lasa import DT, QUATERNIONS, SAMPLES, LearnedSystem, Space
from benchmarks.methods import MAPS
from benchmarks.results import Folders, Results, table
from sdsrm_core import learn
from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.manifolds import Euclidean, Sphere

FINE_SAMPLES = 1000
FINE_DT = DT * (SAMPLES - 1) / (FINE_SAMPLES - 1)
SPHERE = Sphere(2)
# The corners of an N, as longitude and latitude in degrees.
N_CORNERS = np.array([[-45.0, -70.0], [-45.0, 55.0], [45.0, -70.0], [45.0, 55.0]])


def run(folders: Folders) -> Results:
    return Results([_all_shapes(folders), *_finer_replay(folders), *_two_hemispheres(folders)])


def _draw_shape(
    axes: Any, space: Space, demos: Array, models: dict[str, LearnedSystem], dt: float
) -> None:
    """The first two tangent coordinates, which are the handwriting."""
    for demo in demos:
        shown = space.flatten(demo)[:, :2].T
        axes.plot(*shown, color=COLOURS["shown"], alpha=0.35, linewidth=3, label="demonstration")
        for name, model in models.items():
            motion = space.flatten(model.rollout(demo[0], dt, len(demo)))[:, :2].T
            axes.plot(*motion, color=COLOURS[name], linewidth=0.8, label=name)
    axes.plot(0, 0, "k*", label="goal")
    axes.set_aspect("equal", "datalim")
    axes.set_axis_off()


def _all_shapes(folders: Folders) -> str:
    figure = new_figure(12.0, 10.0)
    for axes, shape in zip(figure.subplots(5, 6).flat, lasa.shapes(multi_modal=True), strict=True):
        demos = QUATERNIONS.demos(shape)
        models: dict[str, LearnedSystem] = {
            name: fit(QUATERNIONS.manifold, demos, DT) for name, fit in MAPS.items()
        }
        _draw_shape(axes, QUATERNIONS, demos, models, DT)
        axes.set_title(shape, fontsize=9)
    return save(figure, folders, "shapes", "All 30 shapes, on quaternions")


def _finer_replay(folders: Folders) -> list[str]:
    space, rows = QUATERNIONS, []
    figure = new_figure(12.0, 3.4)
    panels = iter(figure.subplots(1, 2 * len(MAPS)))
    for name, fit in MAPS.items():
        shapes = lasa.shapes(multi_modal=False)
        models = {shape: fit(space.manifold, space.demos(shape), DT) for shape in shapes}
        rows.append([f"`{name}`, trained on {SAMPLES} samples"])
        for samples, dt in ((SAMPLES, DT), (FINE_SAMPLES, FINE_DT)):
            errors = [
                lasa.rmse(space.manifold, model, demo, dt)
                for shape, model in models.items()
                for demo in space.demos(shape, samples)
            ]
            rows[-1].append(f"{np.mean(errors):.4f}")
            axes = next(panels)
            _draw_shape(axes, space, space.demos("GShape", samples), {name: models["GShape"]}, dt)
            axes.set_title(f"{name}, replaying {samples:,} samples", fontsize=10)
    return [
        save(figure, folders, "finer-replay", "Trained on 100 samples, replaying 1,000"),
        table(["Mean RMSE on the 26 shapes", "Replaying 100", "Replaying 1,000"], rows),
    ]


class _FixedTangentSpace:
    """`gmr` on the data's projection into the tangent space at one point."""

    def __init__(self, demo: Array, point: Array) -> None:
        self._chart = Chart(SPHERE, point)
        self._system = learn(Euclidean(2), [self._chart.coordinates(demo)], DT, "gmr")

    def rollout(self, start: ArrayLike, dt: float, steps: int) -> Array:
        flat_start = self._chart.coordinates(np.asarray(start))
        return self._chart.points(self._system.rollout(flat_start, dt, steps))


def _two_hemispheres(folders: Folders) -> list[str]:
    demo = _letter_n()
    models: dict[str, LearnedSystem] = {
        "Current tangent space": learn(SPHERE, [demo], DT, "gmr"),
        "Fixed at the north pole": _FixedTangentSpace(demo, np.array([0.0, 0.0, 1.0])),
        "Fixed on the far side": _FixedTangentSpace(demo, np.array([-1.0, 0.0, 0.0])),
    }
    figure, rows = new_figure(11.0, 4.5), []
    for axes, (name, model) in zip(figure.subplots(1, len(models)), models.items(), strict=True):
        _draw_globe(axes)
        motion = model.rollout(demo[0], DT, SAMPLES)
        axes.plot(*demo[:, 1:].T, ".", color=COLOURS["shown"], ms=3, label="demonstration")
        axes.plot(*motion[:, 1:].T, color=COLOURS["gmr"], linewidth=1, label="gmr")
        axes.set_title(name, fontsize=10)
        squares, north = SPHERE.distance(motion, demo) ** 2, demo[:, 2] > 0.0
        rows.append([name, *(f"{np.sqrt(squares[half].mean()):.4f}" for half in (north, ~north))])
    return [
        save(figure, folders, "hemispheres", "An N across both hemispheres of the 2-sphere"),
        table(["`gmr` on the 2-sphere", "RMSE in the north", "RMSE in the south"], rows),
    ]


def _letter_n() -> Array:
    """Three arcs of great circles."""
    corners = _on_sphere(*np.radians(N_CORNERS).T)
    strokes = np.linspace(0.0, 3.0, SAMPLES)
    index = np.minimum(strokes.astype(int), 2)
    along = (strokes - index)[:, None]
    return SPHERE.exp(corners[index], along * SPHERE.log(corners[index], corners[index + 1]))


def _on_sphere(longitude: Array, latitude: Array) -> Array:
    radius = np.cos(latitude)
    return np.stack([radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude)], -1)


def _draw_globe(axes: Any) -> None:
    """Meridians and parallels, seen from the x axis."""
    marks, along = np.meshgrid(np.radians(range(-90, 91, 30)), np.radians(range(-90, 91, 3)))
    for lines in (_on_sphere(marks, along), _on_sphere(along, marks)):
        axes.plot(lines[..., 1], lines[..., 2], color="#dddddd", linewidth=0.7)
    axes.set_aspect("equal")
    axes.set_axis_off()
