"""Our setpoints and the peer's, each streamed to the same controller of the same imperfect arm."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks import motions, peer
from benchmarks.arm_trials import plausible_joints
from benchmarks.driven_arm import driven_arm
from benchmarks.results import Folders, Results, table
from benchmarks.timing import in_parallel
from benchmarks.trials import moved
from sdsrm_core import Demonstration, Pose, SdsrmError, Setpoint, Skill
from sdsrm_core.robot.franka import MODELS
from sdsrm_core.sim import SimulatedArm
from sdsrm_core.sim.model import STEP
from sdsrm_core.sim.panda import simulated_robot
from sdsrm_core.sim.performance import SETTLING

# In metres and radians: the taught goal, and one that is moved by up to this much.
GOAL_MOVES = ((0.0, 0.0), (0.1, math.radians(30.0)))
RUN_TIMEOUT = 40.0  # s: four times a recording's duration


class PairedTrial(NamedTuple):
    demos: Sequence[Demonstration]
    arm: str
    goal_move: tuple[float, float]
    seed: int


class FinalError(NamedTuple):
    """Whether a real arm would have stopped, and how far from the goal it is, in mm and degrees."""

    faulty: bool
    distance: float
    angle: float


def run(folders: Folders) -> Results:
    results = Results()
    if not results.has_data(folders.data / "robotasks"):
        return results
    cases = product(motions.robotasks(folders.data / "robotasks").values(), MODELS, GOAL_MOVES)
    pairs = in_parallel(_both, [PairedTrial(*case, seed) for seed, case in enumerate(cases)])
    names = ["Refused before moving", "With a reflex or a strike"]
    names += [f"From the goal, {kind}" for kind in ("median", "largest")]
    columns = [_cells(arrivals) for arrivals in zip(*pairs, strict=True)]
    rows = list(zip(names, *columns, strict=True))
    results.blocks.append(table([f"{len(pairs)} requests", "`blend`", f"`{peer.NAME}`"], rows))
    return results


def _cells(arrivals: Sequence[FinalError | None]) -> list[str]:
    """The distances are of the runs that a real arm would have finished."""
    done = [arrival for arrival in arrivals if arrival]
    valid = np.array([arrival[1:] for arrival in done if not arrival.faulty]).reshape(-1, 2)
    gaps = [np.median(valid, axis=0), valid.max(axis=0)] if len(valid) else [(np.nan, np.nan)] * 2
    counts = len(arrivals) - len(done), len(done) - len(valid)
    return [*map(str, counts), *(f"{mm:.1f} mm, {degrees:.2f}°" for mm, degrees in gaps)]


def _both(trial: PairedTrial) -> tuple[FinalError | None, FinalError]:
    """Our arrival, or None if the trial was refused, and the peer's."""
    random, seen = np.random.default_rng(trial.seed), trial.demos[: motions.SEEN]
    skill = motions.train_quietly(seen)
    start = trial.demos[int(random.integers(motions.SEEN, len(trial.demos)))].pose(0)
    joints = plausible_joints(simulated_robot(trial.arm), start, random)
    goal = moved(skill.goal, random, *trial.goal_move)

    arm = driven_arm(trial.arm, trial.seed, joints)
    theirs = _perform(arm, _peer_setpoints(seen, skill, arm.pose, goal), goal)
    arm = driven_arm(trial.arm, trial.seed, joints)
    try:
        motion = skill.start(arm.pose, goal, robot=arm.robot, joints=joints)
    except SdsrmError:
        return None, theirs

    def ours() -> Iterator[Setpoint]:
        while not motion.done and arm.time < RUN_TIMEOUT:
            yield motion.step(STEP, arm.pose)
        for _ in range(round(SETTLING / STEP)):
            yield motion.step(STEP, arm.pose)

    return _perform(arm, ours(), goal), theirs


def _peer_setpoints(
    demos: Sequence[Demonstration], skill: Skill, start: Pose, goal: Pose
) -> Iterator[Setpoint]:
    """With their twists. The peer has no stiffness, so it is given the skill's highest."""
    poses = peer.Peer(demos, STEP).perform(start, goal)
    # Past its end a primitive drifts off the goal by centimetres, so its last pose is held.
    poses = np.pad(poses, [(0, round(SETTLING / STEP)), (0, 0)], mode="edge")
    rotations = Rotation.from_quat(poses[:, 3:])
    steps = np.hstack(
        [np.diff(poses[:, :3], axis=0), (rotations[1:] * rotations[:-1].inv()).as_rotvec()]
    )
    linear, angular = (
        maximum * np.eye(3) for maximum in (skill.max_linear_stiffness, skill.max_angular_stiffness)
    )
    for pose, step in zip(poses[1:], steps, strict=True):
        yield Setpoint(Pose(pose[:3], pose[3:]), step / STEP, linear, angular, 0.0)


def _perform(arm: SimulatedArm, setpoints: Iterator[Setpoint], goal: Pose) -> FinalError:
    for setpoint in setpoints:
        arm.controller.follow(setpoint)
        arm.step()
    gap = 1e3 * arm.pose.distance_to(goal), math.degrees(arm.pose.angle_to(goal))
    return FinalError(bool(arm.reflexes or arm.strikes), *gap)
