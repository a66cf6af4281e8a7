"""A thread that does its work once a millisecond. An rclpy timer costs three times as much."""

import os
import threading
import time
from collections.abc import Callable

PERIOD = 0.001  # s, as the controller's
PERIOD_NS = 10**6
_LATE = 0.5 * PERIOD  # s. A later cycle is nearer to the next deadline than to its own.
# A real-time thread that never slept would keep the node from hearing a stop.
_MIN_REAL_TIME_REST = 0.1 * PERIOD


class DeadlineThread(threading.Thread):
    """Calls `cycle` at absolute deadlines until it returns False.

    Deadlines that have passed are not made up for. Instead `cycle` is told how many periods
    have gone by since its last call.

    Attributes:
        late_cycles: How many calls began more than half a period after they were due.
        longest_delay: The most by which a call was late, in seconds.
    """

    def __init__(self, cycle: Callable[[int], bool]) -> None:
        super().__init__(daemon=True)
        self._cycle = cycle
        self._min_rest = 0.0
        self.late_cycles = 0
        self.longest_delay = 0.0

    def run(self) -> None:
        deadline, periods = time.monotonic(), 1
        while self._cycle(periods):
            deadline += PERIOD
            time.sleep(max(deadline - time.monotonic(), self._min_rest))
            delay = max(time.monotonic() - deadline, 0.0)
            self.late_cycles += delay > _LATE
            self.longest_delay = max(self.longest_delay, delay)
            periods = 1 + int(delay / PERIOD)
            deadline += (periods - 1) * PERIOD

    def make_realtime(self, priority: int) -> None:
        """Put the started thread under SCHED_FIFO. Raises OSError where that is not allowed."""
        os.sched_setscheduler(self.native_id or -1, os.SCHED_FIFO, os.sched_param(priority))
        self._min_rest = _MIN_REAL_TIME_REST
