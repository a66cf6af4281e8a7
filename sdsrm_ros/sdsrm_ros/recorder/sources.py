"""Where the recorder's poses come from: this project's controller, or any PoseStamped topic."""

import time
from collections.abc import Iterator

from geometry_msgs.msg import PoseStamped
from rclpy.exceptions import NameValidationException

from sdsrm_core import SdsrmError
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.arm import ArmMonitor
from sdsrm_ros.mailbox import Mailbox
from sdsrm_ros.node import SdsrmNode
from sdsrm_ros.recorder.recording import Sample

_QUEUE_DEPTH = 400  # Outlasts a slow disk by two seconds at 200 Hz.


class TopicSource:
    """A topic of poses."""

    def __init__(
        self,
        node: SdsrmNode,
        topic: str,
        timeout: float,
        tool_frame: str = "",
        message_type: type = PoseStamped,
    ) -> None:
        self._node, self._timeout, self._tool_frame = node, timeout, tool_frame
        try:
            self._mailbox = Mailbox.open(node, message_type, topic, names.best_effort(_QUEUE_DEPTH))
        except NameValidationException as error:
            raise SdsrmError(f"pose_topic is {topic!r}. Give a valid topic name.") from error
        self.topic = self._mailbox.subscription.topic_name

    def samples(self) -> Iterator[tuple[Sample, float]]:
        """What has come since the last call, each with its time of arrival in seconds."""
        for message, info in self._mailbox.take_all():
            yield message, (info["received_timestamp"] or time.time_ns()) * 1e-9

    def check_fault(self) -> None:
        """Raise SdsrmError if the arm's driver says that the arm has stopped."""

    def skip_backlog(self) -> None:
        self._mailbox.clear()

    async def prepare(self) -> tuple[str, str]:
        """Check that a recording can start, and give the base frame and the tool frame."""
        self.skip_backlog()
        came: list[tuple[Sample, float]] = []

        def has_come() -> bool:
            came.extend(self.samples())
            return bool(came)

        if not await self._node.until(has_come, self._timeout):
            raise SdsrmError(
                f"No PoseStamped arrives on {self.topic}. Start its publisher, or set pose_topic."
            )
        return came[-1][0].header.frame_id, self._tool_frame


class ControllerSource(TopicSource):
    """The measured pose in the controller's state."""

    def __init__(self, node: SdsrmNode, timeout: float, arm: ArmMonitor) -> None:
        super().__init__(node, names.STATE, timeout, message_type=ImpedanceState)
        self._arm = arm

    def check_fault(self) -> None:
        self._arm.fault.check()

    async def prepare(self) -> tuple[str, str]:
        state = (await self._arm.undriven(self._timeout)).state
        return state.header.frame_id, state.tool_frame
