"""Single demonstrations that defeat a system which knows only its distance to the goal."""

import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks import motions
from benchmarks.results import Folders, Results, Target, table
from sdsrm_core import Demonstration
from sdsrm_core.arrays import Array
from sdsrm_core.skill.comparison import path_distance

RATE = 100  # Hz
CENTRE = np.array([0.45, 0.0, 0.35])  # m, well within the arm's reach


def run(folders: Folders) -> Results:
    cases = [
        ("A loop that ends where it began", _path_error, _loop(), 2.0, "mm"),
        ("A 270° turn: error of the angle turned", _turn_error, _turn(), 3.0, "°"),
        ("A 40 s scribble of nine laps", _path_error, _scribble(), 4.0, "mm"),
    ]
    results, rows = Results(), []
    for name, error, demo, limit, unit in cases:
        blend, gmr = (
            error(motions.perform(motions.train_quietly([demo], method), demo.pose(0)), demo)
            for method in ("blend", "gmr")
        )
        target = Target(name, blend, limit, unit)
        cell = results.cell(target, f"{blend:.2f} {unit}")
        rows.append([name, cell, target.bound, f"{gmr:.2f} {unit}"])
    results.blocks.append(table(["Demonstration", "`blend`", "Its target", "`gmr`"], rows))
    return results


def _path_error(poses: Array, demo: Demonstration) -> float:
    """In mm, the larger of both directions, so that leaving out a part of the path shows."""
    path = poses[:, :3]
    return 1e3 * max(path_distance(path, demo.positions), path_distance(demo.positions, path))


def _turn_error(poses: Array, demo: Demonstration) -> float:
    return abs(_degrees_turned(poses[:, 3:]) - _degrees_turned(demo.quaternions))


def _degrees_turned(quaternions: Array) -> float:
    """The net turn about the vertical."""
    turns = Rotation.from_quat(quaternions.copy())
    return float((turns[1:] * turns[:-1].inv()).as_rotvec(degrees=True)[:, 2].sum())


def _loop() -> Demonstration:
    angle = 2.0 * np.pi * motions.eased(6 * RATE)
    circle = np.column_stack([np.cos(angle), np.sin(angle), 0.3 * np.sin(2.0 * angle)])
    return motions.demonstration(6.0, CENTRE + 0.12 * circle, 0.2 * circle)


def _turn() -> Demonstration:
    along = motions.eased(6 * RATE)[:, None]
    turns = along * [0.0, 0.0, np.radians(270.0)]
    return motions.demonstration(6.0, CENTRE + along * [0.05, 0.0, -0.05], turns)


def _scribble() -> Demonstration:
    along = motions.eased(40 * RATE)
    angle, radius = 18.0 * np.pi * along, 0.1 + 0.04 * np.sin(23.0 * along)
    laps = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), 0.1 * along])
    return motions.demonstration(40.0, CENTRE + laps, 2.0 * laps)
