"""Following a time-independent field on the LASA shapes, in Euler steps."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from benchmarks import lasa
from benchmarks.baselines.closed_loop import ClosedLoop
from benchmarks.lasa import DT, SAMPLES, Space
from benchmarks.methods import MAPS
from benchmarks.scores import FARTHEST_START, REACHED
from sdsrm_core.arrays import Array

PAPERS_EQUATION = "The paper's closed-loop equation"
STEPS_PER_SAMPLE = 3  # so an Euler step is 10 ms
DURATIONS = 4  # A motion has this many times as long as the demonstrations.
LOST = 3.0  # A motion that is this far from the goal is left there, before its numbers overflow.
RANDOM_STARTS = 2  # for each shape. Following a field is slow.


class Field(Protocol):
    def velocity(self, points: Array, /) -> Array: ...


class FieldScore(NamedTuple):
    """The RMSE from the shown starts, and the shares of shown and random starts that arrive."""

    rmse: float
    shown_share: float
    random_share: float


FIELDS: dict[str, Callable[..., Field]] = {**MAPS, PAPERS_EQUATION: ClosedLoop}


def score_fields(space: Space, shape: str) -> dict[str, FieldScore]:
    demos, seed = space.demos(shape), lasa.shapes(multi_modal=True).index(shape)
    starts = [*demos[:, 0], *space.random_starts(RANDOM_STARTS, 0.0, FARTHEST_START, seed)]
    scores = {}
    for name, fit in FIELDS.items():
        paths = follow(space, fit(space.manifold, demos, DT), np.array(starts))
        errors = space.manifold.distance(paths[: len(demos), :SAMPLES], demos)
        gaps = space.manifold.distance(paths[:, -1], space.goal)
        shown, random = np.split(gaps < REACHED, [len(demos)])
        rmse = np.sqrt(np.mean(errors**2, axis=1)).mean()
        scores[name] = FieldScore(rmse, shown.mean(), random.mean())
    return scores


def follow(space: Space, field: Field, points: Array) -> Array:
    """The motions (starts, samples, *point shape), `DT` apart."""
    samples = []
    for _ in range(DURATIONS * SAMPLES):
        samples.append(points)
        for _ in range(STEPS_PER_SAMPLE):
            points, near = points.copy(), space.manifold.distance(points, space.goal) < LOST
            steps = DT / STEPS_PER_SAMPLE * field.velocity(points[near])
            points[near] = space.manifold.exp(points[near], steps)
    return np.stack(samples, axis=1)
