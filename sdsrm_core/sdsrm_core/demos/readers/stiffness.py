"""The stiffness beside the poses. A fault in it costs no pose: it waits in a note for training."""

import re

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers.columns import Columns, fit
from sdsrm_core.demos.readers.containers.contents import Column, Values, as_texts
from sdsrm_core.demos.readers.containers.text_cells import value_of
from sdsrm_core.demos.readers.names import key_of, listed, parse_name
from sdsrm_core.demos.readers.search.takes import Take
from sdsrm_core.demos.readers.track import Track
from sdsrm_core.demos.stiffness import UNREAD_NOTE, Half

# The ends of the columns' names, row by row: of a matrix, its diagonal, or one for all axes.
_SUFFIXES = (
    [row + column for row in "xyz" for column in "xyz"],
    [str(index) for index in range(9)],
    ["xx", "yy", "zz"],
    ["x", "y", "z"],
    ["0", "1", "2"],
    [""],
)


def find_stiffness(take: Take, pose: Column, half: Half) -> dict[str, Column]:
    """The columns that are named for this half, by the end of their names."""
    columns = [column for field in take.series for column in fit(field, pose.shape)]
    found = [(end, c) for c in columns if (end := _end_of(c.name.key, half)) is not None]
    # With two sets, such as a commanded and a measured one, it is unknown which is meant.
    return dict(found) if len(dict(found)) == len(found) else {c.name.key: c for _, c in found}


def fill_stiffness(track: Track, half: Half, found: dict[str, Column], values: Values) -> None:
    """From the `values` (rows, columns) of what `find_stiffness` has `found`."""
    columns = tuple(found.values())
    suffixes = next((each for each in _SUFFIXES if set(each) == found.keys()), None)
    if suffixes is None:
        names = listed([column.name.text for column in columns], 9)
        problem = f"{names} are neither the nine entries of a matrix nor its diagonal"
    elif unit := _other_unit(columns, half):
        problem = f"the {half.words} is in {unit!r}, and not in {half.unit}"
    else:
        entries = _numbers(values[track.rows])[:, [[*found].index(each) for each in suffixes]]
        matrices = _matrices(_held_through_gaps(entries))
        if not (fault := half.first_fault(matrices)):
            track.stiffnesses[half] = matrices
            track.notes.append(f"read the {half.words}")
            return
        problem = f"at {track.place_of(fault[0])} {fault[1]}"
    track.notes.append(f"{UNREAD_NOTE} {problem}")


def note_unfit_stiffness(track: Track, half: Half, take: Take) -> None:
    """Where `find_stiffness` has found nothing, an array may still have this half's name."""
    series = [name for name, array in take.arrays if array.shape]
    if names := [name for name in series if _end_of(parse_name(name).key, half) is not None]:
        track.notes.append(f"{UNREAD_NOTE} numbers for each pose are not in {listed(names, 9)}")


def _end_of(key: str, half: Half) -> str | None:
    """What follows the half's name in a column's `key`. None if that is not named for it."""
    match = re.fullmatch(rf"(?:.*_)?{half.name}(?:_([xyz]{{1,2}}|\d))?", key)
    return (match[1] or "") if match else None


def _other_unit(columns: Columns, half: Half) -> str:
    units = (column.name.unit for column in columns)
    return next((unit for unit in units if key_of(unit) not in ("", key_of(half.unit))), "")


def _numbers(values: Values) -> Array:
    if values.dtype.kind == "O":  # A cell of text had a word in it.
        return np.reshape([value_of(text) for text in as_texts(values)], values.shape)
    return values.astype(np.float64)


def _held_through_gaps(entries: Array) -> Array:
    """A slower source leaves rows empty, and the last row may be cut off."""
    counts = np.sum(~np.isnan(entries), axis=1)
    is_known = np.append(counts[:-1] > 0, counts[-1] == entries.shape[1])
    known = np.flatnonzero(is_known)
    return entries[known[np.maximum(np.cumsum(is_known) - 1, 0)]] if len(known) else entries


def _matrices(entries: Array) -> Array:
    return entries.reshape(-1, 3, 3) if entries.shape[1] == 9 else entries[:, None] * np.eye(3)
