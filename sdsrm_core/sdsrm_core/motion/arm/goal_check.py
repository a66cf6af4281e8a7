"""What can be said of a goal before its path and its start are known."""

from collections.abc import Iterable

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.cell.obstacles import Obstacle, Surroundings
from sdsrm_core.motion.arm.hand_clearance import HandClearance
from sdsrm_core.motion.arm.refusal import Cause, blocked, out_of_reach
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.robot import JOINT_COUNT, Robot
from sdsrm_core.robot.inverse import solve, transforms

_REACH_SEEDS, _REACH_ITERATIONS = 16, 25
_MOST_MISS = 0.005  # m and rad


def check_goal(robot: Robot, joints: Array, obstacles: Iterable[Obstacle], goal: Pose) -> None:
    """Raise `Blocked` if no skill could end at `goal`, from any start. `joints` (7,) are any."""
    pose, surroundings = np.array([pose_values(goal)]), Surroundings(obstacles)
    target = transforms(pose)
    # A skill may have been taught to touch what is there. The words are those for one that was not.
    spare = HandClearance(robot, surroundings, taught=pose).spare(target)
    untaught = HandClearance(robot, surroundings, robot.poses(joints[None]))
    check_clearance(untaught, target, spare, joints)
    check_reach(robot, target[0])


def check_clearance(hand: HandClearance, targets: Array, spare: Array, joints: Array) -> None:
    """Raise `Blocked` if the hand strikes anything at `targets` (n, 4, 4), with `spare` (n,)."""
    last = len(targets) - 1
    if hand.is_in_base(targets[-1], joints):
        what = "the hand would collide with the arm's own base"
        raise blocked(Cause(what, "Move the goal away from the base."), targets, last)
    if spare[-1] < 0.0:
        raise blocked(hand.cause(targets[-1:]), targets, last)
    if spare.min() < 0.0:
        index = int(np.argmax(spare < 0.0))
        raise blocked(hand.cause(targets[index:]), targets, index)


def check_reach(robot: Robot, goal: Array) -> None:
    """Raise `Blocked` if no joints, even past their limits, put the tool at `goal` (4, 4)."""
    seeds = np.random.default_rng(0).uniform(-2.0, 2.0, (_REACH_SEEDS, JOINT_COUNT))
    nearest = solve(robot.chain, goal, seeds, _REACH_ITERATIONS, damping=1e-3)
    if np.linalg.norm(nearest.errors(goal), axis=1).min() > _MOST_MISS:
        raise out_of_reach(goal)
