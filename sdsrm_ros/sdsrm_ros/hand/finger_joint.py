"""One joint's position, from a JointState topic that other joints share."""

import math

from rclpy.node import Node
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import JointState

from sdsrm_ros import names
from sdsrm_ros.conversions import read_seconds
from sdsrm_ros.mailbox import Mailbox

# Enough for what an arm at 1 kHz sends between two polls.
_DEPTH = 200


class FingerJoint:
    """Only the newest message that names the joint is decoded, so a fast topic costs little.

    Args:
        max_gap: A position counts only if its stamp is within these seconds of the last one.
    """

    def __init__(self, node: Node, topic: str, name: str, max_gap: float = math.inf) -> None:
        self._name, self._max_gap, self._stamp = name, max_gap, -math.inf
        qos = names.best_effort(_DEPTH)
        self._mailbox = Mailbox(
            node.create_subscription(JointState, topic, lambda _: None, qos, raw=True)
        )

    @property
    def topic(self) -> str:
        return self._mailbox.subscription.topic_name

    def poll(self) -> float | None:
        """The position, if a new one has come since the last call."""
        state = self._newest()
        if state is None:
            return None
        before, self._stamp = self._stamp, read_seconds(state.header.stamp)
        position = dict(zip(state.name, state.position, strict=False)).get(self._name, math.nan)
        is_sound = math.isfinite(position) and self._stamp - before <= self._max_gap
        return position if is_sound else None

    def _newest(self) -> JointState | None:
        mark = self._name.encode()
        candidates = [data for data, _ in self._mailbox.take_all() if mark in data]
        states = (deserialize_message(data, JointState) for data in reversed(candidates))
        return next((state for state in states if self._name in state.name), None)
