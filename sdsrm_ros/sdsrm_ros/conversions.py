"""Between ROS messages and the core's types.

The `fill_` functions write into a message that exists, because making one costs too much at 1 kHz.
"""

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Pose as PoseMessage
from geometry_msgs.msg import PoseStamped, Twist, Vector3, Wrench
from nav_msgs.msg import Path

from sdsrm_core import Pose
from sdsrm_core.arrays import Array
from sdsrm_core.pose import pose_values, trusted_pose


def xyz(vector: Vector3) -> tuple[float, float, float]:
    return vector.x, vector.y, vector.z


def pose_parts(message: PoseMessage) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The position and the quaternion, xyzw, unchecked."""
    return xyz(message.position), (*xyz(message.orientation), message.orientation.w)


def read_pose(message: PoseMessage) -> Pose:
    """Raises SdsrmError unless the message is finite and its quaternion a rotation."""
    return Pose(*pose_parts(message))


def read_twist(message: Twist) -> tuple[float, ...]:
    return *xyz(message.linear), *xyz(message.angular)


def read_wrench(message: Wrench) -> tuple[float, ...]:
    return *xyz(message.force), *xyz(message.torque)


def read_seconds(stamp: Time) -> float:
    return stamp.sec + stamp.nanosec * 1e-9


def fill_pose(message: PoseMessage, pose: Pose) -> None:
    place, turn = message.position, message.orientation
    place.x, place.y, place.z, turn.x, turn.y, turn.z, turn.w = pose_values(pose)


def fill_vectors(first: Vector3, second: Vector3, values: Array) -> None:
    """Write (6,) into the two halves of a twist or a wrench."""
    first.x, first.y, first.z, second.x, second.y, second.z = values.tolist()


def fill_stamp(stamp: Time, nanoseconds: int) -> None:
    stamp.sec, stamp.nanosec = divmod(nanoseconds, 10**9)


def stamped(pose: Pose, frame: str = "") -> PoseStamped:
    """The stamp is zero, which RViz and TF read as "the latest"."""
    message = PoseStamped()
    message.header.frame_id = frame
    fill_pose(message.pose, pose)
    return message


def path_message(poses: Array, frame: str) -> Path:
    """From a motion's `planned_path`, (samples, 7)."""
    path = Path(poses=[stamped(trusted_pose(tuple(row)), frame) for row in poses.tolist()])
    path.header.frame_id = frame
    return path
