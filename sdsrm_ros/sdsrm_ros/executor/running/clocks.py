"""The time by which a motion advances: real, or simulated."""

import threading
import time

from rclpy.node import Node
from rclpy.time_source import CLOCK_TOPIC
from rosgraph_msgs.msg import Clock

from sdsrm_ros.deadline_thread import PERIOD_NS
from sdsrm_ros.mailbox import Mailbox


class RealClock:
    """Counts the thread's periods, so setting the system's clock does not disturb a motion.

    Instants are in nanoseconds.
    """

    is_simulated = False

    def __init__(self) -> None:
        self._now = 0

    def seconds(self) -> float:
        """For time-outs, from any thread. Only differences count."""
        return time.monotonic()

    def restart(self) -> int:
        """The instant before a run's first cycle."""
        self._now = time.time_ns() - PERIOD_NS
        return self._now

    def advance(self, periods: int) -> int:
        """The instant of this cycle. A simulated one may stand still or go back."""
        self._now += periods * PERIOD_NS
        return self._now


class SimulatedClock(RealClock):
    """Reads the node's own subscription to /clock, which is too fast for an rclpy executor."""

    is_simulated = True

    def __init__(self, node: Node) -> None:
        topic = node.resolve_topic_name(CLOCK_TOPIC)
        self._mailbox = Mailbox(next(s for s in node.subscriptions if s.topic_name == topic))
        self._lock = threading.Lock()
        self._message = self._mailbox.subscription.msg_type()

    def seconds(self) -> float:
        return self.advance(0) * 1e-9

    def restart(self) -> int:
        return self.advance(0)

    def advance(self, periods: int) -> int:
        stamp = self._read().clock
        return stamp.sec * 10**9 + stamp.nanosec

    def update_node(self) -> None:
        """Pass the time on to the node's clock, by which an action's results expire."""
        self._mailbox.subscription.callback(self._read())

    def _read(self) -> Clock:
        with self._lock:
            self._message = self._mailbox.take() or self._message
            return self._message
