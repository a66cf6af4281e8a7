"""The message types that carry a tool pose, and where in each it is."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sdsrm_core.errors import SdsrmError, import_extra

KNOWN_TYPES = "PoseStamped, TransformStamped, FrankaState, FrankaRobotState and ImpedanceState"
_POSE_TYPE = re.compile(
    r"geometry_msgs/msg/(Pose|Transform)Stamped|sdsrm_msgs/msg/ImpedanceState|.*Franka(Robot)?State"
)


class Sample(NamedTuple):
    """`values` is `x y z qx qy qz qw`, or the 16 entries of Franka's column-major matrix."""

    values: Sequence[float]
    base_frame: str
    tool_frame: str = ""


def carries_pose(message_type: str) -> bool:
    """Whether `sample_of` understands this type."""
    return _POSE_TYPE.fullmatch(message_type) is not None


def sample_of(message: Any) -> Sample:
    """The measured pose in a message."""
    frame = message.header.frame_id
    if hasattr(message, "transform"):
        values = _values(message.transform.translation, message.transform.rotation)
        return Sample(values, frame, message.child_frame_id)
    if hasattr(message, "pose"):
        values = _values(message.pose.position, message.pose.orientation)
        return Sample(values, frame, getattr(message, "tool_frame", ""))
    # Franka's state has a matrix in ROS 1 and early ROS 2 releases, and a PoseStamped since.
    tool = message.O_T_EE if hasattr(message, "O_T_EE") else message.o_t_ee
    if hasattr(tool, "pose"):
        return Sample(sample_of(tool).values, tool.header.frame_id or frame)
    return Sample(tool.tolist(), frame)


def decoder(source: str, connection: Any, is_ros1: bool) -> Callable[[bytes], Any]:
    """Decode by the definition in the bag. Before ROS 2 Iron, SQLite bags stored none."""
    typesys = import_extra("rosbags.typesys", "bags")
    name, definition = connection.msgtype, connection.msgdef
    store = typesys.get_typestore(typesys.Stores.EMPTY)
    if not definition.data:
        store = typesys.get_typestore(typesys.Stores.ROS2_HUMBLE)
    elif definition.format.name == "IDL":
        for part in filter(str.strip, re.split(r"={80}\nIDL: .*\n", definition.data)):
            store.register(typesys.get_types_from_idl(part))
    else:
        store.register(typesys.get_types_from_msg(definition.data, name))
    if name not in store.types:
        raise SdsrmError(
            f"{source}: does not store the definition of {name}, so {connection.topic} cannot be "
            "decoded. Use a PoseStamped topic, or convert the bag to MCAP with `ros2 bag convert` "
            "where that type is installed."
        )
    decode = store.deserialize_ros1 if is_ros1 else store.deserialize_cdr
    return lambda data: decode(data, name)


def _values(position: Any, turn: Any) -> tuple[float, ...]:
    return position.x, position.y, position.z, turn.x, turn.y, turn.z, turn.w
