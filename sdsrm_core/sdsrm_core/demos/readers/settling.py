"""From tracks to demonstrations: what the files leave open, the options settle."""

import warnings
from dataclasses import dataclass

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.readers.stamps import Timing, check_one_recording, choose_timing
from sdsrm_core.demos.readers.track import (
    METRES_PER_UNIT,
    ORDER_OPTION,
    QUATERNION_ORDERS,
    UNIT_OPTION,
    Track,
)
from sdsrm_core.errors import SdsrmError, SdsrmWarning, require_choice, require_positive
from sdsrm_core.pose import QUATERNION_LENGTH_TOLERANCE

# In metres, along any axis. Positions in cm or mm are beyond it, and arms stay within it.
LONGEST_REACH = 3.0
RATE_TOLERANCE = 1.25


@dataclass(frozen=True)
class Options:
    """The arguments of `load_demos` that say what a file does not."""

    rate: float | None
    position_unit: str | None
    quaternion_order: str | None

    def __post_init__(self) -> None:
        if self.rate is not None:
            require_positive("The rate", self.rate)
        if self.position_unit is not None:
            require_choice("The position unit", self.position_unit, METRES_PER_UNIT)
        if self.quaternion_order is not None:
            require_choice("The quaternion order", self.quaternion_order, QUATERNION_ORDERS)


def settle(tracks: list[Track], options: Options) -> list[Demonstration]:
    """Make each track a demonstration in SI units and xyzw, or ask for all that is missing."""
    for track in tracks:
        _check_samples(track)
    timings = [choose_timing(track) for track in tracks]
    # An option that one file needs is no claim about the files that speak for themselves.
    needed = {
        "--rate": any(timing.doubt for timing in timings),
        "--position-unit": any(map(_lacks_unit, tracks)),
        "--quaternion-order": any(not track.stated_order for track in tracks),
    }
    demonstrations = []
    for track, timing in zip(tracks, timings, strict=True):
        _ask_for_missing(track, timing, options)
        for flag, fact in _contradictions(track, timing, options).items():
            if not needed[flag]:
                keyword = flag[2:].replace("-", "_")
                raise SdsrmError(
                    f"{track.source}: {fact}, which contradicts {flag} ({keyword}= in Python). "
                    "Leave the option out, or correct the file."
                )
            track.notes.append(f"did not apply {flag}, because {fact}")
        times = _times(track, timing, options.rate)
        positions = _positions(track, options.position_unit)
        check_one_recording(track, times, positions)
        quaternions = _quaternions(track, options.quaternion_order)
        frames = track.base_frame, track.tool_frame
        demonstrations.append(
            Demonstration(times, positions, quaternions, track.source, *frames, tuple(track.notes))
        )
    return demonstrations


def _check_samples(track: Track) -> None:
    if len(track.positions) < 2:
        raise SdsrmError(
            f"{track.source}: has {'one sample' if len(track.positions) else 'no samples'}, "
            "but a motion needs at least two. Record it again."
        )
    for name, values in (("position", track.positions), ("orientation", track.quaternions)):
        finite = np.isfinite(values).all(axis=1)
        if not finite.all():
            track.refuse(
                finite.argmin(),
                f"the {name} is not finite: missing, NaN or infinite. Correct or delete it.",
            )
    lengths = np.linalg.norm(track.quaternions, axis=1)
    wrong = np.abs(lengths - 1.0) > QUATERNION_LENGTH_TOLERANCE
    if wrong.any():
        track.refuse(
            wrong.argmax(),
            f"the quaternion has length {lengths[wrong.argmax()]:.3g}, so it is not a rotation. "
            "Correct or delete it. Angles and joint positions must be converted to poses first.",
        )


def _reach(track: Track) -> float:
    return float(np.abs(track.positions).max())


def _lacks_unit(track: Track) -> bool:
    return not track.position_unit and _reach(track) > LONGEST_REACH


def _ask_for_missing(track: Track, timing: Timing, options: Options) -> None:
    questions = []
    if timing.doubt and options.rate is None:
        questions.append(timing.doubt)
    if _lacks_unit(track) and options.position_unit is None:
        questions.append(
            f"Its positions reach {_reach(track):.4g}, too far for an arm in metres: "
            f"give {UNIT_OPTION}."
        )
    if not (track.stated_order or track.usual_order or options.quaternion_order):
        questions.append(f"It does not say which quaternion column is w: give {ORDER_OPTION}.")
    if questions:
        raise SdsrmError(f"{track.source}: cannot be read without guessing. {' '.join(questions)}")


def _contradictions(track: Track, timing: Timing, options: Options) -> dict[str, str]:
    """What the file says against each option, by flag."""
    facts = {}
    if options.rate and timing.unit:
        ratio = timing.rate / options.rate
        if not 1.0 / RATE_TOLERANCE < ratio < RATE_TOLERANCE:
            facts["--rate"] = f"its stamps give {timing.rate:.4g} Hz"
    if options.position_unit and track.position_unit not in ("", options.position_unit):
        facts["--position-unit"] = f"it states its positions in {track.position_unit}"
    if options.quaternion_order and track.stated_order not in (
        "",
        "matrix",
        options.quaternion_order,
    ):
        facts["--quaternion-order"] = f"it names its quaternions {track.stated_order}"
    return facts


def _times(track: Track, timing: Timing, rate: float | None) -> Array:
    if timing.unit:
        track.notes.append(f"took the time from {timing.name}, in {timing.unit}")
    else:
        track.notes.append(f"took the time from the given rate, {rate:g} Hz")
    return timing.seconds(rate)


def _positions(track: Track, given_unit: str | None) -> Array:
    unit = track.position_unit or given_unit or "m"
    if unit != "m" and not track.position_unit and not _lacks_unit(track):
        raise SdsrmError(
            f"{track.source}: its positions stay within {_reach(track):.3g} of the origin, so they "
            f"look like metres, not {unit}. Leave out --position-unit (position_unit= in Python), "
            "or state the file's unit in its column names, as in 'x [m]'."
        )
    positions = track.positions * METRES_PER_UNIT[unit]
    extent, reach = np.ptp(positions, axis=0).max(), np.abs(positions).max()
    if not extent <= 2.0 * LONGEST_REACH:
        track.refuse(
            np.abs(positions).max(axis=1).argmax(),
            f"read in {unit}, the motion spans {extent:.4g} m, which no arm does. Correct the "
            f"sample or the unit: in the column names, or else with {UNIT_OPTION}.",
        )
    if reach > LONGEST_REACH or (unit != "m" and reach < 0.1):
        warnings.warn(
            f"{track.source}: read in {unit}, its positions reach {reach:.3g} m from the origin. "
            "Check the unit, and that they are in the arm's base frame.",
            SdsrmWarning,
            stacklevel=4,
        )
    if unit != "m":
        track.notes.append(f"converted the positions from {unit} to m")
    return positions


def _quaternions(track: Track, given_order: str | None) -> Array:
    if track.stated_order:
        return track.quaternions
    order = given_order or track.usual_order
    track.notes.append(f"read the unnamed quaternion columns as {order}")
    return track.quaternions[:, [order.index(axis) for axis in "xyzw"]]
