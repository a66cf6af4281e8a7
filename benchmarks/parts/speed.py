"""The cost of a step and of training, as ratios to `CartesianDMP` in the same run."""

from collections.abc import Iterator
from itertools import count, islice
from time import perf_counter

import numpy as np

from benchmarks import motions, peer
from benchmarks.arm_trials import plausible_joints
from benchmarks.methods import MAPS
from benchmarks.results import Folders, Results, Target, table
from benchmarks.timing import median_seconds
from sdsrm_core import Demonstration, Pose, Robot, Skill, train
from sdsrm_core.arrays import Array

STEPS_PER_ROUND = 500  # of one method, before the next is timed
ROUNDS = 120  # enough steps for a 99.9th percentile
STEPS_BETWEEN_SWITCHES = 300  # 0.3 s


def run(folders: Folders) -> Results:
    peer.require_compiled_step()
    results = Results()
    sets = {"synthetic": motions.reaches(3, peer.SECONDS, 100.0)}
    _steps(sets["synthetic"], results)
    if results.has_data(folders.data / "robotasks"):
        tasks = motions.robotasks(folders.data / "robotasks")
        sets |= {task: demos[: motions.SEEN] for task, demos in tasks.items()}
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
    turns = [[list(islice(s, STEPS_PER_ROUND)) for s in steppers.values()] for _ in range(ROUNDS)]
    times = 1e6 * np.array(turns).swapaxes(0, 1).reshape(len(steppers), -1)
    medians, tails = np.percentile(times, [50.0, 99.9], axis=1)
    rows: list[list[str]] = []
    for name, median, tail in zip(steppers, medians, tails, strict=True):
        ratio = Target(f"{name}: step over the peer's", median / medians[0], 0.4)
        slow = Target(f"{name}: slow steps", tail, 300.0, "µs")
        cells = (
            [results.cell(ratio, f"{ratio.measured:.2f}"), results.cell(slow, f"{tail:.0f} µs")]
            if rows
            else ["", f"{tail:.0f} µs"]
        )
        rows.append([name, f"{median:.1f} µs", *cells])
    rows.append(["Target for ours", "", ratio.bound, slow.bound])
    results.blocks.append(table(["Step", "Median", "Over the peer's", "99.9th percentile"], rows))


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
    quaternion = goal.quaternion + random.normal(0.0, 0.05, 4)
    return Pose(
        goal.position + random.normal(0.0, 0.03, 3), quaternion / np.linalg.norm(quaternion)
    )


def _training(sets: dict[str, list[Demonstration]], results: Results) -> None:
    rows = []
    for name, demos in sets.items():
        theirs, blend, gmr = (1e3 * seconds for seconds in _training_seconds(demos))
        ratio = Target(f"{name}: training over the peer's", blend / theirs, 0.12)
        cells = f"{theirs:.0f} ms", f"{blend:.0f} ms", results.cell(ratio, f"{ratio.measured:.3f}")
        rows.append([name, *cells, f"{gmr:.0f} ms"])
    rows.append(["Target", "", "", ratio.bound, ""])
    header = ["Training", f"Three `{peer.NAME}`", "`train`", "Over the peer's", "With `gmr`"]
    results.blocks.append(table(header, rows))


def _training_seconds(demos: list[Demonstration]) -> list[float]:
    rows = [peer.as_rows(demo) for demo in demos]
    return median_seconds(
        lambda: [peer.fit(poses) for poses in rows],
        lambda: motions.train_quietly(demos),
        lambda: motions.train_quietly(demos, "gmr"),
    )
