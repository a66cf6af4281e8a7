"""The gripper's width, beside the poses."""

import re

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers.containers.contents import Column, Values, as_texts
from sdsrm_core.demos.readers.containers.text_cells import GRIPPER_WORDS, value_of
from sdsrm_core.demos.readers.options import METRES_PER_UNIT, Options
from sdsrm_core.demos.readers.track import Track

MIN_WIDTH = -0.005  # m. Closed fingers may read slightly below zero.
MAX_WIDTH = 0.3  # m. A larger value is a command, a fraction or in another unit.
_MAX_FLAG = 1.05  # A flag runs up to 1, and may be noisy.
NO_GRIPPER = (
    "has no gripper width, so it cannot be split into a job. Record it with a hand, or say where "
    "its width is with --gripper-from."
)
_SAYS_CLOSED = re.compile("clos|grasp")
_SAYS_OPEN = re.compile("open|width")


def fill_gripper(track: Track, values: Values, column: Column, options: Options) -> None:
    """From `values` (rows, 1), or (rows, 2) of the fingers. Skipped rows are among them."""
    name = options.gripper_from or column.array.name
    if values.dtype.kind in "SUO":
        words = [text.strip().lower() for text in as_texts(values)]
        values = np.reshape([value_of(word) for word in words], values.shape)
        states = np.array([GRIPPER_WORDS.get(word, np.nan) for word in words[:: len(values.T)]])
        if options.gripper_from and np.isnan(values).all() and np.isfinite(states).any():
            track.gripper_width = _held_states(states)[track.rows]
            track.notes.append(f"read {name!r} as words that say when the hand opens and closes")
            return
    values = values[track.rows].astype(np.float64)
    widths = np.abs(values).sum(axis=1) if values.shape[1] > 1 else values[:, 0]
    widths = widths * METRES_PER_UNIT.get(column.name.unit or "m", np.nan)
    known = np.flatnonzero(np.isfinite(widths))
    problem = f"{name!r} is no width from 0 to {MAX_WIDTH} m, and no flag"
    if len(known):
        widths = np.interp(np.arange(len(widths)), known, widths[known])
    if len(known) and widths.min() >= MIN_WIDTH and widths.max() <= MAX_WIDTH:
        track.gripper_width = widths
        track.notes.append(f"read the gripper's width from {name!r}")
    elif len(known) and not column.name.unit and np.abs(widths).max() <= _MAX_FLAG:
        track.gripper_width, note = _openings(widths, column.name.key)
        track.notes.append(f"read {name!r} as a flag that is {note}")
    elif options.gripper_from:
        track.ask(
            f"{problem}. State its unit in its name, as in 'width [mm]', or leave out "
            "--gripper-from (gripper_from= in Python).",
            gripper_from=None,
        )
    else:
        track.notes.append(f"read no gripper, because {problem}")


def _held_states(states: Array) -> Array:
    """Each state lasts until the next. Before the first, the gripper was in the other state."""
    events = np.flatnonzero(np.isfinite(states))
    sequence = np.concatenate([[1.0 - states[events[0]]], states[events]])
    return sequence[np.cumsum(np.isfinite(states))]


def _openings(flags: Array, key: str) -> tuple[Array, str]:
    """Convert a flag (0 or -1, to 1) to 1 for open and 0 for closed, and say how it was read."""
    shares = np.clip((flags + 1.0) / 2.0 if flags.min() < -0.5 else flags, 0.0, 1.0)
    if _SAYS_CLOSED.search(key):
        return 1.0 - shares, "1 for a closed hand"
    if _SAYS_OPEN.search(key):
        return shares, "1 for an open hand"
    reason = "hand, taking it to be open at the start"
    if shares[0] < 0.5:
        return 1.0 - shares, f"1 for a closed {reason}"
    return shares, f"1 for an open {reason}"
