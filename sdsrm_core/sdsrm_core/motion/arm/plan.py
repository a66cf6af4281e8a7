"""The plan of one run for the whole arm: a path of the tool, its joints, and their pace."""

import contextlib
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.errors import SdsrmError
from sdsrm_core.motion.arm.hand_clearance import taught_poses
from sdsrm_core.motion.arm.planner import LENGTH_SCALE, QUICK, THOROUGH, Effort, Planner
from sdsrm_core.motion.arm.refusal import Blocked
from sdsrm_core.motion.arm.track import JointTrack
from sdsrm_core.motion.limits import Limits
from sdsrm_core.motion.pace import Pace
from sdsrm_core.motion.path import Aim, Path
from sdsrm_core.pose import Pose
from sdsrm_core.robot import JOINT_COUNT, Robot

# The joints and the start may be read at different instants, but differ by no more than this.
_START_DISTANCE, _START_ANGLE = 0.02, math.radians(5.0)
_MOST_NUDGE = 0.01  # m. A goal that moves the path further is planned anew.
# The long way is only for the wrist: a turn of at least this, mainly about the last joint's axis.
_LEAST_REVERSED_TURN, _LEAST_ALIGNMENT = math.radians(45.0), 0.8


@dataclass(frozen=True, eq=False)
class ArmPlan:
    """A `path` that the arm can follow along `track`, at `pace`, within `limits` at `speed`."""

    planner: Planner
    path: Path
    track: JointTrack
    pace: Pace
    limits: Limits
    speed: float

    @classmethod
    def search(
        cls,
        planner: Planner,
        ways: Callable[[bool], Path],
        turn: Array,
        limits: Limits,
        speed: float,
        begun: Array | None = None,
    ) -> "ArmPlan":
        """The plan for the path `ways(False)`, or else for `ways(True)`, the long way round.

        The rotation vector `turn` (3,) is what they differ in: the turn that nobody taught.
        `begun` (k, 7) are the joints at the first k nodes, by default just the planner's start.
        """
        joints = planner.start[None] if begun is None else begun

        def along(path: Path, effort: Effort) -> "ArmPlan":
            track = JointTrack(planner.plan(path.poses, joints, effort), path.poses)
            pace = Pace(path, limits, speed, *track.caps(planner.robot.limits))
            return cls(planner, path, track, pace, limits, speed)

        # A turn of the wrist is less of a surprise than a wide swing of the elbow, so comes first.
        for effort in (QUICK, THOROUGH):
            try:
                return along(ways(False), effort)
            except Blocked as error:
                if not error.by_joints:
                    raise
                refusal = error
            if _is_wrist_turn(turn, planner.robot, joints[-1]):
                with contextlib.suppress(Blocked):
                    return along(ways(True), effort)
        raise refusal

    def admits(self, aim: Aim) -> bool:
        """Whether `aim` moves the rest of the path so little that the plan keeps its margins."""
        node = int(self.pace.parameter)
        shifts = (self.path.poses_from(node, aim) - self.path.poses[node:]) * LENGTH_SCALE
        distance = math.sqrt(np.einsum("ij,ij->i", shifts, shifts).max())
        return bool(distance <= min(self.track.leeway[node], _MOST_NUDGE))


def planner_for(
    robot: Robot | None,
    joints: ArrayLike | None,
    obstacles: Iterable[Obstacle],
    start: Pose,
    demonstrations: Iterable[Demonstration] = (),
) -> Planner | None:
    """The planner for a request's arguments, or None if it has no robot."""
    if robot is None:
        if joints is not None or obstacles:
            raise SdsrmError("Joints and obstacles need an arm. Give robot=Robot.named(...) too.")
        return None
    if not isinstance(robot, Robot):
        raise SdsrmError(f"The robot is {robot!r}. Give Robot.named(...) or Robot.from_urdf(...).")
    if joints is None:
        raise SdsrmError("A plan for the robot begins from its joints. Give joints= too.")
    positions = finite_array("The joint positions", joints, (JOINT_COUNT,))
    tool = robot.pose(positions)
    distance, angle = tool.distance_to(start), tool.angle_to(start)
    if distance > _START_DISTANCE or angle > _START_ANGLE:
        raise SdsrmError(
            f"The joints put {robot.tool_frame} {1e3 * distance:.0f} mm and "
            f"{math.degrees(angle):.0f}° from the start. Give the arm's present joints, in "
            "radians, and a robot with the same base and tool frame as the start."
        )
    return Planner(robot, obstacles, positions, taught_poses(demonstrations))


def _is_wrist_turn(turn: Array, robot: Robot, joints: Array) -> bool:
    angle = np.linalg.norm(turn)
    along_axis = abs(turn @ robot.jacobians(joints)[3:, -1])
    return bool(angle >= _LEAST_REVERSED_TURN and along_axis >= _LEAST_ALIGNMENT * angle)
