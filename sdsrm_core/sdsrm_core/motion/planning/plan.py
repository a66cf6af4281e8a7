"""`Plan`: a path, its time scaling and its joints. `Planner` makes one."""

import contextlib
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.cell.cell import Cell
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.errors import SdsrmError
from sdsrm_core.motion.geometry.path import Path
from sdsrm_core.motion.limits import Limits
from sdsrm_core.motion.measurement import Measurement
from sdsrm_core.motion.planning.constraints.tool_clearance import taught_poses
from sdsrm_core.motion.planning.joint_path import JointPath
from sdsrm_core.motion.planning.joint_planner import LENGTH_SCALE, QUICK, THOROUGH, JointPlanner
from sdsrm_core.motion.planning.time_scaling import TimeScaling
from sdsrm_core.motion.refusal import JointRefusal, Refusal
from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_core.motion.workspace import Workspace, check_path
from sdsrm_core.robot import JOINT_COUNT

# The joints and the start may be read at different instants, but differ by no more than this.
_START_TOLERANCE = Tolerance(0.02, math.radians(5.0))
_MAX_DEVIATION = 0.01  # m. A goal that moves the path further is planned anew.
_MIN_REVERSED_ANGLE = math.radians(45.0)  # The long way round a smaller turn would be a surprise.
_MIN_WRIST_SHARE = 0.8  # of a rotation about the last joint's axis, to count as the wrist's


@dataclass(frozen=True, eq=False)
class Plan:
    """The `path` of the tool, its `timing`, and with a robot its `joints`."""

    planner: "Planner"
    path: Path
    timing: TimeScaling
    joints: JointPath | None = None

    def admits(self, retargeted: Path, node: int) -> bool:
        """Whether a path that is `retargeted` keeps the plan's margins from `node` on."""
        if self.joints is None:
            return True
        changes = (retargeted.poses_from(node) - self.path.poses[node:]) * LENGTH_SCALE
        deviation = math.sqrt(np.einsum("ij,ij->i", changes, changes).max())
        return bool(deviation <= min(self.joints.max_deviations[node], _MAX_DEVIATION))


class Planner:
    """Plans the paths of one run. It keeps no state, so it can plan in another process.

    Args:
        start: The arm at rest. With a `cell` it needs its joints.
        cell: None plans only the tool.
        demonstrations: The tool may touch what they touch.
    """

    def __init__(
        self,
        start: Measurement,
        cell: Cell | None,
        limits: Limits,
        speed: float,
        workspace: Workspace,
        demonstrations: Iterable[Demonstration] = (),
    ) -> None:
        self.start, self.limits, self.speed, self.workspace = start, limits, speed, workspace
        self._arm = None
        if cell:
            self._arm = JointPlanner(cell, _joints_of(start, cell), taught_poses(demonstrations))
        elif start.joints is not None:
            raise SdsrmError("Joints need an arm. Give cell=Cell(Robot.named(...)) too.")

    def plan(self, paths: Callable[[bool], Path], fixed: Array | None = None) -> Plan:
        """The plan for `paths(False)`, or else for `paths(True)`, which turns the long way round.

        `fixed` (k, 7) are the joints at the first k nodes; by default only the start's.
        """
        path, joints = paths(False), None
        if self._arm:
            path, joints = _search(self._arm, path, paths, fixed)
        timing = TimeScaling(path, self.limits, self.speed, *joints.rate_bounds() if joints else ())
        check_path(self.workspace, path.poses)
        return Plan(self, path, timing, joints)


def _search(
    arm: JointPlanner, short: Path, paths: Callable[[bool], Path], fixed: Array | None
) -> tuple[Path, JointPath]:
    fixed, rotation = arm.start[None] if fixed is None else fixed, short.untaught_rotation
    angle, wrist_axis = np.linalg.norm(rotation), arm.robot.jacobians(fixed[-1])[3:, -1]
    is_wrists = abs(rotation @ wrist_axis) >= _MIN_WRIST_SHARE * angle
    # A turn of the wrist is less of a surprise than a wide swing of the elbow, so it comes first.
    for resolution in (QUICK, THOROUGH):
        try:
            return short, arm.plan(short.poses, fixed, resolution)
        except JointRefusal as error:
            refusal = error
        if is_wrists and angle >= _MIN_REVERSED_ANGLE:
            with contextlib.suppress(Refusal):
                path = paths(True)
                return path, arm.plan(path.poses, fixed, resolution)
    raise refusal


def _joints_of(start: Measurement, cell: Cell) -> Array:
    if start.joints is None:
        raise SdsrmError("A plan for the robot begins from its joints. Give joints= too.")
    joints = finite_array("The joint positions", start.joints, (JOINT_COUNT,))
    tool = cell.robot.pose(joints)
    if not _START_TOLERANCE.contains(tool, start.pose):
        raise SdsrmError(
            f"The joints put {cell.robot.tool_frame} {1e3 * tool.distance_to(start.pose):.0f} mm "
            f"and {math.degrees(tool.angle_to(start.pose)):.0f}° from the start. Give the arm's "
            "present joints, in radians, and a robot with the start's base and tool frame."
        )
    return joints
