"""Whether motions end at the goal: from far away, and along the time-independent field."""

import numpy as np

from benchmarks import lasa
from benchmarks.lasa import DT, SAMPLES, Space
from benchmarks.methods import MAPS
from benchmarks.results import Folders, Results, Target
from sdsrm_core import System
from sdsrm_core.arrays import Array

FAR_STARTS = 10
# For a quaternion, 1.57 is as far as any rotation can be.
FAR = {lasa.QUATERNIONS.name: (1.0, 1.55), lasa.MATRICES.name: (1.0, 5.0)}
PATIENCE = 15
FIELD_STARTS = 2
EULER_STEP = 0.005
EULER_SECONDS = 12.0


def run(folders: Folders) -> Results:
    results = Results()
    for space in lasa.SPACES:
        gaps: dict[str, list[float]] = {name: [] for name in (*MAPS, "field")}
        for seed, shape in enumerate(lasa.shapes(multi_modal=True)):
            systems = {
                name: fit(space.manifold, space.demos(shape), DT) for name, fit in MAPS.items()
            }
            for name, system in systems.items():
                for start in space.random_starts(FAR_STARTS, *FAR[space.name], seed):
                    end = system.rollout(start, DT, PATIENCE * SAMPLES)[-1]
                    gaps[name].append(float(space.manifold.distance(end, space.goal)))
            for start in space.random_starts(FIELD_STARTS, 0.0, 1.0, seed):
                gaps["field"].append(_follow_field(space, systems["blend"], start))
        results.targets += [
            Target(f"{space.name}: `{name}` from far starts", np.max(gaps[name]), 1e-6)
            for name in MAPS
        ]
        results.targets.append(
            Target(f"{space.name}: the field of `blend` alone", np.max(gaps["field"]), 2e-3)
        )
    return results


def _follow_field(space: Space, system: System, point: Array) -> float:
    """The distance to the goal that is left after the Euler steps."""
    for _ in range(round(EULER_SECONDS / EULER_STEP)):
        point = space.manifold.exp(point, EULER_STEP * system.velocity(point))
    return float(space.manifold.distance(point, space.goal))
