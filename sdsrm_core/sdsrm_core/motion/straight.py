"""A slow straight move, such as the way back to a skill's start."""

import dataclasses

import numpy as np

from sdsrm_core.dynamics.curves import phases
from sdsrm_core.errors import require_positive
from sdsrm_core.motion.limits import Limits, require_speed
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.nominal import NominalPath, node_count
from sdsrm_core.motion.offset import Offset
from sdsrm_core.motion.path import Path
from sdsrm_core.motion.placement import Placement
from sdsrm_core.motion.workspace import Workspace
from sdsrm_core.pose import Pose, pose_values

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
    path = Path(_line(start, placement), start, placement, lowest_shown=float(goal.position[2]))
    return Motion(path, np.array(stiffness), speed, slow, workspace)


def _line(start: Pose, placement: Placement) -> NominalPath:
    goal = placement.goal
    duration = max(
        start.distance_to(goal) / _LINEAR_SPEED,
        start.angle_to(goal) / _ANGULAR_SPEED,
        _SHORTEST_DURATION,
    )
    nodes = node_count(duration)
    first, last = placement.undo(np.array([pose_values(start), pose_values(goal)]))
    at_goal = np.tile(last, (nodes, 1))
    poses = Offset.to_start(at_goal, first).added_to(at_goal, 1.0 - phases(nodes))
    return NominalPath(poses, np.zeros((nodes, 2, 3, 3)), duration)
