"""Whether any joints put the tool at a goal."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.motion.refusal import Refusal, pose_of
from sdsrm_core.robot import JOINT_COUNT, Robot
from sdsrm_core.robot.inverse import solve

_SEEDS = 16  # random postures, so that one of them converges if any can
_ITERATIONS = 25  # enough for Newton's method from a far seed
_MAX_ERROR = 0.005  # m and rad: what the damping leaves at the edge of the reach


def check_reach(robot: Robot, goal: Array) -> None:
    """Raise a `Refusal` if no joints, even past their limits, put the tool at `goal` (4, 4)."""
    seeds = np.random.default_rng(0).uniform(-2.0, 2.0, (_SEEDS, JOINT_COUNT))
    nearest = solve(robot.chain, goal, seeds, _ITERATIONS, damping=1e-3)
    if np.linalg.norm(nearest.errors(goal), axis=1).min() > _MAX_ERROR:
        raise Refusal(
            "The arm cannot do this: the goal is out of its reach. "
            "Move the goal nearer, or turn the tool further outwards.",
            pose_of(goal),
        )
