"""Whether a skill's frames are the arm's."""

import math

from rclpy.time import Time

from sdsrm_core import SdsrmError, Skill
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.conversions import read_seconds, xyz
from sdsrm_ros.node import SdsrmNode

try:
    import tf2_ros
except ImportError:
    tf2_ros = None

# Frames this near coincide: together, 0.3 mm at the arm's reach.
_SAME_PLACE, _SAME_ANGLE = 1e-4, 2e-4  # m, rad
_TRANSFORM_TIMEOUT = 0.5  # s
_LONGEST_AGE = 1.0  # s, of a transform that is not static


async def check_frames(
    node: SdsrmNode,
    transforms: "tf2_ros.Buffer | None",
    skill: Skill,
    name: str,
    state: ImpedanceState,
) -> None:
    """Refuse a skill from other frames. One that the recordings did not name is the arm's."""
    for kind, taught, present in (
        ("base", skill.base_frame, state.header.frame_id),
        ("tool", skill.tool_frame, state.tool_frame),
    ):
        if taught in ("", present):
            continue
        if difference := await _difference(node, transforms, taught, present):
            raise SdsrmError(
                f"The skill {name!r} was taught in the {kind} frame {taught!r}, but this arm's is "
                f"{present!r}, and {difference}. If they are the same, train it again with "
                f"--{kind}-frame {present} ({kind}_frame in TrainSkill). If not, also give "
                f"--{kind}-transform."
            )


async def _difference(
    node: SdsrmNode, transforms: "tf2_ros.Buffer | None", taught: str, present: str
) -> str:
    """Why two frames cannot be taken for one, or "" if TF shows that they coincide."""
    if transforms is None:
        return "tf2_ros is not installed to compare them"
    try:
        lookup = present, taught, Time()
        await node.until(lambda: transforms.can_transform(*lookup), _TRANSFORM_TIMEOUT)
        found = transforms.lookup_transform(*lookup)
    except (tf2_ros.TransformException, ValueError):
        return "TF does not connect them"
    stamp = read_seconds(found.header.stamp)  # zero for a static one
    if stamp and abs(node.get_clock().now().nanoseconds * 1e-9 - stamp) > _LONGEST_AGE:
        return "what TF says of them is out of date"
    turn = found.transform.rotation
    distance = math.hypot(*xyz(found.transform.translation))
    angle = 2.0 * math.atan2(math.hypot(*xyz(turn)), abs(turn.w))
    if distance <= _SAME_PLACE and angle <= _SAME_ANGLE:
        return ""
    return f"TF has them {1e3 * distance:.1f} mm and {math.degrees(angle):.2f} deg apart"
