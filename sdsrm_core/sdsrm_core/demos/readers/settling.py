"""From tracks to demonstrations. The options supply the units and orders that a file omits."""

import math

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.readers.frames import change_frames
from sdsrm_core.demos.readers.options import (
    METRES_PER_UNIT,
    ORDER_OPTION,
    QUATERNION_ORDERS,
    UNIT_OPTION,
    Options,
    flag,
)
from sdsrm_core.demos.readers.orientations import roll_pitch_yaw_text
from sdsrm_core.demos.readers.stamps import Timing, check_one_recording, choose_timing
from sdsrm_core.demos.readers.track import Track
from sdsrm_core.demos.stiffness import HALVES

MAX_REACH = 3.0  # m along any axis. Arms stay within it, and positions in cm or mm do not.
RATE_TOLERANCE = 1.25  # A logger's true rate is within this factor of its nominal one.


def settle(tracks: list[Track], options: Options) -> list[Demonstration]:
    """Make each track a demonstration in SI units and xyzw, or ask for all that is missing."""
    for track in tracks:
        track.require_finite("position", track.positions)
    timings = [choose_timing(track) for track in tracks]
    # If one file needs an option, it is no error that other files state something else.
    needed = {key: any(key not in track.unused for track in tracks) for key in options.given()}
    needed["rate"] = any(timing.problem for timing in timings)
    needed["position_unit"] = any(map(_lacks_unit, tracks))
    needed["quaternion_order"] = any(not track.stated_order for track in tracks)
    demonstrations = []
    for track, timing in zip(tracks, timings, strict=True):
        _ask_for_missing(track, timing, options)
        facts = _contradictions(track, timing, options)
        if "rate" in facts and timing.is_fallback and not needed["rate"]:
            timing = Timing(track.rows.astype(np.float64), 1.0)
            del facts["rate"]
        for keyword, fact in facts.items():
            if not needed[keyword]:
                track.ask(
                    f"{fact}, which contradicts {flag(keyword)} ({keyword}= in Python). "
                    "Leave the option out, or correct the file.",
                    **{keyword: None},
                )
            track.notes.append(f"did not apply {flag(keyword)}, because {fact}")
        times = _times(track, timing, options.rate)
        positions = _positions(
            track, None if "position_unit" in facts else options.position_unit, options
        )
        check_one_recording(track, times, positions)
        quaternions = _quaternions(track, options.quaternion_order)
        names = track.source, track.base_frame, track.tool_frame
        stiffnesses = (track.stiffnesses.get(half) for half in HALVES)
        demo = Demonstration(
            times,
            positions,
            quaternions,
            *names,
            tuple(track.notes),
            track.gripper_width,
            *stiffnesses,
        )
        demonstrations.append(change_frames(demo, options))
    return demonstrations


def _reach(track: Track) -> float:
    return float(np.abs(track.positions).max())


def _lacks_unit(track: Track) -> bool:
    return not track.position_unit and _reach(track) > MAX_REACH


def _ask_for_missing(track: Track, timing: Timing, options: Options) -> None:
    questions: list[str] = []
    answers: dict[str, object] = {}
    if timing.problem and options.rate is None:
        questions.append(timing.problem)
        # Nothing shows the rate. This one makes the motion last about ten seconds.
        rate = max(5.0, 10.0 ** round(math.log10(track.rows[-1] + 1) - 1))
        answers |= {"time_from": track.time_guess} if track.time_guess else {"rate": rate}
    if _lacks_unit(track) and options.position_unit is None:
        reaches = np.abs(track.positions).max(axis=1)
        if np.mean(reaches > MAX_REACH) < 0.05 and reaches.max() > 10.0 * np.median(reaches):
            problem = f"a position is {reaches.max():.4g}, far from the others."
            track.refuse(reaches.argmax(), f"{problem} Correct or delete it.")
        questions.append(
            f"Its positions reach {reaches.max():.4g}, too far for an arm in metres: "
            f"give {UNIT_OPTION}."
        )
        answers["position_unit"] = (
            "m" if reaches.max() < 10 else "cm" if reaches.max() < 150 else "mm"
        )
    if not (track.stated_order or track.assumed_order or options.quaternion_order):
        starts = (_as_xyzw(track.quaternions[:1], order)[0] for order in QUATERNION_ORDERS)
        xyzw, wxyz = (roll_pitch_yaw_text(start) for start in starts)
        questions.append(
            f"It does not say which quaternion column is w: give {ORDER_OPTION}. The tool starts "
            f"with the roll, pitch and yaw {xyzw} as xyzw, and {wxyz} as wxyz."
        )
        answers["quaternion_order"] = _likely_order(track.quaternions)
    if questions:
        track.ask(f"cannot be read without guessing. {' '.join(questions)}", **answers)


