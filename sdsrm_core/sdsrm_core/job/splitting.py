"""Splitting one recording into motions, at the places where the hand closes or opens."""

from typing import NamedTuple

import numpy as np

from sdsrm_core.demos.cleaning import put_in_order
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.readers.gripper import NO_GRIPPER
from sdsrm_core.errors import SdsrmError
from sdsrm_core.job.hand import CLEARANCE, MAX_WIDTH
from sdsrm_core.job.hand_changes import Halt, WidthChange, find_changes, is_in_metres
from sdsrm_core.job.recorded_path import RecordedPath

_PASSING_WINDOW = 0.3  # s around an opening. A tool that moves then is putting nothing down.


class HandEvent(NamedTuple):
    """The hand `closes` or opens, to `width` in m. That is None if only a flag was recorded."""

    closes: bool
    width: float | None


class Split(NamedTuple):
    """The `motions` before, between and after the `events`. None where the arm stays still."""

    source: str
    events: list[HandEvent]
    motions: list[Demonstration | None]
    warnings: list[str]


def split(recording: Demonstration) -> Split:
    if recording.gripper_width is None:
        raise SdsrmError(f"{recording.source}: {NO_GRIPPER}")
    order = np.argsort(recording.times, kind="stable")
    times, widths = recording.times[order] - recording.times.min(), recording.gripper_width[order]
    path = RecordedPath(put_in_order(recording))
    changes, warnings = _intended_changes(*find_changes(times, widths), path)
    # An object is grasped when the fingers reach it, and let go as soon as they leave it.
    cuts = [change.end if change.closes else change.begin for change in changes]
    motions = [path.between(*ends) for ends in zip([None, *cuts], [*cuts, None], strict=True)]
    has_metres = is_in_metres(widths)
    events = [HandEvent(c.closes, max(c.after, 0.0) if has_metres else None) for c in changes]
    if changes and not changes[0].closes:  # It began with the object in the hand.
        events.insert(0, HandEvent(True, changes[0].before if has_metres else None))
        motions.insert(0, None)
    return Split(recording.source, events, motions, warnings)


def _intended_changes(
    changes: list[WidthChange], threshold: float, path: RecordedPath
) -> tuple[list[WidthChange], list[str]]:
    """Merge the changes in one place into their net effect, which drops a mistaken key press."""
    kept: list[WidthChange] = []
    warnings = []
    for change in changes:
        if change.closes and (halt := change.halt) and path.moves(halt.begin, halt.end):
            warnings.append(_twice_closed(path.demo.source, change, halt))
            change = change._replace(begin=halt.end)
        if not kept or path.moves(kept[-1].end, change.begin):
            kept.append(change)
            continue
        earlier = kept.pop()
        if abs(change.after - earlier.before) >= threshold:
            kept.append(WidthChange(earlier.begin, change.end, earlier.before, change.after))
        else:
            warnings.append(
                f"{path.demo.source}: the hand opens and closes at {earlier.begin:.1f} s, while "
                "the arm stays still. That is left out."
            )
    if kept and not kept[0].closes and _is_preparation(kept[0], path):
        del kept[0]
    return kept, warnings


def _twice_closed(source: str, change: WidthChange, halt: Halt) -> str:
    """Warn of fingers that partly closed before the grasp. Raise if they lost their object."""
    description = (
        f"{source}: the hand closes at {change.begin:.1f} s and further at {halt.end:.1f} s"
    )
    if change.after < CLEARANCE:
        raise SdsrmError(
            f"{description}, without opening. If the object slipped out, set this recording aside. "
            "Otherwise record it again, and close the hand once."
        )
    return (
        f"{description}. Only the second is a grasp, so in a run the fingers stay wide until then."
    )


def _is_preparation(opening: WidthChange, path: RecordedPath) -> bool:
    """Whether a first opening puts nothing down: the hand was empty, or the arm not at a place."""
    was_empty = opening.before < CLEARANCE and opening.after <= MAX_WIDTH
    is_passing = path.moves(opening.begin - _PASSING_WINDOW, opening.begin + _PASSING_WINDOW)
    return was_empty or is_passing or not path.moves(0.0, opening.begin)
