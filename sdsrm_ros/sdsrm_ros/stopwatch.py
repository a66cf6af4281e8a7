"""Time-outs that slow down with a simulated world."""

import time
from collections.abc import Callable

# A paused world counts as running at this share of real time, so that every time-out ends.
_MIN_REAL_TIME_FACTOR = 0.1


class Stopwatch:
    """Counts the seconds of `clock`, but never faster than real time, so a jump does no harm."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self.restart()

    def restart(self) -> None:
        self._start, self._real_start = self._clock(), time.monotonic()

    @property
    def elapsed(self) -> float:
        real = time.monotonic() - self._real_start
        return min(max(self._clock() - self._start, _MIN_REAL_TIME_FACTOR * real), real)
