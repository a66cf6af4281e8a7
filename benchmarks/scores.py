"""The columns of the paper's table for one method on one shape, and a file that keeps them."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import lasa
from benchmarks.lasa import DT, SAMPLES, LearnedSystem, Space
from sdsrm_core.arrays import Array

STARTS_PER_SHAPE = 10
# The demonstrations start about 0.5 from the goal.
FARTHEST_START = 1.0
REACHED = 0.01  # A motion that ends within this geodesic distance has reached the goal.
# E-FLOW is too slow for every run, so its last scores are kept beside the page's pictures.
EFLOW_SCORES = "figures/eflow.csv"


class Score(NamedTuple):
    rmse: float
    rmse_left_out: float
    share_that_reaches: float
    training_milliseconds: float


def training_sets(demos: Array) -> list[Array]:
    """All of the demonstrations, and then all but the first, all but the second, and so on."""
    return [demos, *(np.delete(demos, index, axis=0) for index in range(len(demos)))]


def score(space: Space, shape: str, models: Sequence[LearnedSystem], seconds: float) -> Score:
    """Of the `models` of the shape's `training_sets`. The first took `seconds` to train."""
    manifold, demos, (whole, *partial) = space.manifold, space.demos(shape), models
    seen = [lasa.rmse(manifold, whole, demo) for demo in demos]
    unseen = [lasa.rmse(manifold, *pair) for pair in zip(partial, demos, strict=True)]
    seed = lasa.shapes(multi_modal=True).index(shape)
    starts = space.random_starts(STARTS_PER_SHAPE, 0.0, FARTHEST_START, seed)
    # Each method's motion is known in closed form, so one long step is exact.
    ends = [whole.rollout(start, lasa.TIMEOUT_FACTOR * SAMPLES * DT, 2)[-1] for start in starts]
    reached = manifold.distance(np.array(ends), space.goal) < REACHED
    return Score(float(np.mean(seen)), float(np.mean(unseen)), float(reached.mean()), 1e3 * seconds)


def write_scores(path: Path, scores: Mapping[tuple[str, str], Score]) -> None:
    """Write the score of each space and shape."""
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["space", "shape", *Score._fields])
        writer.writerows([*key, *(f"{x:.5g}" for x in each)] for key, each in scores.items())


def read_scores(path: Path, space: Space) -> list[Score]:
    """The shapes' scores in one space."""
    with path.open(encoding="utf-8") as file:
        return [Score(*map(float, row[2:])) for row in csv.reader(file) if row[0] == space.name]
