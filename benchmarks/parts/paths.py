"""Restarts, moved starts and moved goals, on real recordings."""

import warnings

import numpy as np

from benchmarks import motions, trials
from benchmarks.methods import MAPS
from benchmarks.results import Folders, Results, Target, table
from sdsrm_core import Pose, SdsrmWarning, Skill, Workspace, train
from sdsrm_core.arrays import Array
from sdsrm_core.motion.fade import arc_lengths

SEEN, RESTARTS, MOVES, SAMPLES = 3, 25, 40, 2000
LARGEST_MOVE = 0.15
# Each figure, and the most that it may be, in mm.
FIGURES = {
    "Restart: extra travel": 30.0,
    "Below the floor": 3.0,
    "First 5 cm: change of shape": 1.0,
    "Last 10 cm: change of shape": 1.0,
}


def run(folders: Folders) -> Results:
    results = Results()
    if not all(results.has_data(folders.data / name) for name in ("robotasks", "hammer")):
        return results
    rows, worst = [], np.zeros(len(FIGURES))
    for task, demos in motions.real_tasks(folders.data).items():
        for method in MAPS:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", SdsrmWarning)
                skill, single = train(demos[:SEEN], method), train(demos[:1], method)
            moves = np.maximum(_moves(skill), _moves(single))
            figures = 1e3 * np.array([_extra_travel(skill), *moves])
            rows.append([task, f"`{method}`", *(f"{figure:.2f}" for figure in figures)])
            worst = np.maximum(worst, figures)
    results.blocks.append(table(["Task", "Map", *(f"{name}, mm" for name in FIGURES)], rows))
    results.targets += [
        Target(name, figure, limit, "mm")
        for (name, limit), figure in zip(FIGURES.items(), worst, strict=True)
    ]
    return results


def _plan(skill: Skill, start: Pose, goal: Pose | None = None, resume: bool = True) -> Array:
    # A moved start may be out of the default reach, which is not what is measured here.
    motion = skill.start(start, goal, resume=resume, workspace=Workspace(radius=2.0))
    return motion.planned_path(SAMPLES)


def _extra_travel(skill: Skill) -> float:
    """The most that a restart travels beyond what was left, on the paths from the shown starts."""
    extra = 0.0
    for demo in skill.demonstrations:
        path = _plan(skill, demo.pose(0))
        way = arc_lengths(path)
        for sample in np.searchsorted(way, np.linspace(0.2, 1.0, RESTARTS) * way[-1]):
            resumed = _plan(skill, Pose(path[sample, :3], path[sample, 3:]))
            extra = max(extra, arc_lengths(resumed)[-1] - (way[-1] - way[sample]))
    return extra


def _moves(skill: Skill) -> Array:
    """The worst depth below the floor, and change of each end's shape, with both ends moved."""
    random, shown, rows = np.random.default_rng(0), skill.demonstrations[0].pose(0), []
    for _ in range(MOVES):
        start, goal = (trials.moved(end, random, LARGEST_MOVE, 0.0) for end in (shown, skill.goal))
        path = _plan(skill, start, goal, resume=False)
        starts = [shown]
        if len(skill.demonstrations) > 1:
            # The start chooses the blend: as it stands, or by where it is from the goal.
            relative = start.position - goal.position + skill.goal.position
            starts = [start, Pose(relative, start.quaternion)]
        models = [_plan(skill, each, resume=False) for each in starts]
        depth = max(trials.floor(skill, [path]) - path[:, 2].min(), 0.0)
        rows.append([depth, *min((_bending(path, model) for model in models), key=max)])
    return np.max(rows, axis=0)


def _bending(path: Array, model: Array) -> list[float]:
    """How far two paths' departures are apart if they begin at one point, and their approaches."""
    gaps = [
        trials.leading(path[::step], length) - trials.leading(model[::step], length)
        for step, length in ((1, trials.DEPARTURE), (-1, trials.APPROACH))
    ]
    return [float(np.linalg.norm(gap - gap[0], axis=1).max()) for gap in gaps]
