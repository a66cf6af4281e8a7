"""From the messages of one topic to named arrays."""

import dataclasses
import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from sdsrm_core.demos.readers.containers.contents import Stored
from sdsrm_core.demos.readers.containers.tree import arrays_of_samples
from sdsrm_core.errors import SdsrmError, import_extra

# Each with the time of its recording, in seconds.
Messages = Iterator[tuple[float, Any]]

KNOWN_TYPES = (
    "PoseStamped, TransformStamped, FrankaState, FrankaRobotState, ImpedanceState and JointState"
)
JOINT_STATE = "sensor_msgs/msg/JointState"
_POSE_TYPE = re.compile(
    r"geometry_msgs/msg/(Pose|Transform)Stamped|sdsrm_msgs/msg/ImpedanceState|.*Franka(Robot)?State"
)
_RECORDED = "time [s]"
_MAX_COMPONENTS = 64  # A longer field is an image or a scan.


def carries_pose(message_type: str) -> bool:
    """Whether it is known where this type has the measured pose."""
    return _POSE_TYPE.fullmatch(message_type) is not None


def has_arm(joint_state: Any) -> bool:
    """A gripper's messages have only a joint or two, and may share the arm's topic."""
    return len(joint_state.position) == len(joint_state.name) > 5


def has_numbers(message: Any) -> bool:
    """Whether a message of any type has enough numbers for a position."""
    fields = [a for a in arrays_of_samples([_as_tree(message)]) if "header" not in a.name]
    return sum(field.read().size for field in fields if field.dtype.kind == "f") >= 3


def fingers(joint_state: Any) -> dict[str, float]:
    """The positions of a Franka Hand's two fingers, by name, if the message has them."""
    joints = zip(joint_state.name, joint_state.position, strict=False)
    found = {name: place for name, place in joints if re.search("finger_joint[12]$", name)}
    return found if len(found) == 2 else {}


def gripper_width(joint_states: Messages, beside: list[Stored]) -> Stored:
    """The width between the fingers, at the times at which the arrays `beside` were recorded."""
    times, widths = np.transpose(
        [(time, sum(found.values())) for time, state in joint_states if (found := fingers(state))]
    )
    recorded = next(stored for stored in beside if stored.name == _RECORDED).read()
    return Stored.of("gripper_width", np.interp(recorded, times, widths))


def arrays_of_topic(message_type: str, messages: Messages) -> list[Stored]:
    """The two clocks, and the pose, the joints, or else every field that is not too long."""
    stamps, arrivals = array("d"), array("d")

    def timed() -> Iterator[Any]:
        for arrival, message in messages:
            if message_type != JOINT_STATE or has_arm(message):
                stamp = getattr(getattr(message, "header", None), "stamp", None)
                stamps.append(stamp.sec + 1e-9 * stamp.nanosec if stamp else 0.0)
                arrivals.append(arrival)
                yield message

    if carries_pose(message_type):
        arrays = _pose_arrays(timed())
    elif message_type == JOINT_STATE:
        arrays = _joint_arrays(timed())
    else:
        fields = arrays_of_samples([_as_tree(message) for message in timed()])
        arrays = [field for field in fields if not field.name.startswith("header/stamp/")]
    return [
        Stored.of("header.stamp [s]", np.array(stamps), label="the header stamps"),
        Stored.of(_RECORDED, np.array(arrivals), label="the times of recording"),
        *arrays,
    ]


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


def _pose_arrays(messages: Iterator[Any]) -> list[Stored]:
    values, frames, count = array("d"), set(), 0
    for message in messages:
        pose, *names = _measured_pose(message)
        values.extend(pose)
        frames.add(tuple(names))
        count += 1
    poses = np.array(values).reshape(count, -1)
    return [
        Stored.of("O_T_EE" if poses.shape[1] == 16 else "pose_xyzw", poses, by_rows=True),
        Stored.of("base_frame", np.array([base for base, _ in frames])),
        Stored.of("tool_frame", np.array([tool for _, tool in frames])),
    ]


def _measured_pose(message: Any) -> tuple[Sequence[float], str, str]:
    """`x y z qx qy qz qw` or Franka's column-major matrix, then the base and the tool frame."""
    frame = message.header.frame_id
    if hasattr(message, "transform"):
        values = _values(message.transform.translation, message.transform.rotation)
        return values, frame, message.child_frame_id
    if hasattr(message, "pose"):
        values = _values(message.pose.position, message.pose.orientation)
        return values, frame, getattr(message, "tool_frame", "")
    # Franka's state has a matrix in ROS 1 and early ROS 2 releases, and a PoseStamped since.
    tool = message.O_T_EE if hasattr(message, "O_T_EE") else message.o_t_ee
    if hasattr(tool, "pose"):
        return _measured_pose(tool)[0], tool.header.frame_id or frame, ""
    return tool.tolist(), frame, ""


def _values(position: Any, rotation: Any) -> tuple[float, ...]:
    return position.x, position.y, position.z, rotation.x, rotation.y, rotation.z, rotation.w


def _joint_arrays(states: Iterator[Any]) -> list[Stored]:
    """An array for each joint, by its name, because the order differs between publishers."""
    samples = [dict(zip(state.name, state.position.tolist(), strict=True)) for state in states]
    return list(arrays_of_samples(samples))


def _as_tree(field: Any) -> Any:
    if dataclasses.is_dataclass(field):
        return {key: _as_tree(part) for key, part in vars(field).items() if key != "__msgtype__"}
    is_long = isinstance(field, list | np.ndarray | str) and len(field) > _MAX_COMPONENTS
    return {} if is_long else field
