"""Whether motions end at the goal: from far away, and along the time-independent field."""

from functools import partial

import numpy as np

from benchmarks import lasa
from benchmarks.fields import RANDOM_STARTS, follow
from benchmarks.lasa import DT, SAMPLES, Space
from benchmarks.methods import MAPS
from benchmarks.results import Folders, Results, Target, table
from benchmarks.timing import in_parallel

FAR_STARTS = 10  # for each shape
# For a quaternion, 1.57 is as far as any rotation can be.
FAR = {lasa.QUATERNIONS.name: (1.0, 1.55), lasa.MATRICES.name: (1.0, 5.0)}
# Each figure, and its maximum.
FIGURES = {
    "`blend` from far starts": 1e-6,
    "`gmr` from far starts": 1e-6,
    "The field of `blend` alone": 2e-3,
    "The field of `gmr` alone": 2e-3,
}


def run(folders: Folders) -> Results:
    results, shapes = Results(), lasa.shapes(multi_modal=True)
    worst = [np.max(in_parallel(partial(_gaps, space), shapes), axis=0) for space in lasa.SPACES]
    rows = []
    for (name, limit), *gaps in zip(FIGURES.items(), *worst, strict=True):
        targets = [
            Target(f"{space.name}: {name}", gap, limit)
            for space, gap in zip(lasa.SPACES, gaps, strict=True)
        ]
        rows.append([name, *map(results.cell, targets), targets[0].bound])
    header = ["Largest distance that remains", *(space.name for space in lasa.SPACES), "Target"]
    results.blocks.append(table(header, rows))
    return results


def _gaps(space: Space, shape: str) -> list[float]:
    """Each of `FIGURES` on one shape."""
    seed = lasa.shapes(multi_modal=True).index(shape)
    blend, gmr = (fit(space.manifold, space.demos(shape), DT) for fit in MAPS.values())
    far = space.random_starts(FAR_STARTS, *FAR[space.name], seed)
    near = space.random_starts(RANDOM_STARTS, 0.0, 1.0, seed)
    ends = [
        [system.rollout(start, DT, lasa.TIMEOUT_FACTOR * SAMPLES)[-1] for start in far]
        for system in (blend, gmr)
    ]
    ends += [list(follow(space, system, near)[:, -1]) for system in (blend, gmr)]
    return [float(space.manifold.distance(points, space.goal).max()) for points in ends]
