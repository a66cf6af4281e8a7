"""Between ROS messages and the page's JSON. A pose there is [x, y, z, qx, qy, qz, qw]."""

import math
from collections.abc import Iterable
from typing import Any

from geometry_msgs.msg import Pose as PoseMessage
from nav_msgs.msg import Path
from visualization_msgs.msg import Marker, MarkerArray

from sdsrm_core import Pose, SdsrmError
from sdsrm_msgs.msg import UnfinishedRun
from sdsrm_ros.conversions import pose_parts, xyz

_SHAPES = {Marker.CUBE: "box", Marker.SPHERE: "sphere", Marker.CYLINDER: "cylinder"}


def numbers(values: Iterable[float], digits: int = 4) -> list[float | None]:
    """JSON has no NaN, and a browser would refuse the whole message."""
    return [round(float(value), digits) if math.isfinite(value) else None for value in values]


def pose(message: PoseMessage) -> list[float | None]:
    position, quaternion = pose_parts(message)
    return numbers([*position, *quaternion], digits=6)


def positions(path: Path) -> list[list[float | None]]:
    return [numbers(xyz(each.pose.position)) for each in path.poses]


def solids(drawing: MarkerArray) -> list[dict[str, Any]]:
    return [
        {
            "shape": _SHAPES[each.type],
            "sides": numbers(xyz(each.scale)),
            "pose": pose(each.pose),
            "color": numbers([each.color.r, each.color.g, each.color.b]),
        }
        for each in drawing.markers
        if each.action == Marker.ADD and each.type in _SHAPES
    ]


def unfinished_run(run: UnfinishedRun) -> dict[str, Any] | None:
    goals = {each.step: pose(each.goal.pose) for each in run.goals}
    return {"name": run.name, "step": run.step, "goals": goals} if run.name else None


def read_pose(values: object) -> Pose:
    if not isinstance(values, list):
        raise SdsrmError("A pose is a list of seven numbers.")
    return Pose(values[:3], values[3:])
