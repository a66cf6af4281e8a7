"""The cost of a step and of training, as ratios to `CartesianDMP` in the same run."""

import warnings
from collections.abc import Iterator
from itertools import count, islice
from time import perf_counter

import numpy as np

from benchmarks import motions, peer
from benchmarks.arm_trials import plausible_joints
from benchmarks.methods import MAPS
from benchmarks.results import Folders, Results, Target, table
from benchmarks.timing import median_seconds
from sdsrm_core import Demonstration, Pose, Robot, SdsrmWarning, Skill, train
from sdsrm_core.arrays import Array

STEPS_PER_TURN = 500
TURNS = 120
STEPS_BETWEEN_SWITCHES = 300


def run(folders: Folders) -> Results:
    peer.require_compiled_step()
    results = Results()
    sets = {"synthetic": motions.reaches(3, peer.SECONDS, 100.0)}
    _steps(sets["synthetic"], results)
    if results.has_data(folders.data / "robotasks"):
        tasks = motions.robotasks(folders.data / "robotasks")
        sets |= {task: demos[:3] for task, demos in tasks.items()}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SdsrmWarning)
        _training(sets, results)
    return results


def _steps(demos: list[Demonstration], results: Results) -> None:
    steppers = {"`CartesianDMP.step`, pose only": _peer_steps(peer.mean_rows(demos))}
    for method in MAPS:
        skill = train(demos, method=method)
        steppers[f"`{method}`"] = _our_steps(skill, switching=False)
        steppers[f"`{method}` with goal switches"] = _our_steps(skill, switching=True)
    steppers["`blend` with a robot"] = _our_steps(train(demos), False, Robot.named("panda"))
    # Taking turns exposes all of them to the same disturbances.
    turns = [[list(islice(s, STEPS_PER_TURN)) for s in steppers.values()] for _ in range(TURNS)]
    times = 1e6 * np.array(turns).swapaxes(0, 1).reshape(len(steppers), -1)
    medians, tails = np.percentile(times, [50.0, 99.9], axis=1)
    rows = [
        [name, f"{median:.1f}", f"{mean:.1f}", f"{tail:.0f}"]
        for name, median, mean, tail in zip(
            steppers, medians, times.mean(axis=1), tails, strict=True
        )
    ]
    results.blocks.append(table(["Step, µs", "Median", "Mean", "99.9th percentile"], rows))
    results.targets += [
        Target("`Motion.step` over the peer's, slowest median", max(medians[1:]) / medians[0], 0.4),
        Target("`Motion.step`, highest 99.9th percentile", max(tails[1:]), 300.0, "µs"),
    ]


def _peer_steps(rows: Array) -> Iterator[float]:
    """The seconds that each step takes, over one run after another."""
    while True:
        primitive = peer.fit(rows)
        pose, twist = rows[0].copy(), np.zeros(6)
        for _ in range(round(peer.SECONDS / peer.DT)):
            began = perf_counter()
            pose, twist = primitive.step(pose, twist)
            yield perf_counter() - began


def _our_steps(skill: Skill, switching: bool, robot: Robot | None = None) -> Iterator[float]:
    """As `_peer_steps`. A goal switch counts towards its step, and so does reading the results."""
    random = np.random.default_rng(0)
    while True:
        measured = skill.demonstrations[0].pose(0)
        joints = plausible_joints(robot, measured, random) if robot else None
        motion = skill.start(measured, robot=robot, joints=joints)
        for step in count(1):
            switches = switching and step % STEPS_BETWEEN_SWITCHES == 0
            goal = _goal_near(skill.goal, random) if switches else None
            began = perf_counter()
            if goal is not None:
                motion.set_goal(goal, rotate_approach=step % (2 * STEPS_BETWEEN_SWITCHES) == 0)
            setpoint = motion.step(peer.DT, measured)
            measured = setpoint.pose
            _ = setpoint.twist, setpoint.linear_stiffness, setpoint.angular_stiffness
            yield perf_counter() - began
            if motion.done or setpoint.progress >= 1.0:
                break


def _goal_near(goal: Pose, random: np.random.Generator) -> Pose:
    turn = goal.quaternion + random.normal(0.0, 0.05, 4)
    return Pose(goal.position + random.normal(0.0, 0.03, 3), turn / np.linalg.norm(turn))


def _training(sets: dict[str, list[Demonstration]], results: Results) -> None:
    times = {name: _training_seconds(demos) for name, demos in sets.items()}
    rows = [[name, *(f"{1e3 * time:.0f}" for time in row)] for name, row in times.items()]
    header = ["Training, ms", "Three `CartesianDMP`", "`train`", "`train` with `gmr`"]
    results.blocks.append(table(header, rows))
    worst = max(ours / theirs for theirs, ours, _ in times.values())
    results.targets.append(Target("`train` over the peer's, on the worst set", worst, 0.15))


def _training_seconds(demos: list[Demonstration]) -> list[float]:
    rows = [peer.as_rows(demo) for demo in demos]
    return median_seconds(
        lambda: [peer.fit(poses) for poses in rows],
        lambda: train(demos),
        lambda: train(demos, method="gmr"),
    )
