"""Real recordings: the robotasks against `CartesianDMP`, and the raw hammer files."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import motions, peer
from benchmarks.figures import COLOURS, new_figure, save
from benchmarks.methods import MAPS
from benchmarks.results import Folders, Results, Target, table
from sdsrm_core import Demonstration, SdsrmWarning, load_demos, train
from sdsrm_core.arrays import Array
from sdsrm_core.skill.comparison import path_distance, pose_distance

SEEN = 3
PEERS = {"CartesianDMP": False, "CartesianDMP, smooth scaling": True}
HEADER = ["Task", "Method", "Seen, mm", "Seen, °", "Unseen, mm", "Unseen, °"]


def run(folders: Folders) -> Results:
    results = Results()
    with warnings.catch_warnings():
        # People end these tasks centimetres apart, which training rightly points out.
        warnings.simplefilter("ignore", SdsrmWarning)
        if results.has_data(folders.data / "robotasks"):
            _robotasks(folders, results)
        if results.has_data(folders.data / "hammer"):
            results.targets.append(_hammer(folders.data / "hammer"))
    return results


def _robotasks(folders: Folders, results: Results) -> None:
    tasks = motions.robotasks(folders.data / "robotasks")
    figure = new_figure(12.0, 3.8)
    rows, task_errors = [], []
    for column, (task, demos) in enumerate(tasks.items(), start=1):
        paths = _perform_all(demos)
        # In mm and degrees, for each demonstration.
        shown = [np.hstack([demo.positions, demo.quaternions]) for demo in demos]
        errors = {
            name: np.array(list(map(pose_distance, poses, shown))) * [1e3, 180.0 / np.pi]
            for name, poses in paths.items()
        }
        task_errors.append(errors)
        rows += [[task, name, *_cells(error[None])] for name, error in errors.items()]
        first = errors["blend"][0, 0]
        results.targets.append(Target(f"{task}: replay of the first", first, 4.0, "mm"))
        results.targets.append(_against_peer(task, errors))
        _draw(figure.add_subplot(1, len(tasks), column, projection="3d"), task, demos, paths)
    overall = {name: np.array([errors[name] for errors in task_errors]) for name in task_errors[0]}
    rows += [["**all**", name, *_cells(errors)] for name, errors in overall.items()]
    results.targets.append(_against_peer("All tasks", overall))
    picture = save(figure, folders, "robotasks", "Each task from the first unseen start")
    results.blocks += [table(HEADER, rows), picture]


def _against_peer(name: str, errors: dict[str, Array]) -> Target:
    ours, theirs = (errors[method][..., SEEN:, 0].mean() for method in ("blend", "CartesianDMP"))
    return Target(f"{name}: unseen starts, against CartesianDMP", ours, theirs, "mm")


def _perform_all(demos: list[Demonstration]) -> dict[str, list[Array]]:
    """Each method's poses from the start of every demonstration."""
    starts, paths = [demo.pose(0) for demo in demos], {}
    for method in MAPS:
        skill = train(demos[:SEEN], method=method)
        paths[method] = [motions.perform(skill, start) for start in starts]
    for name, smooth_scaling in PEERS.items():
        primitive = peer.fit(peer.mean_rows(demos[:SEEN]), motions.STEP, smooth_scaling)
        paths[name] = [peer.perform(primitive, start) for start in starts]
    return paths


def _cells(errors: Array) -> list[str]:
    """The means of (tasks, demonstrations, 2), over the seen and the unseen."""
    halves = errors[:, :SEEN], errors[:, SEEN:]
    return [f"{value:.1f}" for half in halves for value in half.mean(axis=(0, 1))]


def _draw(axes: Any, task: str, demos: list[Demonstration], paths: dict[str, list[Array]]) -> None:
    for demo in demos[:SEEN]:
        axes.plot(*demo.positions.T, color=COLOURS["shown"], alpha=0.4, label="trained on")
    axes.plot(*demos[SEEN].positions.T, "k--", linewidth=1, label="the person, not trained on")
    for name, colour in (("blend", COLOURS["blend"]), ("CartesianDMP", COLOURS["peer"])):
        axes.plot(*paths[name][SEEN][:, :3].T, color=colour, label=name)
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
    poses = motions.perform(train(demos), demos[0].pose(0))
    distance = path_distance(poses[:, :3], demos[0].positions)
    return Target("hammer, with no options: replay of the first", 1e3 * distance, 10.0, "mm")
