"""Runs of a skill on the imperfect arm, from postures that nobody chose for it."""

import math
from dataclasses import dataclass

import numpy as np

from benchmarks.driven_arm import driven_arm
from sdsrm_core import Pose, Robot, SdsrmError, Skill
from sdsrm_core.arrays import Array
from sdsrm_core.pose import pose_values
from sdsrm_core.robot import franka
from sdsrm_core.robot.inverse import solve, transforms
from sdsrm_core.sim import SimulatedArm
from sdsrm_core.sim.performance import Simulation
from sdsrm_core.sim.trajectory import GoalSwitch

RESTING = 1.0  # s after the arrival, in which the arm should stay still
# Where a person might leave the arm: around a bent elbow, and not against a stop.
_MEAN_JOINTS = np.array([0.0, 0.0, 0.0, -2.0, 0.0, 2.0, 0.8])
_SPREAD = np.array([0.8, 0.5, 0.8, 0.4, 0.8, 0.5, 1.0])  # rad, as standard deviations
_MIN_JOINT_MARGIN = 0.1  # rad from every joint limit
_MIN_ELBOW_HEIGHT = 0.3  # m, which is clear of a table


@dataclass(frozen=True)
class ArmTrial:
    """A request to the arm `arm`, drawn with `seed`. With `switch_at`, the goal comes then."""

    skill: Skill
    arm: str
    seed: int
    joints: Array
    speed: float
    goal: Pose | None = None
    switch_at: float | None = None


@dataclass(frozen=True)
class Outcome:
    """What came of a trial, in metres. After a refusal the distances are NaN.

    Attributes:
        refusal: Its message, or "".
        faults: The reflexes and strikes, and "stalled".
        at_goal: From the goal, once the arm has had its time to settle.
        rest_travel: The length of the tool's path in the `RESTING` after that.
        rms, worst: From the setpoint, during the motion.
    """

    refusal: str = ""
    faults: tuple[str, ...] = ()
    at_goal: float = math.nan
    rest_travel: float = math.nan
    rms: float = math.nan
    worst: float = math.nan


def plausible_joints(robot: Robot, pose: Pose, random: np.random.Generator) -> Array:
    """Random joints at `pose`. The path that follows has no say in them."""
    target = transforms(np.array([pose_values(pose)]))[0]
    for _ in range(20):
        guesses = random.normal(_MEAN_JOINTS, _SPREAD, (16, len(_MEAN_JOINTS)))
        found = solve(robot.chain, target, guesses, iterations=30, damping=1e-4)
        gaps = robot.body.self_gaps(robot.body.segments(found.frames))
        plausible = (
            (np.abs(found.errors(target)).max(axis=1) < 1e-6)
            & (robot.limits.room(found.joints).min(axis=1) > _MIN_JOINT_MARGIN)
            & (gaps.min(axis=1) > franka.SELF_COLLISION_GAP)
            & (found.frames[:, 4, 2, 3] > _MIN_ELBOW_HEIGHT)
        )
        if plausible.any():
            return found.joints[plausible.argmax()]
    raise RuntimeError(f"The {robot.name} has no plausible posture at {pose}.")


def attempt(trial: ArmTrial) -> Outcome:
    arm = driven_arm(trial.arm, trial.seed, trial.joints)
    switch = GoalSwitch(trial.switch_at, trial.goal) if trial.goal and trial.switch_at else None
    goal = None if switch else trial.goal
    try:
        motion = trial.skill.start(
            arm.pose, goal, trial.speed, robot=arm.robot, joints=trial.joints
        )
        simulation = Simulation("Trial", arm, motion, switch)
        simulation.finish()
    except SdsrmError as error:
        return Outcome(refusal=str(error), faults=_faults(arm))
    at_goal = arm.pose.distance_to(motion.goal)
    simulation.advance(RESTING)
    run = simulation.log()
    resting = run.measured[run.between(run.setpoints.times[-1] - RESTING, run.setpoints.times[-1])]
    return Outcome(
        faults=_faults(arm) + (("stalled",) if run.arrival is None else ()),
        at_goal=at_goal,
        rest_travel=float(np.linalg.norm(np.diff(resting[:, :3], axis=0), axis=1).sum()),
        rms=run.tracking_rms,
        worst=float(run.position_errors[run.moving].max()),
    )


def _faults(arm: SimulatedArm) -> tuple[str, ...]:
    return (*arm.reflexes, *(f"{first} struck {second}" for first, second in arm.strikes))
