"""The whole arm: whether it arrives, as imperfect as a real one and from any posture."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks import motions
from benchmarks.arm_refusals import is_possible
from benchmarks.arm_trials import ArmTrial, Outcome, attempt, plausible_joints
from benchmarks.results import Folders, Results, Target, table
from benchmarks.timing import in_parallel, median_seconds
from benchmarks.trials import moved
from sdsrm_core import Demonstration, Robot, Skill, train
from sdsrm_core.robot.franka import MODELS
from sdsrm_core.robot.inverse import solve, transforms

RUNS = 200  # on each arm: enough for a 95th percentile
ELBOW_POSITIONS = 10  # spread evenly over the self-motion
# The upper arm passes the vertical between these, which puts joints 1 and 3 in line.
LEANING_BACK = (0.0, -0.6, 0.0, -2.3, 0.0, 1.7, 0.785)
LEANING_FORWARD = ((0.0, 0.5, 0.0, -1.5, 0.0, 2.0, 0.785), (0.9, 0.3, 0.0, -1.8, 0.0, 2.1, 1.685))


def run(folders: Folders) -> Results:
    results = Results()
    sets = {f"{arm}, by the shoulder": list(shoulder_trials(arm)) for arm in MODELS}
    if results.has_data(folders.data / "robotasks"):
        tasks = list(motions.robotasks(folders.data / "robotasks").values())
        sets = {f"{arm}, real tasks": list(task_trials(arm, tasks)) for arm in MODELS} | sets
        results.targets.append(_planning_time(sets["panda, real tasks"]))
    outcomes = {name: in_parallel(attempt, trials) for name, trials in sets.items()}
    needless = {
        name: sum(in_parallel(is_possible, _refused(trials, outcomes[name])))
        for name, trials in sets.items()
    }
    _tabulate(outcomes, needless, results)
    return results


def task_trials(arm: str, tasks: Sequence[Sequence[Demonstration]]) -> Iterator[ArmTrial]:
    """Skills of each task's first three demonstrations, from the starts of all nine."""
    skills = [motions.train_quietly(demos[: motions.SEEN]) for demos in tasks]
    for seed in range(RUNS):
        random = np.random.default_rng(seed)
        variant, task = divmod(seed, len(tasks))
        skill, start = skills[task], tasks[task][int(random.integers(len(tasks[task])))].pose(0)
        joints = plausible_joints(Robot.named(arm), start, random)
        speed = 1.0 + variant // 2 % 2
        goal = moved(skill.goal, random, 0.1, math.radians(30.0)) if variant % 2 else None
        switch_at = random.uniform(0.2, 0.7) * skill.duration / speed if variant // 4 % 2 else None
        yield ArmTrial(skill, arm, seed, joints, speed, goal, switch_at)


def shoulder_trials(arm: str) -> Iterator[ArmTrial]:
    """Straight reaches of 3 s, ahead and aside, at speed 2 and from all of the elbow's range."""
    robot, along = Robot.named(arm), motions.eased(300)[:, None]
    elbows = _elbow_range(robot, np.array(LEANING_BACK))
    start = robot.pose(LEANING_BACK).position
    for end in robot.poses(LEANING_FORWARD)[:, :3]:
        line = (1.0 - along) * start + along * end
        skill = train([motions.demonstration(3.0, line, np.zeros((300, 3)))])
        for seed, index in enumerate(np.linspace(0, len(elbows) - 1, ELBOW_POSITIONS).astype(int)):
            yield ArmTrial(skill, arm, seed, elbows[index], speed=2.0)


def _elbow_range(robot: Robot, middle: np.ndarray) -> list[np.ndarray]:
    """The self-motion to both sides of `middle`, until a joint is 0.15 rad from its stop."""
    target, sides = transforms(robot.poses([middle]))[0], []
    for sign in (-1.0, 1.0):
        posture, side = solve(robot.chain, target, middle[None], iterations=0), []
        direction = sign * posture.self_motions()[0]
        while robot.limits.room(posture.joints).min() > 0.15:
            side.append(posture.joints[0])
            null = posture.self_motions()[0]
            direction = null * np.sign(null @ direction)
            posture = solve(robot.chain, target, posture.joints + 0.05 * direction, iterations=3)
        sides.append(side)
    return sides[0][::-1] + sides[1]


def _planning_time(trials: Sequence[ArmTrial]) -> Target:
    def plan(skill: Skill, joints: np.ndarray, robot: Robot) -> None:
        skill.start(robot.pose(joints), robot=robot, joints=joints)

    plain = [trial for trial in trials if trial.goal is None][:40]
    jobs = [partial(plan, trial.skill, trial.joints, Robot.named(trial.arm)) for trial in plain]
    slowest = max(median_seconds(*jobs, repeats=3))
    return Target("Planning a 10 s skill, the slowest of 40", 1e3 * slowest, 150.0, "ms")


def _refused(trials: Sequence[ArmTrial], outcomes: Sequence[Outcome]) -> list[ArmTrial]:
    return [trial for trial, outcome in zip(trials, outcomes, strict=True) if outcome.refusal]


def _tabulate(sets: dict[str, list[Outcome]], needless: dict[str, int], results: Results) -> None:
    columns, events = [], Counter[tuple[str, str]]()
    for name, outcomes in sets.items():
        done = [outcome for outcome in outcomes if not outcome.refusal]
        at_goal, rest_travel, rms, worst = (
            1e3 * np.array([[o.at_goal, o.rest_travel, o.rms, o.worst] for o in done]).T
        )
        targets = [
            Target("With a reflex, strike or stall", sum(bool(o.faults) for o in outcomes), 0),
            Target("Refused", 100.0 * (len(outcomes) - len(done)) / len(outcomes), 5.0, "%"),
            Target("Refused, though possible", needless[name], 0),
            Target("From the goal, median", float(np.median(at_goal)), 1.0, "mm"),
            Target("From the goal, 95th percentile", float(np.percentile(at_goal, 95)), 2.0, "mm"),
            Target(
                "Travel at rest, 95th percentile", float(np.percentile(rest_travel, 95)), 1.0, "mm"
            ),
            Target("From the path, median RMS", float(np.median(rms)), 1.5, "mm"),
            Target("From the path, largest", worst.max(), 10.0, "mm"),
        ]
        named = [replace(target, name=f"{name}: {target.name.lower()}") for target in targets]
        columns.append([results.cell(target) for target in named])
        for outcome in outcomes:
            causes = re.findall(r": (.*?)(?: at |\.)", outcome.refusal)[:1]
            events.update((name, cause) for cause in (*causes, *outcome.faults))
    header = ["", *(f"{name}, {len(runs)} runs" for name, runs in sets.items()), "Target"]
    rows = [
        [target.name, *cells, target.bound]
        for target, *cells in zip(targets, *columns, strict=True)
    ]
    results.blocks.append(table(header, rows))
    if events:
        rows = [[*event, str(count)] for event, count in sorted(events.items())]
        results.blocks.append(table(["Runs", "Refusal or fault", "Count"], rows))
