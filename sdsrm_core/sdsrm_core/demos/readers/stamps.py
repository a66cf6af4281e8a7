"""From a track's clocks to seconds."""

from dataclasses import dataclass, replace

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers.options import RATE_OPTION
from sdsrm_core.demos.readers.track import SECONDS_PER_UNIT, Clock, Track

USUAL_STEPS = (0.8e-3, 0.25)  # s. Units differ by 1000, so at most one gives a step in this range.
POSSIBLE_STEPS = (5e-5, 2.5)  # s, from a 20 kHz logger to sparse waypoints
MIN_MOTION_DURATION = 0.5  # s. A unit that makes the recording shorter is wrong.
UNIX_TIMES = (0.9e9, 4.2e9)  # s, the years 1998 to 2103
MAX_GAP = 600.0  # s. A longer gap lies between two recordings.
# Up to this many stamps 0, 1, 2, ... are waypoints a second apart. More may be a row counter.
MAX_WAYPOINTS = 30
# Messages that arrived faster than this, in Hz, were written in one go and not as they happened.
MAX_ARRIVAL_RATE = 5000.0
_NO_CLOCK = f"It has no time column, such as t: name one with --time-from, or give {RATE_OPTION}."


@dataclass(frozen=True)
class Timing:
    """Stamps (samples,) with their median `step`. Without a `unit`, `problem` says what is wrong.

    `is_fallback` means the time of recording, used because the header's stamps were empty.
    """

    stamps: Array
    step: float
    name: str = ""
    unit: str = ""
    problem: str = ""
    is_fallback: bool = False

    @property
    def rate(self) -> float:
        """Samples a second; needs a unit."""
        return 1.0 / (self.step * SECONDS_PER_UNIT[self.unit])

    def seconds(self, rate: float | None) -> Array:
        """Times from the earliest sample. `rate` counts only if there is no unit."""
        elapsed = self.stamps - self.stamps.min()
        if rate and not self.unit:
            return elapsed / self.step / rate
        scale = SECONDS_PER_UNIT[self.unit]
        # A float holds Unix time to 0.2 us. Rounding that noise away makes all formats agree.
        return np.round(elapsed * scale, 6 if self.stamps.max() * scale > 1e6 else 12)


def choose_timing(track: Track) -> Timing:
    """Take the first clock that ticks, and find its unit."""
    rows = track.rows.astype(np.float64)
    if not track.clocks:
        return Timing(rows, 1.0, problem=_NO_CLOCK)
    # Drivers leave header stamps empty or zero, at first or for good. Then the next clock is used.
    usable = [clock for clock in track.clocks[:-1] if _is_filled(clock.stamps)]
    last = track.clocks[-1]
    for clock in [*usable, last]:
        if not np.isfinite(clock.stamps).all():
            bad = np.argmin(np.isfinite(clock.stamps))
            track.refuse(bad, "the time is missing, NaN or infinite. Correct or delete the sample.")
        if not _ticks(track, clock.stamps):
            continue
        timing = replace(_with_unit(clock), is_fallback=clock is not track.clocks[0])
        if (
            timing.is_fallback
            and timing.unit
            and len(rows) > MAX_ARRIVAL_RATE * timing.seconds(None).max()
        ):
            problem = f"It has no stamps, and was written all at once: give {RATE_OPTION}."
            return Timing(rows, 1.0, problem=problem)
        return timing
    problem = (
        f"Its stamps in {last.name} stand still while the pose moves; a spreadsheet may have "
        f"rounded them: export them with all digits, or give {RATE_OPTION}."
    )
    return Timing(rows, 1.0, problem=problem)


def check_one_recording(track: Track, times: Array, positions: Array) -> None:
    """Refuse samples that sorting by `times` (s) would shuffle into a path that nobody showed."""
    order = np.argsort(times, kind="stable")
    gaps = np.diff(times[order])
    if gaps.max() > MAX_GAP:
        track.refuse(
            order[gaps.argmax() + 1],
            f"the time jumps by {gaps.max():.3g} s. Check the stamps and their unit, and keep "
            "one demonstration in each file.",
        )
    moves = np.linalg.norm(np.diff(positions[order], axis=0), axis=1)
    as_written = np.linalg.norm(np.diff(positions, axis=0), axis=1)
    if moves.sum() > 3.0 * as_written.sum():
        track.refuse(
            np.diff(times).argmin() + 1,
            "the time starts again, so the file seems to hold several recordings. "
            "Keep one demonstration in each file.",
        )
    conflicts = (gaps == 0.0) & (moves > 0.02)
    if conflicts.mean() > 0.25:
        track.refuse(
            order[conflicts.argmax() + 1],
            "this and many other stamps have several poses, centimetres apart. "
            "Keep the samples of one body.",
        )


def _is_filled(stamps: Array) -> bool:
    jumps_from_zero = stamps.min() == 0.0 and stamps[stamps > 0.0].min(initial=np.inf) > 1e8
    return bool(np.isfinite(stamps).all() and not jumps_from_zero)


def _ticks(track: Track, stamps: Array) -> bool:
    """False for stamps so coarse that dropping the repeated ones would lose most of the motion."""
    moved = np.diff(np.hstack([track.positions, track.quaternions]), axis=0).any(axis=1)
    stalled = moved & (np.diff(stamps) == 0.0)
    return bool(np.ptp(stamps) > 0.0 and stalled.sum() <= 0.85 * moved.sum())


def _with_unit(clock: Clock) -> Timing:
    steps = np.diff(np.unique(clock.stamps))
    step = float(np.median(steps))
    unit = clock.unit or _infer_unit(float(np.median(clock.stamps)), step, steps)
    problem = (
        f"Its stamps in {clock.name} are {step:.6g} apart, which leaves their unit open: "
        f"name it, as in 't [ms]', or give {RATE_OPTION}."
    )
    return Timing(clock.stamps, step, clock.name, unit, "" if unit else problem)


def _infer_unit(stamp: float, step: float, steps: Array) -> str:
    """The only unit that makes these stamps a recording of an arm, or "" if there is no such."""
    possible = {
        unit: scale
        for unit, scale in SECONDS_PER_UNIT.items()
        if POSSIBLE_STEPS[0] <= step * scale <= POSSIBLE_STEPS[1]
    }
    for unit, scale in possible.items():
        if UNIX_TIMES[0] < stamp * scale < UNIX_TIMES[1]:
            return unit
    if step == 1.0 and len(steps) > MAX_WAYPOINTS and (steps % 1.0 == 0.0).all():
        return ""
    units = [
        unit
        for unit, scale in possible.items()
        if unit == "s" or step * scale * (len(steps) + 1) >= MIN_MOTION_DURATION
    ]
    if len(units) > 1:
        units = [u for u in units if USUAL_STEPS[0] <= step * possible[u] <= USUAL_STEPS[1]]
    return units[0] if units else ""
