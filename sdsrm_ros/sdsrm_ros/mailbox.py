"""Subscriptions that are read when their owner asks, and not by an executor.

An rclpy executor spends about 0.4 ms on each message. At 1 kHz that is much of a core, and in the
streaming process it would hold the interpreter when a command is due.
"""

import math
import time
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from rclpy.callback_groups import CallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.subscription import Subscription

from sdsrm_ros import names
from sdsrm_ros.any_publisher import BOTH_KINDS, RepeatFilter

_STALE_AFTER = 1.0  # s. The arm and the hand each send many states in that time.
_Message = TypeVar("_Message")


class _NeverExecuted(CallbackGroup):
    def can_execute(self, entity: object) -> bool:
        return False


class Mailbox:
    """Takes a subscription away from the executor. Messages queue up to the depth of its QoS."""

    def __init__(self, subscription: Subscription) -> None:
        self.subscription = subscription
        # With Fast DDS, an unread message also wakes an executor that waits for the QoS events.
        for entity in (subscription, *subscription.event_handlers):
            entity.callback_group = _NeverExecuted()

    @classmethod
    def open(cls, node: Node, message_type: type, topic: str, qos: QoSProfile | int) -> "Mailbox":
        return cls(node.create_subscription(message_type, topic, lambda _: None, qos))

    def take(self) -> Any:
        """The oldest message that waits, or None."""
        taken = self._take_with_info()
        return taken and taken[0]

    def take_all(self) -> Iterator[tuple[Any, dict[str, Any]]]:
        """The messages that wait, oldest first, each with the middleware's facts about it."""
        return iter(self._take_with_info, None)

    def clear(self) -> None:
        for _ in self.take_all():
            pass

    def _take_with_info(self) -> Any:
        with self.subscription.handle:
            return self.subscription.handle.take_message(
                self.subscription.msg_type, self.subscription.raw
            )


class StateStream(Generic[_Message]):
    """A best-effort topic of which only the newest message counts.

    Attributes:
        latest: The last message that was taken, however old.
    """

    def __init__(self, node: Node, message_type: type[_Message], topic: str) -> None:
        self._mailbox = Mailbox.open(node, message_type, topic, names.best_effort())
        self.latest: _Message | None = None
        self._taken_at = -math.inf

    @property
    def has_publisher(self) -> bool:
        return self._mailbox.subscription.get_publisher_count() > 0

    def poll(self) -> _Message | None:
        """A message if one has come since the last call."""
        if message := self._mailbox.take():
            self.latest, self._taken_at = message, time.monotonic()
        return message

    def within(self, seconds: float = _STALE_AFTER) -> _Message | None:
        """The latest message, or None if it was taken longer ago."""
        return self.latest if time.monotonic() - self._taken_at < seconds else None


class SharedMailbox:
    """A mailbox for a topic that any kind of publisher may write to."""

    def __init__(self, node: Node, message_type: type, topic: str) -> None:
        self._mailboxes = [Mailbox.open(node, message_type, topic, qos) for qos in BOTH_KINDS]
        self._repeats = RepeatFilter()

    def take(self) -> Any:
        """The newest message that has come since the last call, or None."""
        newest = None
        for mailbox in self._mailboxes:
            for message, info in mailbox.take_all():
                if self._repeats.is_new(info):
                    newest = message
        return newest
