"""A slow straight move, such as the way back to a skill's start."""

import dataclasses
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.dynamics.curves import phases
from sdsrm_core.errors import require_positive
from sdsrm_core.motion.arm.plan import ArmPlan, planner_for
from sdsrm_core.motion.fade import even_fade
from sdsrm_core.motion.limits import Limits, require_speed
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.nominal import NominalPath, node_count
from sdsrm_core.motion.offset import Offset
from sdsrm_core.motion.path import Path
from sdsrm_core.motion.placement import Placement
from sdsrm_core.motion.workspace import Workspace
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.robot import Robot

# In m/s and rad/s, at speed 1.
_LINEAR_SPEED, _ANGULAR_SPEED = 0.1, 0.5
_SHORTEST_DURATION = 0.2


def move_to(
    start: Pose,
    goal: Pose,
    speed: float = 1.0,
    *,
    limits: Limits | None = None,
    workspace: Workspace | None = None,
    linear_stiffness: float = 1000.0,
    angular_stiffness: float = 150.0,
    robot: Robot | None = None,
    joints: ArrayLike | None = None,
    obstacles: Iterable[Obstacle] = (),
) -> Motion:
    """Begin a move along a straight line, which turns the tool evenly and the short way.

    Args:
        start: Where the arm is.
        goal: Where to end.
        speed: 1 is at most 0.1 m/s and 0.5 rad/s. The limits still hold.
        limits: By default `Limits()`.
        workspace: By default `Workspace()`.
        linear_stiffness: In N/m.
        angular_stiffness: In Nm/rad.
        robot, joints, obstacles: As for `Skill.start`. The wrist may then turn the long way.
    """
    speed, workspace, limits = require_speed(speed), workspace or Workspace(), limits or Limits()
    workspace.check(start, "start")
    workspace.check(goal, "goal")
    stiffness = [
        require_positive("linear_stiffness", linear_stiffness),
        require_positive("angular_stiffness", angular_stiffness),
    ]
    # As limits, the slow speeds also hold on the way to a new goal.
    slow = dataclasses.replace(
        limits,
        linear_speed=min(limits.linear_speed, speed * _LINEAR_SPEED),
        angular_speed=min(limits.angular_speed, speed * _ANGULAR_SPEED),
    )
    placement = Placement(goal, goal)
    first, last = placement.undo(np.array([pose_values(start), pose_values(goal)]))
    offset = Offset.to_start(last[None], first)

    def line(long_way: bool) -> Path:
        nominal = _line(last, offset.the_long_way() if long_way else offset)
        # With an even fade, the path to a new goal is the straight line from the start to it.
        fade = even_fade(len(nominal.poses))
        return Path(nominal, start, placement, lowest_shown=float(goal.position[2]), fade=fade)

    planner = planner_for(robot, joints, obstacles, start)
    plan = ArmPlan.search(planner, line, offset.turn, slow, speed) if planner else line(False)
    return Motion(plan, np.array(stiffness), speed, slow, workspace)


def _line(goal: Array, offset: Offset) -> NominalPath:
    """From `offset` away to the pose `goal` (7,)."""
    duration = max(
        float(np.linalg.norm(offset.shifts)) / _LINEAR_SPEED,
        float(np.linalg.norm(offset.turn)) / _ANGULAR_SPEED,
        _SHORTEST_DURATION,
    )
    nodes = node_count(duration)
    poses = offset.added_to(np.tile(goal, (nodes, 1)), 1.0 - phases(nodes))
    return NominalPath(poses, np.zeros((nodes, 2, 3, 3)), duration)
