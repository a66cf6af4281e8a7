"""What a node knows about the arm, from the controller's state topic."""

import math
import time
from typing import NamedTuple

from rclpy.node import Node
from std_msgs.msg import String

from sdsrm_core import Pose, SdsrmError
from sdsrm_msgs.msg import ImpedanceState
from sdsrm_ros import names
from sdsrm_ros.conversions import read_pose, read_seconds, read_wrench, xyz
from sdsrm_ros.mailbox import Mailbox
from sdsrm_ros.node import SdsrmNode

# By the arm's clock, in s. The controller leaves tracking 0.1 s after the last command.
TRACKING_LINGERS = 0.3
_RESTING_SPEED = 0.01  # m/s, above the noise of a measured twist
_RESTING_ANGULAR_SPEED = 0.1  # rad/s, likewise


def is_at_rest(state: ImpedanceState) -> bool:
    return (
        math.hypot(*xyz(state.twist.linear)) <= _RESTING_SPEED
        and math.hypot(*xyz(state.twist.angular)) <= _RESTING_ANGULAR_SPEED
    )


def holds_position(state: ImpedanceState) -> bool:
    """Whether the arm is at rest, and is neither free nor following commands."""
    return state.mode == ImpedanceState.HOLDING and is_at_rest(state)


def compensates_payload(state: ImpedanceState) -> bool:
    """Whether the controller is commanded to compensate the weight of an object."""
    return any(read_wrench(state.commanded_wrench))


class Reading(NamedTuple):
    """A state with a valid pose, and when it was read, by `time.monotonic`."""

    state: ImpedanceState
    pose: Pose
    read_at: float

    def seconds_since(self, earlier: "Reading") -> float:
        """By the arm's clock, which may be a slow simulator's. By ours if that stands or jumps."""
        passed = read_seconds(self.state.header.stamp) - read_seconds(earlier.state.header.stamp)
        return passed if passed > 0.0 else self.read_at - earlier.read_at


class FaultWatch:
    """Hears why a real arm has stopped, such as by a reflex. A simulator never says."""

    def __init__(self, node: Node) -> None:
        self.text = ""  # The cause and the cure, or "" while all is well.
        node.create_subscription(String, names.FAULT, self._hear, names.LATCHED)

    def check(self) -> None:
        if self.text:
            raise SdsrmError(self.text)

    def _hear(self, message: String) -> None:
        self.text = message.data


class ArmMonitor:
    """Reads the state on demand.

    Attributes:
        latest: The last reading that was taken, however old.
    """

    def __init__(self, node: SdsrmNode) -> None:
        self._node = node
        self._mailbox = Mailbox.open(node, ImpedanceState, names.STATE, names.best_effort())
        self.fault = FaultWatch(node)
        self.latest: Reading | None = None

    @property
    def has_publisher(self) -> bool:
        return self._mailbox.subscription.get_publisher_count() > 0

    def poll(self) -> Reading | None:
        """A reading if a valid state has come since the last call."""
        if (state := self._mailbox.take()) is None:
            return None
        try:
            reading = self.latest = Reading(state, read_pose(state.pose), time.monotonic())
        except SdsrmError:
            return None
        return reading

    async def fresh(self, timeout: float) -> Reading:
        """A reading that came after this call began, within `timeout` real seconds."""
        self.poll()
        before = self.latest
        await self._node.pause()
        await self._node.until(
            lambda: self.fault.text or self.poll() or self.latest is not before, timeout
        )
        self.fault.check()
        if self.latest is None or self.latest is before:
            simulated = self._node.get_parameter("use_sim_time").value
            raise SdsrmError(
                f"No state of the arm arrives on {self._mailbox.subscription.topic_name}. "
                f"Start {'or unpause the simulator' if simulated else 'the controller'}, "
                "and check the namespace."
            )
        return self.latest

    async def undriven(self, timeout: float) -> Reading:
        """A fresh reading of an arm that follows no commands. A run just ended is waited out."""
        reading = first = await self.fresh(timeout)
        while reading.state.mode == ImpedanceState.TRACKING:
            if reading.seconds_since(first) > TRACKING_LINGERS:
                raise SdsrmError(
                    "The arm is following commands. Wait for that run to end, or cancel it."
                )
            reading = await self.fresh(timeout)
        return reading
