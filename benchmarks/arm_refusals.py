"""Whether the arm could have done a request that was refused. It shares no search with the planner.

Only the joints' stops count here, with no margin. So what this rules out, no plan can do.
"""

import numpy as np

from benchmarks.arm_trials import ArmTrial
from sdsrm_core import Pose, Robot
from sdsrm_core.arrays import Array
from sdsrm_core.pose import pose_values
from sdsrm_core.robot.inverse import Postures, solve, transforms

_GUESSES = 200  # random postures, from which inverse kinematics tries the goal
_PATH_POSES = 150  # so that the joints change little from one to the next
_GRID_STEP = 0.05  # rad. Postures that are nearer than this count as one.
_SWINGS = (-0.15, -0.07, -0.02, 0.02, 0.07, 0.15)  # rad along the self-motion


def is_possible(trial: ArmTrial) -> bool:
    """False if no joints reach the goal, or none that follow the first path lead from the start."""
    robot, skill = Robot.named(trial.arm), trial.skill
    if not _is_reachable(robot, trial.goal or skill.goal):
        return False
    first_goal = None if trial.switch_at else trial.goal
    path = skill.start(robot.pose(trial.joints), first_goal).planned_path(_PATH_POSES)
    joints = trial.joints[None]
    for target in transforms(path):
        joints = _flood_fill(robot, target, joints)
        if not len(joints):
            return False
    return True


def _is_reachable(robot: Robot, goal: Pose) -> bool:
    target, limits = transforms(np.array([pose_values(goal)]))[0], robot.limits
    guesses = np.random.default_rng(0).uniform(limits.lower, limits.upper, (_GUESSES, 7))
    return bool(_are_valid(robot, solve(robot.chain, target, guesses, 60, 1e-4), target).any())


def _flood_fill(robot: Robot, target: Array, guesses: Array) -> Array:
    """All joints (n, 7) at `target` (4, 4) that the elbow can swing to, from near `guesses`."""
    found: dict[bytes, Array] = {}
    while len(guesses):
        postures = solve(robot.chain, target, guesses, 4, tolerance=1e-5)
        new = []
        for index in np.flatnonzero(_are_valid(robot, postures, target)):
            key = (postures.joints[index] // _GRID_STEP).tobytes()
            if key not in found:
                found[key] = postures.joints[index]
                new.append(index)
        joints, directions = postures.joints[new], postures.self_motions()[new]
        guesses = np.vstack([joints + swing * directions for swing in _SWINGS])
    return np.array(list(found.values()))


def _are_valid(robot: Robot, postures: Postures, target: Array) -> np.ndarray:
    exact = np.abs(postures.errors(target)).max(axis=1) < 1e-4
    return exact & (robot.limits.room(postures.joints).min(axis=1) > 0.0)
