"""The paper's table, on the 26 Riemannian LASA shapes."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import lasa
from benchmarks.baselines.mean import MeanDemonstration
from benchmarks.lasa import DT, SAMPLES, Space
from benchmarks.methods import BASELINES, OURS, Fit, Method
from benchmarks.results import Folders, Results, Target, table
from benchmarks.timing import median_seconds
from sdsrm_core.arrays import Array
from sdsrm_core.demos.matlab import load_riemannian_lasa

STARTS_PER_SHAPE = 10
# The demonstrations start about 0.5 from the goal.
FARTHEST_START = 1.0
REACHED = 0.01
PATIENCE = 15
HEADER = [
    "Method",
    "RMSE",
    "Paper's RMSE",
    "RMSE, left out",
    "Starts that reach the goal",
    "Training, ms",
    "Paper's, ms",
]


class Scores(NamedTuple):
    """One figure for each shape."""

    rmse: Array
    left_out: Array
    reached: Array


def run(folders: Folders) -> Results:
    results = Results()
    for space in lasa.SPACES:
        _compare(space, results)
    if results.has_data(folders.data / "riemannian_lasa"):
        gap = _gap_to_authors(folders.data / "riemannian_lasa")
        results.targets.append(Target("Our data set against the authors' files", gap, 1e-9))
    return results


def _compare(space: Space, results: Results) -> None:
    reference = Method("Mean demonstration, for reference", MeanDemonstration)
    methods = [*OURS[space.name], *BASELINES[space.name], reference]
    fits = {method.name: method.fit for method in methods if method.fit}
    scores = {name: _score(space, fit) for name, fit in fits.items()}
    times = dict(zip(fits, _milliseconds(space, list(fits.values())), strict=True))
    rows = []
    for name, _, paper_rmse, paper_time in methods:
        if name not in fits:
            rows.append([name, "", paper_rmse, "", "", "", paper_time])
            continue
        rmse, left_out = (f"{x.mean():.4f} ± {x.std():.4f}" for x in scores[name][:2])
        reached, time = f"{scores[name].reached.mean():.0%}", f"{times[name].mean():.1f}"
        rows.append([name, rmse, paper_rmse, left_out, reached, time, paper_time])
    results.blocks += [f"**{space.name}**", table(HEADER, rows)]
    blend, gmr = (method.name for method in OURS[space.name])
    fastest = min(times[method.name].mean() for method in BASELINES[space.name] if method.fit)
    figures = [
        Target("`gmr` RMSE", scores[gmr].rmse.mean(), 0.029),
        Target("`blend` RMSE", scores[blend].rmse.mean(), 0.006),
        Target("`blend` RMSE, left out", scores[blend].left_out.mean(), 0.048),
        Target("`gmr` training, slowest shape", times[gmr].max(), 75.0, "ms"),
        Target("`blend` training over the fastest baseline's", times[blend].mean() / fastest, 1.0),
    ]
    results.targets += [
        Target(f"{space.name}: {f.name}", f.measured, f.limit, f.unit) for f in figures
    ]


def _score(space: Space, fit: Fit) -> Scores:
    manifold, rows = space.manifold, []
    for seed, shape in enumerate(lasa.shapes(multi_modal=False)):
        demos = space.demos(shape)
        model = fit(manifold, demos, DT)
        seen = [lasa.rmse(manifold, model, demo) for demo in demos]
        unseen = [
            lasa.rmse(manifold, fit(manifold, np.delete(demos, index, axis=0), DT), demo)
            for index, demo in enumerate(demos)
        ]
        # Each method's motion is known in closed form, so one long step is exact.
        starts = space.random_starts(STARTS_PER_SHAPE, 0.0, FARTHEST_START, seed)
        ends = [model.rollout(start, PATIENCE * SAMPLES * DT, 2)[-1] for start in starts]
        reached = manifold.distance(np.array(ends), space.goal) < REACHED
        rows.append([np.mean(seen), np.mean(unseen), np.mean(reached)])
    return Scores(*np.transpose(rows))


def _milliseconds(space: Space, fits: list[Fit]) -> Array:
    """The training times (fits, shapes)."""
    rows = []
    for shape in lasa.shapes(multi_modal=False):
        jobs = [partial(fit, space.manifold, space.demos(shape), DT) for fit in fits]
        rows.append(median_seconds(*jobs, repeats=3))
    return 1e3 * np.transpose(rows)


def _gap_to_authors(folder: Path) -> float:
    """The largest distance between a published sample and ours; infinite if there is none."""
    gaps = []
    for space, suffix in zip(lasa.SPACES, ("_UQ.mat", "_SPD.mat"), strict=True):
        for path in folder.glob(f"*{suffix}"):
            theirs = np.array(load_riemannian_lasa(path).demos)
            ours = space.demos(path.name.removesuffix(suffix), samples=1000)
            gaps.append(float(space.manifold.distance(theirs, ours).max()))
    return max(gaps, default=np.inf)
