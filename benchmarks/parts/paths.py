"""Restarts, moved starts and moved goals, on real recordings, beside the peer."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from benchmarks import motions, peer, trials
from benchmarks.methods import MAPS, label
from benchmarks.results import Folders, Results, Target, table
from benchmarks.timing import in_parallel
from sdsrm_core import Demonstration, Pose, Skill, Workspace
from sdsrm_core.arrays import Array
from sdsrm_core.motion.geometry.transit import arc_lengths

RESTARTS = 25  # along each path
MOVES = 40  # of both ends, for each skill
SAMPLES = 2000  # of each planned path: under a millimetre apart
MAX_MOVE = 0.15  # m
# Each figure, and our maximum for it in mm.
FIGURES = {
    "Restart: extra travel": 30.0,
    "Moved ends: below the floor": 3.0,
    "Moved ends: first 5 cm bent by": 1.0,
    "Moved ends: last 10 cm bent by": 1.0,
}

# The poses (samples, 7) from a start, to a goal or else the taught one.
Plan = Callable[[Pose, Pose | None], Array]


def run(folders: Folders) -> Results:
    results = Results()
    if not all(results.has_data(folders.data / name) for name in ("robotasks", "hammer")):
        return results
    tasks = in_parallel(_measure, motions.real_tasks(folders.data).values())
    rows = []
    for index, (name, limit) in enumerate(FIGURES.items()):
        cells = [name]
        for method in tasks[0]:
            values = 1e3 * np.concatenate([task[method][index] for task in tasks])
            target = Target(f"{name}, with {method}", values.max(), limit, "mm")
            text = f"{np.median(values):.1f} / {values.max():.1f}"
            cells.append(results.cell(target, text) if method in MAPS else text)
        rows.append([*cells, target.bound])
    header = ["Median / worst, mm", *map(label, MAPS), f"`{peer.NAME}`", "Target for our worst"]
    results.blocks.append(table(header, rows))
    return results


def _measure(demos: Sequence[Demonstration]) -> dict[str, list[Array]]:
    """For each method, the values of each of `FIGURES` on one task."""
    figures = {}
    for method in MAPS:
        skill, single = (motions.train_quietly(demos[:n], method) for n in (motions.SEEN, 1))
        moves = np.vstack(
            [
                _moves(skill, partial(_plan, skill, resume=False), start_chooses=True),
                _moves(single, partial(_plan, single, resume=False)),
            ]
        )
        figures[method] = [_extra_travel(skill, partial(_plan, skill)), *moves.T]
    # The peer cannot clean a raw recording, so it is given the cleaned ones.
    plan = peer.Peer(skill.demonstrations, motions.STEP).perform
    figures[peer.NAME] = [_extra_travel(skill, plan), *_moves(skill, plan).T]
    return figures


def _plan(skill: Skill, start: Pose, goal: Pose | None, resume: bool = True) -> Array:
    # A moved start may be out of the default reach, which is not what is measured here.
    motion = skill.start(start, goal, resume=resume, workspace=Workspace(radius=2.0))
    return motion.planned_path(SAMPLES)


def _extra_travel(skill: Skill, plan: Plan) -> Array:
    """How far each restart travels beyond what was left, on the paths from the shown starts."""
    extras = []
    for demo in skill.demonstrations:
        path = plan(demo.pose(0), None)
        arc = arc_lengths(path)
        for sample in np.searchsorted(arc, np.linspace(0.2, 1.0, RESTARTS) * arc[-1]):
            resumed = plan(Pose(path[sample, :3], path[sample, 3:]), None)
            extras.append(max(arc_lengths(resumed)[-1] - (arc[-1] - arc[sample]), 0.0))
    return np.array(extras)


def _moves(skill: Skill, plan: Plan, start_chooses: bool = False) -> Array:
    """The depth below the floor, and how each end is bent (moves, 3), with both ends moved."""
    random, shown, rows = np.random.default_rng(0), skill.demonstrations[0].pose(0), []
    to_taught_goal = cache(lambda start: plan(start, None))
    for _ in range(MOVES):
        start, goal = (trials.moved(end, random, MAX_MOVE, 0.0) for end in (shown, skill.goal))
        path = plan(start, goal)
        starts = [shown]
        if start_chooses:
            # It chooses the blend as it stands, or by where it is from the goal.
            relative = start.position - goal.position + skill.goal.position
            starts = [start, Pose(relative, start.quaternion)]
        depth = max(trials.floor(skill, [path]) - path[:, 2].min(), 0.0)
        rows.append([depth, *min((_bending(path, to_taught_goal(s)) for s in starts), key=max)])
    return np.array(rows)


def _bending(path: Array, model: Array) -> list[float]:
    """How far two paths' departures are apart if they begin at one point, and their approaches."""
    gaps = [
        trials.leading(path[::step], length) - trials.leading(model[::step], length)
        for step, length in ((1, trials.DEPARTURE), (-1, trials.APPROACH))
    ]
    return [float(np.linalg.norm(gap - gap[0], axis=1).max()) for gap in gaps]
