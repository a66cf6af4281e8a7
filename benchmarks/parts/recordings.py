"""Real recordings: how near each method comes to what a person did."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks import motions, peer
from benchmarks.figures import COLOURS, new_figure, save
from benchmarks.methods import MAPS
from benchmarks.motions import SEEN
from benchmarks.results import Folders, Results, Target, table
from benchmarks.timing import in_parallel
from sdsrm_core import Demonstration, Pose, load_demos
from sdsrm_core.arrays import Array
from sdsrm_core.skill.comparison import path_distance, pose_distance

# Each method's poses for each run of a case.
Paths = dict[str, list[list[Array]]]
CASES = ("Seen start", "Unseen start", "Unseen goal")


class DataSplit(NamedTuple):
    """A run begins at the start of each of `tested_on`. Without a goal it takes the taught one."""

    trained_on: list[Demonstration]
    tested_on: list[Demonstration]
    goals: Sequence[Pose | None]


def run(folders: Folders) -> Results:
    results = Results()
    if results.has_data(folders.data / "robotasks"):
        _robotasks(folders, results)
    if results.has_data(folders.data / "hammer"):
        results.targets.append(_hammer(folders.data / "hammer"))
    return results


def _robotasks(folders: Folders, results: Results) -> None:
    tasks = motions.robotasks(folders.data / "robotasks")
    figure, replays = new_figure(12.0, 3.8), []
    panels = figure.subplots(1, len(tasks), squeeze=False, subplot_kw={"projection": "3d"})[0]
    errors: dict[str, dict[str, Array]] = {}
    performed = in_parallel(_perform_all, tasks.values())
    for axes, (task, demos), paths in zip(panels, tasks.items(), performed, strict=True):
        errors[task] = {method: _errors(cases, demos) for method, cases in paths.items()}
        replays.append(1e3 * path_distance(paths["blend"][0][0][:, :3], demos[0].positions))
        _draw(axes, task, demos, paths)
    overall = {name: np.mean([errors[task][name] for task in tasks], axis=0) for name in paths}
    rows = [
        [task, f"`{method}`", *(f"{mm:.1f} mm, {degrees:.1f}°" for mm, degrees in cases)]
        for task, methods in {**errors, "**all**": overall}.items()
        for method, cases in methods.items()
    ]
    picture = save(figure, folders, "robotasks", "Each task from the first unseen start")
    results.blocks += [table(["Task", "Method", *CASES], rows), picture]
    ratio = overall["blend"][1, 0] / overall[peer.NAME][1, 0]
    results.targets += [
        Target("Unseen starts, all tasks: `blend`'s distance over the peer's", ratio, 1.03),
        Target("Replay of the first demonstration, on the worst task", max(replays), 4.0, "mm"),
    ]


def _cases(demos: list[Demonstration]) -> list[DataSplit]:
    """Each of `CASES`.

    All of a task's recordings end at one position. Played backwards, each has a goal of its own.
    """
    backwards = [Demonstration(d.times, d.positions[::-1], d.quaternions[::-1]) for d in demos]
    return [
        DataSplit(demos[:SEEN], demos[:SEEN], [None] * SEEN),
        DataSplit(demos[:SEEN], demos[SEEN:], [None] * len(demos[SEEN:])),
        DataSplit(backwards[:SEEN], backwards[SEEN:], [demo.pose(-1) for demo in backwards[SEEN:]]),
    ]


def _perform_all(demos: list[Demonstration]) -> Paths:
    paths: Paths = {method: [] for method in (*MAPS, peer.NAME)}
    stride = round(motions.STEP / peer.DT)
    for trained_on, tested_on, goals in _cases(demos):
        runs = [(demo.pose(0), goal) for demo, goal in zip(tested_on, goals, strict=True)]
        for method in MAPS:
            skill = motions.train_quietly(trained_on, method)
            paths[method].append([motions.perform(skill, *ends) for ends in runs])
        primitive = peer.Peer(trained_on, peer.DT)
        paths[peer.NAME].append([primitive.perform(*ends)[::stride] for ends in runs])
    return paths


def _errors(paths: list[list[Array]], demos: list[Demonstration]) -> Array:
    """The mean distance and angle (cases, 2) from the person's paths, in mm and degrees."""
    means = []
    for runs, case in zip(paths, _cases(demos), strict=True):
        shown = [np.hstack([demo.positions, demo.quaternions]) for demo in case.tested_on]
        means.append(np.mean(list(map(pose_distance, runs, shown)), axis=0))
    return np.array(means) * [1e3, 180.0 / np.pi]


def _draw(axes: Any, task: str, demos: list[Demonstration], paths: Paths) -> None:
    for demo in demos[:SEEN]:
        axes.plot(*demo.positions.T, color=COLOURS["shown"], alpha=0.4, label="trained on")
    axes.plot(*demos[SEEN].positions.T, "k--", linewidth=1, label="the person, not trained on")
    for name in ("blend", peer.NAME):
        axes.plot(*paths[name][1][0][:, :3].T, color=COLOURS[name], label=name)
    axes.set_title(f"{task} (m)", fontsize=10)
    points = np.vstack([demo.positions for demo in demos[: SEEN + 1]])
    middle, half = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0).max() / 2
    axes.auto_scale_xyz(*np.column_stack([middle - half, middle + half]))
    axes.view_init(elev=20, azim=-20)
    axes.locator_params(nbins=3)
    axes.tick_params(labelsize=7, pad=0)
    axes.set_box_aspect((1, 1, 1), zoom=0.88)


def _hammer(folder: Path) -> Target:
    demos = load_demos(folder)
    poses = motions.perform(motions.train_quietly(demos), demos[0].pose(0))
    distance = path_distance(poses[:, :3], demos[0].positions)
    return Target("The same on the raw `hammer` files, with no options", 1e3 * distance, 10.0, "mm")
