"""The age of a command, estimated although the sender's clock is not synchronised with ours."""

import math

# s. The minimum delay is taken over the last one or two windows, so the clocks may drift apart.
WINDOW = 0.25


class CommandClock:
    """age = delay - the minimum recent delay, where delay = own time - stamp.

    So the offset between the two clocks cancels. The own time is the sum of the controller's
    cycles, which has no scheduling jitter.

    Args:
        timeout: In s. A greater age is taken for a jump of the sender's clock.
    """

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._last_stamp = 0  # ns
        # In s: the last stamp's age now, against the minimum delay of this window and the last.
        self._age_in_window = self._age_in_last_window = -math.inf
        self._window_time = 0.0

    def advance(self, dt: float) -> None:
        """Count a cycle of `dt` seconds."""
        self._age_in_window += dt
        self._age_in_last_window += dt
        self._window_time += dt
        if self._window_time >= WINDOW:
            self._age_in_last_window, self._age_in_window = self._age_in_window, -math.inf
            self._window_time = 0.0

    def age(self, stamp: int) -> float:
        """The age in seconds of a command that has just come, with a `stamp` in nanoseconds."""
        last_stamp, self._last_stamp = self._last_stamp, stamp
        if stamp > last_stamp > 0:
            interval = 1e-9 * (stamp - last_stamp)
            self._age_in_window = max(self._age_in_window - interval, 0.0)
            self._age_in_last_window -= interval
            age = max(self._age_in_window, self._age_in_last_window)
            if age <= self._timeout:
                return age
        # The stamp is zero, or the sender's clock has stopped or jumped: begin again from now.
        self._age_in_window, self._age_in_last_window = 0.0, -math.inf
        return 0.0
