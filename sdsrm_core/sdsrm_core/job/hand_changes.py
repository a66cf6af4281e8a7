"""Finding where the hand closes or opens, in widths that are noisy, stale and slow."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from sdsrm_core.arrays import Array
from sdsrm_core.job.hand import MAX_WIDTH

RATE = 50.0  # Hz: the widths are resampled to this, which is above a gripper's own rate
# A median filter removes wrong widths. Its window is the longer of these two.
_WINDOW_TIME = 0.34  # s
_WINDOW_READINGS = 3  # of the gripper's own
_MAX_READING_PERIOD = 0.5  # s. Widths that change less often are a flag.
# A change of width counts only if it is above all of these that apply.
_MIN_CHANGE = 0.003  # m
_MIN_UNITLESS_CHANGE = 0.1  # for widths that are a flag or a fraction
_MIN_SIGMAS = 6.0  # standard deviations of the noise
_MAD_TO_SIGMA = 1.4826  # from a Gaussian's median absolute deviation to its standard deviation
_MIN_HALT = 0.7  # s. A shorter pause of the fingers may be just a stale reading.
_SETTLING = 0.005  # m. Fingers that have met an object may close this much further.


class Halt(NamedTuple):
    """On their way, the fingers stand at `width` between the times `begin` and `end`."""

    begin: float
    end: float
    width: float


class WidthChange(NamedTuple):
    """The fingers go from one width to another, between the times `begin` and `end`."""

    begin: float
    end: float
    before: float
    after: float
    halt: Halt | None = None

    @property
    def closes(self) -> bool:
        return self.after < self.before


def is_in_metres(widths: Array) -> bool:
    """Otherwise they are a flag or a fraction, which is 1 for an open hand."""
    return bool(np.abs(widths).max() <= MAX_WIDTH)


def find_changes(times: Array, widths: Array) -> tuple[list[WidthChange], float]:
    """The changes, which alternate in direction, and the threshold above which one counts.

    `times` (samples,) rise.
    """
    grid = np.arange(times[0], times[-1], 1.0 / RATE)
    period, noise = _period_and_noise(times, widths)
    window = round(RATE * max(_WINDOW_TIME, _WINDOW_READINGS * period))
    smooth = median_filter(np.interp(grid, times, widths), window | 1, mode="mirror")
    threshold = max(
        _MIN_CHANGE if is_in_metres(widths) else _MIN_UNITLESS_CHANGE, _MIN_SIGMAS * noise
    )
    extrema = _extrema(smooth, threshold)
    levels = [_level(smooth, extrema, position, threshold) for position in range(len(extrema))]
    changes = []
    for first, last, before, after in zip(extrema, extrema[1:], levels, levels[1:], strict=False):
        stretch = smooth[first : last + 1]
        # Progress runs from 0 to the size of the change, whichever way that goes.
        progress, size = (stretch - before) * np.sign(after - before), abs(after - before)
        edge = min(threshold, size) / 3.0
        end = int(np.argmax(progress >= size - edge))
        begin = int(np.flatnonzero(progress[: end + 1] <= edge).max(initial=0))
        span = slice(first + begin, first + end + 1)
        changes.append(_without_creep(grid[span], smooth[span], before, after, threshold))
    return changes, threshold


def _period_and_noise(times: Array, widths: Array) -> tuple[float, float]:
    """The seconds between the hand's own readings, which a recorder repeats, and their noise."""
    intervals = np.diff(times[1:][np.diff(widths) != 0.0])
    period = float(np.median(intervals)) if len(intervals) else _MAX_READING_PERIOD
    # A flag changes only a few times, so its intervals say nothing.
    period = max(period if period <= 1.1 * _MAX_READING_PERIOD else 0.0, 1.0 / RATE)
    readings = widths[np.searchsorted(times, np.arange(times[0], times[-1], period))]
    # Most of the time the fingers stand, and two readings then differ by √2 times the noise.
    differences = np.abs(np.diff(readings, prepend=readings[0]))
    return period, _MAD_TO_SIGMA * float(np.median(differences)) / np.sqrt(2.0)


def _without_creep(
    times: Array, values: Array, before: float, after: float, threshold: float
) -> WidthChange:
    """The change in `values`, less any time for which they only stand near one of its ends."""
    while halt := _halt(times, values, threshold):
        to_before, to_after = abs(halt.width - before), abs(halt.width - after)
        if to_before < min(threshold, to_after):
            kept = times >= halt.end
        elif to_after <= max(threshold, _SETTLING):
            kept, after = times <= halt.begin, halt.width
        else:
            break
        times, values = times[kept], values[kept]
    return WidthChange(float(times[0]), float(times[-1]), before, after, halt)


def _extrema(values: Array, threshold: float) -> list[int]:
    """The indices of the highs and lows, in turn, that lie at least `threshold` apart."""
    extrema: list[int] = []
    low = high = 0
    direction = 0  # Of the last change.
    for index, value in enumerate(values.tolist()):
        low = index if value < values[low] else low
        high = index if value > values[high] else high
        if direction <= 0 and value - values[low] >= threshold:
            extrema.append(low)
            direction, high = 1, index
        elif direction >= 0 and values[high] - value >= threshold:
            extrema.append(high)
            direction, low = -1, index
    return [*extrema, high if direction > 0 else low] if extrema else []


def _level(values: Array, extrema: list[int], position: int, threshold: float) -> float:
    """The width at which the fingers rest around an extremum, which itself may be noise."""
    first = extrema[position - 1] if position else 0
    last = extrema[position + 1] if position + 1 < len(extrema) else len(values)
    around = values[first:last]
    return float(np.median(around[np.abs(around - values[extrema[position]]) < threshold / 2.0]))


def _halt(times: Array, values: Array, threshold: float) -> Halt | None:
    """The longest stretch at one width, if it is long."""
    stands = [np.flatnonzero(np.abs(values - value) < threshold / 2.0) for value in values[::5]]
    longest = max(stands, key=len)
    if len(longest) < _MIN_HALT * RATE:
        return None
    return Halt(times[longest[0]], times[longest[-1]], float(np.median(values[longest])))
