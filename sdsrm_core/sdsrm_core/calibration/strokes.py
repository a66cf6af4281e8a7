"""The moves of a calibration: each joint in turn swings to and fro about where it began."""

import math
from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.cell.cell import Cell
from sdsrm_core.errors import SdsrmError
from sdsrm_core.motion.planning.constraints.margins import Margins
from sdsrm_core.motion.planning.constraints.tool_clearance import ToolClearance
from sdsrm_core.motion.workspace import Workspace
from sdsrm_core.pose import Pose, pose_values, trusted_pose
from sdsrm_core.robot import JOINT_COUNT
from sdsrm_core.robot.inverse import Postures, transforms
from sdsrm_core.rotations import added, turned

REACH = 0.05  # m that a swing moves the tool at most. The rest of 10 cm is for its error.
SWING = 0.1  # rad that it turns the joint at most. The rest of 20° is for its error.
_ENDS = (1.0, -1.0, 1.0, -1.0, 1.0, 0.0)  # of the strokes, in swings. The long ones are measured.
_DURATIONS = (1.0, 1.6, 1.6, 1.6, 1.6, 1.0)  # s: fast enough that no joint sticks


class Stroke(NamedTuple):
    """One `joint` goes from `start` to `end`, in rad from where it began, in `duration` seconds."""

    joint: int
    start: float
    end: float
    duration: float

    @property
    def is_measured(self) -> bool:
        return self.start == -self.end

    def at(self, time: float) -> tuple[float, float]:
        """The joint's offset and its velocity, on half a cosine."""
        phase, half = math.pi * time / self.duration, 0.5 * (self.end - self.start)
        velocity = half * math.sin(phase) * math.pi / self.duration
        return self.start + half * (1.0 - math.cos(phase)), velocity


class Swing:
    """The tool's circle while one joint turns. The robot's kinematics take half of a 1 kHz cycle.

    With (v, z) the joint's `column` (6,) of the Jacobian at `pose`, and ^ the cross product:

        p(θ) = p + v·sin θ + (z ^ v)·(1 - cos θ)
    """

    def __init__(self, pose: Pose, column: Array) -> None:
        self._pose = pose_values(pose)
        self._along, self._axis = column[:3].tolist(), column[3:].tolist()
        self._inwards = np.cross(self._axis, self._along).tolist()

    def at(self, angle: float) -> tuple[Pose, Array]:
        """The tool's pose, and its twist (6,) for 1 rad/s."""
        sine, cosine = math.sin(angle), math.cos(angle)
        position = added(added(self._pose[:3], self._along, sine), self._inwards, 1.0 - cosine)
        velocity = [cosine * a + sine * b for a, b in zip(self._along, self._inwards, strict=True)]
        pose = trusted_pose((*position, *turned(self._pose[3:], self._axis, angle)))
        return pose, np.array(velocity + self._axis)


def plan_strokes(cell: Cell, joints: Array, workspace: Workspace) -> list[Stroke]:
    """The strokes around `joints` (7,). Raises `SdsrmError` if the arm has no room for them."""
    levers = np.linalg.norm(cell.robot.jacobians(joints)[:3], axis=0)
    swings = REACH / np.maximum(levers, REACH / SWING)
    visited = joints + np.vstack([share * np.diag(swings) for share in np.linspace(-1, 1, 11)])
    _require_room(cell, joints, visited)
    for posture in visited:
        workspace.check(cell.robot.pose(posture), "calibration's pose")
    return [
        Stroke(joint, start * swings[joint], end * swings[joint], duration)
        for joint in range(JOINT_COUNT)
        for start, end, duration in zip((0.0, *_ENDS[:-1]), _ENDS, _DURATIONS, strict=True)
    ]


def _require_room(cell: Cell, joints: Array, visited: Array) -> None:
    robot, path = cell.robot, np.vstack([visited, joints])
    margins, postures = Margins(cell, joints), Postures.at(robot.chain, path)
    tool = ToolClearance(cell, np.empty((0, 7)), robot.poses(joints))
    targets = transforms(robot.poses(path))
    slack, tool_slack = margins.slack(postures), tool.slack(targets)
    if slack.min() < 0.0:
        worst = slack.min(axis=1).argmin()
        cause = margins.cause(slack[worst], postures.frames[worst])
    elif tool_slack.min() < 0.0:
        cause = tool.cause(targets[tool_slack.argmin() :])
    else:
        return
    raise SdsrmError(
        f"The arm cannot be calibrated here: {cause.what}. "
        "Guide it into free space, with its elbow bent and its joints far from their stops."
    )
