"""The system file: what a system is learned from, and where its goal has been carried."""

from typing import Any

import numpy as np

from sdsrm_core.arrays import finite_array
from sdsrm_core.dynamics.chart import Chart
from sdsrm_core.dynamics.learning import TrainingSet
from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike
from sdsrm_core.files.archive import ArchiveFormat
from sdsrm_core.manifolds import SPD, Euclidean, Manifold, Product, Sphere, UnitQuaternion

_FORMAT = ArchiveFormat("system", 1, "System.save")
_OWN = "own"  # stands for a manifold that only the user's code can make


def write_system(path: PathLike, training: TrainingSet, chart: Chart) -> None:
    manifest = {
        "manifold": _described(training.manifold),
        "dt": training.dt,
        "method": training.method,
        "components": training.components,
        "demonstrations": len(training.demos),
    }
    demos = {f"demonstration_{index}": demo for index, demo in enumerate(training.demos)}
    _FORMAT.write(path, manifest, {**demos, "goal": chart.goal, "basis": chart.basis})


def read_system(path: PathLike, manifold: Manifold | None) -> tuple[TrainingSet, Chart]:
    manifest, arrays = _FORMAT.read(path)
    if manifold is None and f"'{_OWN}'" in str(manifest.get("manifold")):
        raise SdsrmError(
            f"{path}: was learned on a manifold of your own, and a file holds no code. "
            "Give that manifold again: System.load(path, manifold)."
        )
    try:
        training = TrainingSet(
            manifold or _built(manifest["manifold"]),
            [arrays[f"demonstration_{index}"] for index in range(manifest["demonstrations"])],
            manifest["dt"],
            manifest["method"],
            manifest["components"],
        )
        goal = training.manifold.validate(arrays["goal"], "The goal")
        basis = finite_array("The basis", arrays["basis"])
        if (goal.shape, basis.shape) != (training.chart.goal.shape, training.chart.basis.shape):
            raise ValueError("its goal does not match its demonstrations")
        return training, Chart(training.manifold, goal, basis)
    except (KeyError, TypeError, ValueError, RecursionError, np.linalg.LinAlgError) as error:
        if manifold is not None and _described(manifold) != manifest.get("manifold"):
            raise SdsrmError(f"{path}: was learned on another manifold. {error}") from error
        raise _FORMAT.damaged(path, error) from error


def _described(manifold: Manifold) -> list[Any]:
    """The name of the manifold's class, and its arguments. A subclass is the user's own."""
    if type(manifold) is Product:
        return ["Product", *map(_described, manifold.factors)]
    if type(manifold) is UnitQuaternion:
        return ["UnitQuaternion"]
    if type(manifold) in (Euclidean, SPD, Sphere):
        return [type(manifold).__name__, manifold.shape[0] - (type(manifold) is Sphere)]
    return [_OWN]


def _built(description: list[Any]) -> Manifold:
    name, *arguments = description
    if name == "Product":
        return Product(*map(_built, arguments))
    classes = {each.__name__: each for each in (Euclidean, SPD, Sphere, UnitQuaternion)}
    return classes[name](*arguments)
