"""From the arm's own description and its state to the arm that is planned."""

import functools
import math

from std_msgs.msg import String

from sdsrm_core import Cell, Obstacle, Robot, SdsrmError
from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.arm import Reading
from sdsrm_ros.node import SdsrmNode

# A state's joints and its pose are of one instant, so only the two models can differ.
_MAX_MISMATCH = Tolerance(0.005, 0.02)


class ArmModel:
    """Hears the URDF. The state says which of its frames are the base and the tool."""

    def __init__(self, node: SdsrmNode) -> None:
        self._node = node
        self._urdf: str | None = None
        self._has_waited = False
        self._subscription = node.create_subscription(
            String, names.DESCRIPTION, self._hear, names.LATCHED
        )

    async def await_description(self, state: ImpedanceState, timeout: float) -> None:
        """An arm must not go unplanned only because its description is still on its way."""
        if self._urdf is not None or not state.joint_positions:
            return
        publishers = self._subscription.get_publisher_count
        if publishers() or not self._has_waited:
            await self._node.until(lambda: self._urdf is not None, timeout)
            self._has_waited = True
        if self._urdf is None and publishers():
            raise SdsrmError(
                f"The arm's description has a publisher on {self._subscription.topic_name}, but "
                "has not come. Check that node, and try again."
            )

    def cell(self, reading: Reading, obstacles: tuple[Obstacle, ...]) -> tuple[Cell | None, str]:
        """The cell of the arm at `reading`, or else None and why it cannot be planned."""
        topic = self._subscription.topic_name
        if not reading.state.joint_positions:
            lack = "the controller's state has no joints. Update the controller."
        elif self._urdf is None:
            lack = f"nothing publishes its URDF on {topic}. Start robot_state_publisher."
        else:
            try:
                return Cell(_measured_robot(self._urdf, reading), obstacles), ""
            except SdsrmError as error:
                raise SdsrmError(f"The URDF on {topic} is not this arm's. {error}") from error
        if obstacles:
            raise SdsrmError(f"The arm cannot be planned round the obstacles, because {lack}")
        return None, lack

    def _hear(self, message: String) -> None:
        self._urdf = message.data


def _measured_robot(urdf: str, reading: Reading) -> Robot:
    robot = _robot(urdf, reading.state.tool_frame, reading.state.header.frame_id)
    tool = robot.pose(reading.state.joint_positions)
    if not _MAX_MISMATCH.contains(tool, reading.pose):
        raise SdsrmError(
            f"It puts {robot.tool_frame} {1000 * tool.distance_to(reading.pose):.0f} mm and "
            f"{math.degrees(tool.angle_to(reading.pose)):.0f} degrees from the measured pose. "
            "Publish the URDF that the controller uses."
        )
    return robot


@functools.lru_cache(maxsize=1)
def _robot(urdf: str, tool_frame: str, base_frame: str) -> Robot:
    if not urdf.lstrip().startswith("<"):  # It would be taken for a file's name.
        raise SdsrmError("It is not XML. Publish the URDF's text.")
    return Robot.from_urdf(urdf, tool_frame, base_frame)
