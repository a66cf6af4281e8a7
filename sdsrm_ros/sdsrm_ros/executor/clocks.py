"""The time by which a motion advances: real, or simulated."""

import threading
import time

from rclpy.node import Node
from rclpy.time_source import CLOCK_TOPIC

from sdsrm_ros.deadline_thread import PERIOD
from sdsrm_ros.mailbox import Mailbox


class RealClock:
    """Counts the thread's periods, so setting the system's clock does not disturb a motion."""

    def restart(self) -> None:
        """Count from now."""

    def advance(self, periods: int) -> float:
        """The seconds since the last call. Zero during a pause, negative after a jump back."""
        return periods * PERIOD

    def now(self) -> int:
        """The time for a stamp, in nanoseconds."""
        return time.time_ns()


class SimulatedClock(RealClock):
    """Reads the node's own subscription to /clock, which is too fast for an rclpy executor."""

    def __init__(self, node: Node) -> None:
        topic = node.resolve_topic_name(CLOCK_TOPIC)
        self._mailbox = Mailbox(next(s for s in node.subscriptions if s.topic_name == topic))
        self._lock = threading.Lock()
        self._message = self._mailbox.subscription.msg_type()
        self._counted = 0

    def restart(self) -> None:
        self.update_node()
        self._counted = self.now()

    def advance(self, periods: int) -> float:
        self._read()
        before, self._counted = self._counted, self.now()
        return (self._counted - before) * 1e-9

    def now(self) -> int:
        stamp = self._message.clock
        return stamp.sec * 10**9 + stamp.nanosec

    def update_node(self) -> None:
        """Pass the time on to the node's clock, by which an action's results expire."""
        self._read()
        self._mailbox.subscription.callback(self._message)

    def _read(self) -> None:
        with self._lock:
            self._message = self._mailbox.take() or self._message