def _likely_order(quaternions: Array) -> str:
    """The order in which the tool points most nearly down, and of two such, the least turned."""

    def implausibility(order: str) -> float:
        x, y, _, _ = np.mean(_as_xyzw(quaternions, order) ** 2, axis=0)
        return float(1.0 - 2.0 * (x + y) + y)  # The z axis has the height 1 - 2 (x² + y²).

    return min(QUATERNION_ORDERS, key=implausibility)


def _contradictions(track: Track, timing: Timing, options: Options) -> dict[str, str]:
    """What the file says against each option, by keyword."""
    facts = dict(track.unused)
    if options.rate and timing.unit:
        ratio = timing.rate / options.rate
        if not 1.0 / RATE_TOLERANCE < ratio < RATE_TOLERANCE:
            facts["rate"] = f"its stamps give {timing.rate:.4g} Hz"
    if options.position_unit and track.position_unit not in ("", options.position_unit):
        facts["position_unit"] = f"it states its positions in {track.position_unit}"
    elif options.position_unit in ("cm", "mm") and not (track.position_unit or _lacks_unit(track)):
        facts["position_unit"] = (
            f"its positions stay within {_reach(track):.3g}, and look like metres"
        )
    if options.quaternion_order and track.stated_order not in ("", "any", options.quaternion_order):
        facts["quaternion_order"] = f"it names its quaternions {track.stated_order}"
    return facts


def _times(track: Track, timing: Timing, rate: float | None) -> Array:
    if timing.unit:
        track.notes.append(f"took the time from {timing.name}, in {timing.unit}")
    else:
        track.notes.append(f"took the time from the given rate, {rate:g} Hz")
    return timing.seconds(rate)


def _positions(track: Track, given_unit: str | None, options: Options) -> Array:
    unit = track.position_unit or given_unit or "m"
    positions = track.positions * METRES_PER_UNIT[unit]
    extent, reach = np.ptp(positions, axis=0).max(), np.abs(positions).max()
    if not extent <= 2.0 * MAX_REACH:
        problem = f"read in {unit}, the motion spans {extent:.4g} m, which no arm does."
        if unit != "mm" and not track.position_unit:
            track.ask(f"{problem} Give a smaller unit to --position-unit.", position_unit="mm")
        track.refuse(np.abs(positions).max(axis=1).argmax(), f"{problem} Correct the sample.")
    if not options.base_transform and (reach > MAX_REACH or (unit != "m" and reach < 0.1)):
        track.warnings.append(
            f"{track.source}: read in {unit}, its positions reach {reach:.3g} m from the origin. "
            "Check the unit, and that they are in the arm's base frame."
        )
    if unit != "m":
        track.notes.append(f"converted the positions from {unit} to m")
    return positions


def _quaternions(track: Track, given_order: str | None) -> Array:
    if track.stated_order:
        return track.quaternions
    order = given_order or track.assumed_order
    if not given_order and not track.source.lower().endswith(".tum"):
        track.warnings.append(
            f"{track.source}: has no column names, and is assumed to be a TUM trajectory: t x y z "
            f"qx qy qz qw. If w comes first, the tool is turned wrongly. Give {ORDER_OPTION}."
        )
    if not given_order:
        track.notes.append("read the columns as a TUM trajectory: time, position, quaternion")
    track.notes.append(f"read the unnamed quaternion columns as {order}")
    return _as_xyzw(track.quaternions, order)


def _as_xyzw(quaternions: Array, order: str) -> Array:
    return quaternions[:, [order.index(axis) for axis in "xyzw"]]
