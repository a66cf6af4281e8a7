"""Cleaning a recording: sorting, resampling, smoothing, and trimming the rest at its ends."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.demonstration import Demonstration, stiffnesses_of, with_samples
from sdsrm_core.demos.smoothing import choose_cutoff, estimate_noise, estimate_slow_noise, smooth
from sdsrm_core.dynamics.curves import interpolate, phases, smoothstep, squared_lengths
from sdsrm_core.errors import SdsrmError
from sdsrm_core.manifolds.quaternion import continuous_signs
from sdsrm_core.manifolds.spd import matrix_function

RATE = 100.0  # Hz of a cleaned demonstration: far above what a person's motion contains.
MAX_INTERVAL = 0.25  # s. A longer gap is filled linearly, since a spline could overshoot.

_MIN_DURATION = 0.1  # s. A shorter recording has its stamps in the wrong unit.
_MAX_DURATION = 3600.0  # s. This bounds the memory of the resampled series.
_MAX_COORDINATE = 1000.0  # m. A larger position is in the wrong unit.
_REST_MARGIN = 0.3  # s kept of each rest, so that a gentle start or stop is not cut.
_KEPT_REST = 30.0  # s kept at each end of an overlong recording, for `clean` to trim exactly
_COARSE_REST_RADIUS = 0.005  # m, or rad of half the angle: above the noise of raw samples
_SWAY = 2.0  # rest radii. A teacher who keeps the arm still lets it drift this much further.
_MIN_SWAY_DURATION = 1.5  # s. A shorter drift is the tool settling, which is part of the motion.


class _Channel(NamedTuple):
    """How a position (in m), a quaternion (in half angles) or a stiffness is cleaned."""

    rest_radius: float  # The tool rests while it stays this close.
    max_acceleration: float  # Per s², caused by the noise that smoothing leaves.
    noise_floor: float  # Less noise is ignored.
    max_change: float  # RMS. If smoothing changes more, there is a warning.


_POSITION = _Channel(rest_radius=1e-3, max_acceleration=0.03, noise_floor=5e-5, max_change=5e-3)
_ORIENTATION = _Channel(rest_radius=3e-3, max_acceleration=0.05, noise_floor=1e-4, max_change=2e-2)
# In the logarithm of the matrix, where no smoothing can leave the positive definite ones.
_STIFFNESS = _Channel(rest_radius=0.02, max_acceleration=1.0, noise_floor=1e-3, max_change=np.inf)


class _Series(NamedTuple):
    """The smoothed values of a channel, with the thresholds that detect rest in them."""

    values: Array
    ends: Array
    rest_radius: float
    sway: float
    noise: float
    cutoff: float
    change: float


def check_size(demo: Demonstration) -> None:
    """Refuse times and positions that cannot be seconds and metres."""
    if not _MIN_DURATION <= demo.duration <= _MAX_DURATION:
        raise SdsrmError(
            f"{demo.source}: lasts {demo.duration:.3g} s, but a demonstration takes "
            f"{_MIN_DURATION:g} to {_MAX_DURATION:g} s. Check its stamps and their unit."
        )
    if np.abs(demo.positions).max() > _MAX_COORDINATE:
        raise SdsrmError(
            f"{demo.source}: has a position beyond {_MAX_COORDINATE:g} m. Give metres."
        )


def shorten_long_rests(demo: Demonstration) -> Demonstration:
    """Cut the rest off a recording that is too long, as when the recorder was left running."""
    if demo.duration <= _MAX_DURATION:
        return demo
    order = np.argsort(demo.times, kind="stable")
    times, recorded = demo.times[order], demo.quaternions[order]
    if np.median(np.diff(times)) > MAX_INTERVAL:
        return demo  # Its stamps are in the wrong unit, as `check_size` will say.
    widths = None if demo.gripper_width is None else demo.gripper_width[order]
    columns = [demo.positions[order], continuous_signs(recorded, recorded[-1])]
    states = np.column_stack(columns if widths is None else [*columns, widths])
    start, end = (np.abs(states - states[i]).max(axis=1) > _COARSE_REST_RADIUS for i in (0, -1))
    begins, ends = times[start.argmax()], times[np.flatnonzero(end).max(initial=0)]
    if ends - begins + 2.0 * _KEPT_REST > _MAX_DURATION:
        raise SdsrmError(
            f"{demo.source}: the tool still moves {(ends - begins) / 60:.0f} minutes after it "
            "began to, so the recorder seems to have been left running. Keep only the rows of the "
            "demonstration, or record it again."
        )
    kept = order[(begins - _KEPT_REST <= times) & (times <= ends + _KEPT_REST)]
    note = f"cut {demo.duration - np.ptp(demo.times[kept]):.0f} s of rest"
    return with_samples(demo, kept, notes=(*demo.notes, note))


def put_in_order(demo: Demonstration) -> Demonstration:
    """Sort by time, drop repeated stamps, start at zero, and make the signs continuous.

    The gripper's width is dropped, because a skill moves only the arm.
    """
    check_size(demo)
    times, kept = np.unique(np.round(demo.times - demo.times.min(), 9), return_index=True)
    recorded = demo.quaternions[kept]
    quaternions = continuous_signs(recorded, recorded[-1])
    counts = {
        "sorted {} stamps that were out of order": np.sum(np.diff(demo.times) < 0.0),
        "dropped {} repeated stamps": len(demo.times) - len(times),
        "undid {} quaternion sign flips": np.sum(np.sum(recorded[1:] * recorded[:-1], axis=1) < 0),
    }
    notes = (*demo.notes, *(note.format(count) for note, count in counts.items() if count))
    changes = {"times": times, "quaternions": quaternions, "gripper_width": None, "notes": notes}
    return with_samples(demo, kept, **changes)


def clean(demo: Demonstration) -> tuple[Demonstration, list[str]]:
    """Resample a demonstration that is in order, smooth its noise, and trim rest at both ends.

    Also gives a warning if smoothing changed it by much.
    """
    check_size(demo)  # Dropping samples may have left too little.
    count = round(demo.duration * RATE) + 1
    period = demo.duration / (count - 1)
    position = _smooth_series(demo.times, demo.positions, count, _POSITION)
    orientation = _smooth_series(demo.times, demo.quaternions, count, _ORIENTATION)
    logarithms = {
        half.name: _smooth_series(
            demo.times, matrix_function(np.log, matrices).reshape(-1, 9), count, _STIFFNESS
        )
        for half, matrices in stiffnesses_of(demo).items()
    }
    first_moving, last_moving = _moving_span(demo.source, position, orientation)
    # A stiffness that changes while the tool rests, as for a press, is a part of the skill.
    for each in logarithms.values():
        first_moving = min(first_moving, _rest_length(each.values, each.rest_radius))
        last_moving = max(
            last_moving, count - 1 - _rest_length(each.values[::-1], each.rest_radius)
        )
    margin = round(_REST_MARGIN * RATE)
    first = max(min(first_moving, last_moving) - margin, 0)
    last = min(max(first_moving, last_moving) + margin, count - 1)

    notes = [f"resampled {len(demo.times)} samples over {demo.duration:.2f} s to {RATE:g} Hz"]
    if dropped := np.sum(np.diff(demo.times) > MAX_INTERVAL):
        notes.append(f"bridged {dropped} stretches without samples")
    if position.noise > _POSITION.noise_floor:
        notes.append(f"smoothed {1e3 * position.noise:.2f} mm of noise at {position.cutoff:.1f} Hz")
    if orientation.noise > _ORIENTATION.noise_floor:
        degrees = np.degrees(2.0 * orientation.noise)
        notes.append(f"smoothed {degrees:.2f} deg of noise at {orientation.cutoff:.1f} Hz")
    for end, trimmed in (("start", first), ("end", count - 1 - last)):
        if trimmed:
            notes.append(f"trimmed {trimmed * period:.2f} s of rest at the {end}")
    quaternions = _between_ends(orientation, first, last)
    stiffnesses: dict[str, Any] = {
        half.name: _stiffness_from(logarithms[half.name].values[first : last + 1], recorded)
        for half, recorded in stiffnesses_of(demo).items()
    }
    cleaned = dataclasses.replace(
        demo,
        times=period * np.arange(last - first + 1),
        positions=_between_ends(position, first, last),
        quaternions=quaternions / np.linalg.norm(quaternions, axis=1, keepdims=True),
        notes=(*demo.notes, *notes),
        **stiffnesses,
    )
    return cleaned, _change_warnings(demo.source, position.change, orientation.change)


def _stiffness_from(logarithms: Array, recorded: Array) -> Array:
    """Smoothing overshoots at a step, so keep within the `recorded` eigenvalues."""
    shown = np.linalg.eigvalsh(recorded)
    return matrix_function(
        lambda values: np.clip(np.exp(values), shown.min(), shown.max()),
        logarithms.reshape(-1, 3, 3),
    )


def _change_warnings(source: str, position: float, orientation: float) -> list[str]:
    if position <= _POSITION.max_change and orientation <= _ORIENTATION.max_change:
        return []
    return [
        f"{source}: is too noisy or too fast to follow: smoothing moved it by "
        f"{1e3 * position:.0f} mm and {np.degrees(2 * orientation):.0f} deg (RMS). "
        "Check its time unit, or record it again more slowly."
    ]


def _smooth_series(times: Array, values: Array, count: int, channel: _Channel) -> _Series:
    rate = (len(times) - 1) / float(np.minimum(np.diff(times), MAX_INTERVAL).sum())
    noise = max(estimate_noise(times, values), estimate_slow_noise(times, values, rate))
    cutoff = choose_cutoff(noise, rate, channel.max_acceleration)
    smoothed = smooth(*_bridge_gaps(times, values), count, cutoff)
    # Smoothing leaves this much noise, and more at the very ends.
    radius = channel.rest_radius + 8.0 * noise * min(np.sqrt(2.0 * cutoff / rate), 0.5)
    ends = values[[0, -1]]
    if noise > channel.noise_floor:
        # One noisy sample is a poor goal; the outer half of a rest is a good one.
        rests = [rows[: _rest_length(rows, radius) // 2 + 1] for rows in (smoothed, smoothed[::-1])]
        ends = np.array([np.median(rest, axis=0) for rest in rests])
    changes = interpolate(times, times[-1] * phases(count), smoothed) - values
    change = float(np.linalg.norm(changes) / np.sqrt(len(times)))
    return _Series(smoothed, ends, radius, _SWAY * channel.rest_radius, noise, cutoff, change)


def _bridge_gaps(times: Array, values: Array) -> tuple[Array, Array]:
    """Add samples on a straight line through every dropped stretch."""
    gaps = np.flatnonzero(np.diff(times) > MAX_INTERVAL)
    added = [np.arange(times[gap], times[gap + 1], 1.0 / RATE) for gap in gaps]
    if len(times) == 2:
        added.append(np.array([times.mean()]))
    if not added:
        return times, values
    filled = np.union1d(times, np.concatenate(added))
    return filled, interpolate(filled, times, values)


def _moving_span(source: str, *halves: _Series) -> tuple[int, int]:
    """The first and the last sample at which the position or the orientation changes."""
    count = len(halves[0].values)
    # If the whole motion is as small as sway, it is deliberate: try again without allowing sway.
    for sways in (True, False):
        leaving, arriving = (
            min(_rest_length(h.values[::way], h.rest_radius, sways * h.sway) for h in halves)
            for way in (1, -1)
        )
        if max(leaving, arriving) < count:
            return leaving, count - 1 - arriving
    raise SdsrmError(f"{source}: the pose never moves. Record it again, with the motion.")


def _rest_length(values: Array, radius: float, sway: float = 0.0) -> int:
    """How many samples stay within `radius` of the first, or drift slowly up to `sway` more."""
    distances = np.sqrt(squared_lengths(values - values[0]))
    if distances.max() <= radius + sway:
        return len(values)
    left, gone = np.argmax(distances > radius), np.argmax(distances > radius + sway)
    last_slow = np.flatnonzero(np.diff(distances[: gone + 1]) * RATE < sway / _SWAY).max(initial=0)
    return int(last_slow if last_slow - left > _MIN_SWAY_DURATION * RATE else left)


def _between_ends(series: _Series, first: int, last: int) -> Array:
    """The kept samples, blended so that trimming changes neither the start nor the goal."""
    kept = series.values[first : last + 1]
    late = smoothstep(phases(len(kept)))
    return kept + np.column_stack([1.0 - late, late]) @ (series.ends - kept[[0, -1]])
