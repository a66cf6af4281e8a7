"""Hearing reliable and best-effort publishers on one topic.

A reliable subscription does not match a best-effort publisher. A best-effort one matches both, but
loses what a publisher sends as soon as it starts, as `ros2 topic pub --once` does. So such a topic
gets one subscription of each kind, and the messages that come twice are dropped.
"""

from collections import deque
from collections.abc import Mapping
from typing import Any

from rclpy.qos import QoSProfile

from sdsrm_ros import names

# The reliable one is first, so that a publisher that waits for one subscriber finds it first.
BOTH_KINDS = (QoSProfile(depth=1), names.best_effort())
_REMEMBERED = 256  # messages: far more than can come between a message and its twin
# ns. A message that is this little older than the newest was overtaken by it. One that is
# older still comes from a publisher with another clock.
_OVERTAKEN_WITHIN = 10**9


class RepeatFilter:
    """Knows a message by the time at which the middleware sent it."""

    def __init__(self) -> None:
        self._seen: deque[int] = deque([0], maxlen=_REMEMBERED)

    def is_new(self, info: Mapping[str, Any]) -> bool:
        """False for a message that has come before, or that a later one has overtaken."""
        sent = info["source_timestamp"]
        if not sent:  # This middleware does not say. Twice is better than never.
            return True
        if sent in self._seen or 0 < self._seen[-1] - sent < _OVERTAKEN_WITHIN:
            return False
        self._seen.append(sent)
        return True
