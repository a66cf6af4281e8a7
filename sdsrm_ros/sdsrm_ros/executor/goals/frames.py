"""All that the executor asks of TF: where a goal is, and whether two frames are the same."""

import math

from geometry_msgs.msg import PoseStamped
from rclpy.time import Time
from scipy.spatial.transform import Rotation

from sdsrm_core import Pose, SdsrmError, Skill
from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros.conversions import read_pose, read_seconds, xyz
from sdsrm_ros.node import SdsrmNode

try:
    import tf2_ros

    from sdsrm_ros.executor.goals.transforms import RewindingBuffer
except ImportError:
    tf2_ros = None

_TRANSFORM_TIMEOUT = 0.5  # s. A goal that is stamped "now" is ahead of the latest transform.
_SAME_FRAME = Tolerance(1e-4, 2e-4)  # together, 0.3 mm at the arm's reach
_MAX_FRAME_AGE = 1.0  # s, of a transform that shows two frames to be the same
_IDENTITY = Pose((0, 0, 0), (0, 0, 0, 1))


def is_unfilled(goal: PoseStamped) -> bool:
    """Whether the sender left the pose alone, whatever its frame."""
    return goal.pose == PoseStamped().pose


def is_unset(goal: PoseStamped) -> bool:
    """Whether the sender left the goal alone. That pose is inside the arm's foot, so is no loss."""
    return not goal.header.frame_id and is_unfilled(goal)


class Frames:
    """Uses TF where it is installed."""

    def __init__(self, node: SdsrmNode) -> None:
        self._node = node
        self._buffer = RewindingBuffer() if tf2_ros else None
        if tf2_ros:
            self._listener = tf2_ros.TransformListener(self._buffer, node)

    async def read_goal(self, message: PoseStamped, base_frame: str, lifetime: float) -> Pose:
        """The goal in `base_frame`. A frame that is not static counts for `lifetime` seconds."""
        try:
            pose = read_pose(message.pose)
        except SdsrmError as error:
            raise SdsrmError(f"The goal is not a pose. {error}") from error
        frame = message.header.frame_id
        if frame in ("", base_frame):
            return pose
        try:
            origin = await self._look_up(base_frame, frame, lifetime, message.header.stamp)
        except SdsrmError as error:
            raise SdsrmError(
                f"The goal is in the frame {frame!r}, and {error}. "
                f"Give the goal in {base_frame!r}, or check that its frame is published."
            ) from error
        rotation = Rotation.from_quat(origin.quaternion)
        return Pose(
            rotation.apply(pose.position) + origin.position,
            (rotation * Rotation.from_quat(pose.quaternion)).as_quat(),
        )

    async def check_skill(self, skill: Skill, name: str, state: ImpedanceState) -> None:
        """Refuse a skill from other frames. One that the recordings did not name is the arm's."""
        for kind, taught, present in (
            ("base", skill.base_frame, state.header.frame_id),
            ("tool", skill.tool_frame, state.tool_frame),
        ):
            try:
                if taught not in ("", present):
                    _require_identity(await self._look_up(present, taught, _MAX_FRAME_AGE))
            except SdsrmError as error:
                raise SdsrmError(
                    f"The skill {name!r} was taught in the {kind} frame {taught!r}, but this arm's "
                    f"is {present!r}, and {error}. If they are the same, train it again with "
                    f"--{kind}-frame {present} ({kind}_frame in TrainSkill). If not, also give "
                    f"--{kind}-transform."
                ) from error

    async def _look_up(
        self, parent: str, frame: str, lifetime: float, stamp: object = None
    ) -> Pose:
        """`frame` in `parent`, at `stamp` or else now. Its SdsrmError is a clause."""
        if (buffer := self._buffer) is None:
            raise SdsrmError("tf2_ros is not installed")
        try:
            lookup = parent, frame, Time.from_msg(stamp) if stamp else Time()
            await self._node.until(lambda: buffer.can_transform(*lookup), _TRANSFORM_TIMEOUT)
            found = buffer.lookup_transform(*lookup).transform
            seen = read_seconds(buffer.lookup_transform(parent, frame, Time()).header.stamp)
        except (tf2_ros.TransformException, ValueError) as error:
            raise SdsrmError(f"TF cannot place it ({error})") from error
        # A frame stays in TF long after its object has gone. A static one has the stamp zero.
        # One from before a simulator's reset lies in the future.
        age = abs(self._node.get_clock().now().nanoseconds * 1e-9 - seen)
        if seen and age > lifetime:
            raise SdsrmError(f"TF is out of date: it last placed that frame {age:.0f} s ago")
        return Pose(xyz(found.translation), (*xyz(found.rotation), found.rotation.w))


def _require_identity(pose: Pose) -> None:
    if not _SAME_FRAME.contains(pose, _IDENTITY):
        distance, angle = pose.distance_to(_IDENTITY), math.degrees(pose.angle_to(_IDENTITY))
        raise SdsrmError(f"TF has them {1e3 * distance:.1f} mm and {angle:.2f} deg apart")
