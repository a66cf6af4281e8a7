"""A slow straight move, such as the way back to a skill's start."""

import dataclasses
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.cell.cell import Cell, cell_from
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.dynamics.curves import phases
from sdsrm_core.errors import require_positive
from sdsrm_core.motion.geometry.floor import Floor
from sdsrm_core.motion.geometry.layout import Layout
from sdsrm_core.motion.geometry.nominal import NominalPath, node_count
from sdsrm_core.motion.geometry.offset import Offset
from sdsrm_core.motion.geometry.offset_weights import OffsetWeights
from sdsrm_core.motion.geometry.path import Course, Path
from sdsrm_core.motion.geometry.placement import Placement
from sdsrm_core.motion.limits import Limits, require_speed
from sdsrm_core.motion.measurement import Measurement
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.planning.plan import Planner
from sdsrm_core.motion.workspace import Workspace
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.robot import Robot

_LINEAR_SPEED = 0.1  # m/s at speed 1: slow, since nobody has shown this path
_ANGULAR_SPEED = 0.5  # rad/s, likewise
_MIN_DURATION = 0.2  # s, so that a move of no length still has a rate


def move_to(
    start: Pose,
    goal: Pose,
    speed: float = 1.0,
    *,
    limits: Limits | None = None,
    workspace: Workspace | None = None,
    linear_stiffness: float = 1000.0,
    angular_stiffness: float = 150.0,
    cell: Cell | None = None,
    joints: ArrayLike | None = None,
    robot: Robot | None = None,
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
        cell, joints, robot, obstacles: As for `Skill.start`. The wrist may then turn the long way.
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
    placement, height = Placement(goal, goal), float(goal.position[2])
    first, last = placement.undo(np.array([pose_values(start), pose_values(goal)]))
    offset = Offset.to_start(last[None], first)

    def line(long_way: bool) -> Path:
        nominal = _line(last, offset.the_long_way() if long_way else offset)
        # With linear weights, the path to a new goal is the straight line from the start to it.
        weights = OffsetWeights.linear(len(nominal.poses))
        floor = Floor(height, nominal.poses, start.position[2:], weights.approach)
        poses, no_offset = placement.apply(nominal.poses), np.zeros((len(nominal.poses), 2))
        course = Course(poses, nominal.stiffness_deficits, no_offset, offset.rotation)
        layout = Layout(nominal, placement, placement, placement, height)
        return Path(layout, course, weights, floor)

    cell = cell_from(cell, robot, obstacles)
    planner = Planner(Measurement(start, joints), cell, slow, speed, workspace)
    return Motion(planner.plan(line), np.array(stiffness))


def _line(goal: Array, offset: Offset) -> NominalPath:
    """From `offset` away to the pose `goal` (7,)."""
    duration = max(
        float(np.linalg.norm(offset.translations)) / _LINEAR_SPEED,
        float(np.linalg.norm(offset.rotation)) / _ANGULAR_SPEED,
        _MIN_DURATION,
    )
    nodes = node_count(duration)
    poses = offset.added_to(np.tile(goal, (nodes, 1)), 1.0 - phases(nodes))
    return NominalPath(poses, np.zeros((nodes, 2, 3, 3)), duration)
