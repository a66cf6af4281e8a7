"""The paper's table, on the 26 Riemannian LASA shapes."""

import time
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import lasa
from benchmarks.fields import FIELDS, score_fields
from benchmarks.lasa import DT, Space
from benchmarks.methods import FITS, IN_THE_PAPER, MAPS, MEAN, label
from benchmarks.results import PAGE, Folders, Results, Target, table
from benchmarks.scores import EFLOW_SCORES, Score, read_scores, score, training_sets
from benchmarks.timing import in_parallel
from sdsrm_core.arrays import Array
from sdsrm_core.demos.matlab import load_riemannian_lasa

ERRORS = ("RMSE", "RMSE, left out")
HEADER = ["Method", *ERRORS, "Reach the goal", "Training, ms", "Paper's RMSE", "Paper's ms"]
MAX_ERROR = {("gmr", ERRORS[0]): 0.029, ("blend", ERRORS[0]): 0.006, ("blend", ERRORS[1]): 0.048}
FIELD_HEADER = [
    "Following the field of",
    "RMSE",
    "Shown starts that miss",
    "Random starts that miss",
]
MAX_FIELD_ERROR = {"gmr": 0.035}


def run(folders: Folders) -> Results:
    results = Results()
    for space in lasa.SPACES:
        _compare(space, results)
        _compare_fields(space, results)
    if results.has_data(folders.data / "riemannian_lasa"):
        gap = _gap_to_authors(folders.data / "riemannian_lasa")
        results.targets.append(Target("Our data set's distance from the authors' files", gap, 1e-9))
    return results


def _compare(space: Space, results: Results) -> None:
    shapes = in_parallel(partial(_score_all, space), lasa.shapes(multi_modal=False))
    scores = {method: np.array([each[method] for each in shapes]) for method in FITS[space.name]}
    scores["E-FLOW"] = np.array(read_scores(PAGE.parent / EFLOW_SCORES, space))
    rows = [
        _row(space, method, scores[method], results)
        for method in ("blend", *IN_THE_PAPER[space.name], MEAN)
    ]
    results.blocks += [f"**{space.name}**", table(HEADER, rows)]
    times = {method: each[:, -1] for method, each in scores.items()}
    fastest = min(times[method].mean() for method in times.keys() - {*MAPS, MEAN})
    results.targets += [
        Target(f"{space.name}: `gmr`'s training, slowest shape", times["gmr"].max(), 75.0, "ms"),
        Target(
            f"{space.name}: `blend`'s training over the fastest baseline's",
            times["blend"].mean() / fastest,
            1.0,
        ),
    ]


def _compare_fields(space: Space, results: Results) -> None:
    shapes = in_parallel(partial(score_fields, space), lasa.shapes(multi_modal=False))
    rows = []
    for name in FIELDS:
        errors, *arrivals = np.array([each[name] for each in shapes]).T
        cells = [f"{errors.mean():.4f} ± {errors.std():.4f}"]
        if limit := MAX_FIELD_ERROR.get(name):
            target = Target(f"{space.name}: RMSE of {name}'s field", errors.mean(), limit)
            cells = [f"{results.cell(target, cells[0])} ({target.bound})"]
        for missed in (1.0 - share.mean() for share in arrivals):
            target = Target(f"{space.name}: starts that miss along {name}'s field", missed, 0.0)
            cells.append(results.cell(target, f"{missed:.0%}") if name in MAPS else f"{missed:.0%}")
        rows.append([label(name), *cells])
    results.blocks.append(table(FIELD_HEADER, rows))


def _score_all(space: Space, shape: str) -> dict[str, Score]:
    whole, *others = training_sets(space.demos(shape))
    scores = {}
    for method, fit in FITS[space.name].items():
        left_out = [fit(space.manifold, demos, DT) for demos in others]
        began = time.process_time()
        model = fit(space.manifold, whole, DT)
        scores[method] = score(space, shape, [model, *left_out], time.process_time() - began)
    return scores


def _row(space: Space, method: str, scores: Array, results: Results) -> list[str]:
    """A method's cells, from its `scores` (shapes, 4)."""
    *errors, reached, milliseconds = scores.T
    cells = [label(method)]
    for name, error in zip(ERRORS, errors, strict=True):
        text = f"{error.mean():.4f} ± {error.std():.4f}"
        if limit := MAX_ERROR.get((method, name)):
            target = Target(f"{space.name}: {name} of {method}", error.mean(), limit)
            text = f"{results.cell(target, text)} ({target.bound})"
        cells.append(text)
    cells += [f"{reached.mean():.0%}", f"{milliseconds.mean():,.1f}"]
    return [*cells, *IN_THE_PAPER[space.name].get(method, ("", ""))]


def _gap_to_authors(folder: Path) -> float:
    """The largest distance between a published sample and ours; infinite if there is none."""
    gaps = []
    for space, suffix in zip(lasa.SPACES, ("_UQ.mat", "_SPD.mat"), strict=True):
        for path in folder.glob(f"*{suffix}"):
            theirs = np.array(load_riemannian_lasa(path).demos)
            ours = space.demos(path.name.removesuffix(suffix), samples=1000)
            gaps.append(float(space.manifold.distance(theirs, ours).max()))
    return max(gaps, default=np.inf)
