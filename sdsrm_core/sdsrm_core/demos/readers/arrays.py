"""Reading demonstrations from NumPy arrays."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sdsrm_core.demos.file_errors import refuse_damage
from sdsrm_core.demos.numpy_files import read_npy, read_npz
from sdsrm_core.demos.readers.layout import Layout, describes_pose, is_clock, unnamed_columns
from sdsrm_core.demos.readers.names import parse_name
from sdsrm_core.demos.readers.track import TOPIC_OPTION, Clock, Track, listed
from sdsrm_core.demos.size_limits import check_counts
from sdsrm_core.errors import SdsrmError, require_positive

Arrays = dict[str, NDArray[Any]]
VECTOR_SIZES = (3, 4, 7, 16)
RATE_KEYS = ("rate", "hz", "fps", "frequency")


def read_npy_tracks(path: Path, topic: str | None) -> list[Track]:
    """The demonstrations in a `.npy` file."""
    array = read_npy(path)
    with refuse_damage(path, "an array of poses"):
        return _tracks(str(path), {"": array}, topic)


def read_npz_tracks(path: Path, topic: str | None) -> list[Track]:
    """The demonstrations in a `.npz` file: arrays named for their content, or one for each."""
    arrays = read_npz(path)
    with refuse_damage(path, "an archive of poses"):
        return _tracks(str(path), arrays, topic)


def _tracks(source: str, arrays: Arrays, topic: str | None) -> list[Track]:
    named = _named_columns(arrays)
    if describes_pose(named):
        tracks = _split(source, named, topic)
        if len(arrays) > 1:
            tracks[0].notes.append(f"found the pose by name among the arrays {listed([*arrays])}")
        return tracks
    tables = {
        key: columns
        for key, array in arrays.items()
        if (columns := _table_columns(array)) and not _is_time(key, _flatten_matrices(array))
    }
    if not tables:
        shapes = [f"{key} {array.dtype} {array.shape}".strip() for key, array in arrays.items()]
        raise SdsrmError(
            f"{source}: holds no poses, only {listed(shapes) or 'an empty archive'}. Save real "
            "numbers of shape (samples, 7) or (demonstrations, samples, 7): position and "
            "quaternion, perhaps after a column of time. Or name arrays t, position and quaternion."
        )
    if topic is not None and len(tables) > 1:
        if topic not in tables:
            raise SdsrmError(
                f"{source}: has no array {topic!r}. "
                f"Give {TOPIC_OPTION} one of: {listed([*tables])}."
            )
        tables = {topic: tables[topic]}
    check_counts(source, sum(table["pose[0]"].size for table in tables.values()), len(tables))
    shared = {key: array for key, array in named.items() if _is_time(key, array) or array.ndim == 0}
    unused = [key for key in arrays if key not in tables and key not in shared]
    tracks = []
    for key, columns in tables.items():
        extras = {k: array for k, array in shared.items() if not (is_clock(k) and "t" in columns)}
        tracks += _split(f"{source}[{key}]" if len(tables) > 1 else source, columns | extras, None)
    if unused:
        tracks[0].notes.append(f"did not use the arrays {listed(unused)}")
    return tracks


def _named_columns(arrays: Arrays) -> Arrays:
    """Fields and components as columns of their own: `position` gives `position[0]` and so on."""
    columns: Arrays = {}
    for key, array in arrays.items():
        if array.dtype.names:
            fields = {f"{key} {name}".strip(): array[name] for name in array.dtype.names}
            columns |= _named_columns(fields)
            continue
        array = _flatten_matrices(array)
        if array.ndim > 1 and array.shape[-1] in VECTOR_SIZES and not _is_time(key, array):
            name = parse_name(key)
            stem, unit = (name.key, f" [{name.unit}]") if name.unit else (key, "")
            columns |= {f"{stem}[{i}]{unit}": array[..., i] for i in range(array.shape[-1])}
        else:
            columns[key] = array[..., 0] if array.shape[1:] == (1,) else array
    return columns


def _is_time(key: str, array: NDArray[Any]) -> bool:
    """By name and by shape, because an array called `second` or `T` may well hold poses."""
    return is_clock(key) and (array.ndim < 2 or not unnamed_columns(array.shape[-1]))


def _flatten_matrices(array: NDArray[Any]) -> NDArray[Any]:
    is_matrices = array.ndim > 2 and array.shape[-2:] == (4, 4)
    return array.reshape(*array.shape[:-2], 16) if is_matrices else array


def _table_columns(array: NDArray[Any]) -> Arrays:
    """The columns of an array of whole poses, whose samples may run along either last axis."""
    array = _flatten_matrices(array)
    if array.ndim in (2, 3) and not array.dtype.names:
        for axis in (-1, -2):
            if names := unnamed_columns(array.shape[axis]):
                return dict(zip(names, np.moveaxis(array, axis, 0), strict=True))
    return {}


def _split(source: str, columns: Arrays, topic: str | None) -> list[Track]:
    """One track for columns (samples,), or one for each row of (demonstrations, samples)."""
    keys = list(columns)
    layout = Layout(source, keys, topic)
    shape = columns[keys[layout.pose.columns[0]]].shape
    numbers = {}
    for column in (*layout.pose.columns, *layout.time_columns):
        array = columns[keys[column]]
        fitting = (shape, shape[-1:]) if column in layout.time_columns else (shape,)
        if array.dtype.kind not in "fiu" or array.shape not in fitting or len(shape) not in (1, 2):
            raise SdsrmError(
                f"{source}: {keys[column]!r} is {array.dtype} of shape {array.shape}. Give real "
                "numbers, one for each sample, and as many in every array."
            )
        numbers[column] = np.atleast_2d(np.broadcast_to(array, shape))
    count = math.prod(shape[:-1])
    check_counts(source, math.prod(shape), count)
    if not count:
        raise SdsrmError(f"{source}: holds no demonstrations. Save it again.")
    frames = {
        column: np.unique(array).astype(str).tolist()
        for column in layout.frame_columns
        if (array := columns[keys[column]]).dtype.kind in "SU"
    }
    tracks = []
    for index in range(count):
        rows = {column: array[index].astype(np.float64) for column, array in numbers.items()}
        track = layout.track(f"{source}[{index}]" if count > 1 else source, rows, frames)
        track.clocks = track.clocks or _stated_rate(source, columns, shape[-1])
        tracks.append(track)
    return tracks


def _stated_rate(source: str, columns: Arrays, samples: int) -> list[Clock]:
    for key, array in columns.items():
        if key.lower() in ("dt", *RATE_KEYS) and array.size == 1:
            value = require_positive(f"{source}: {key}", array.item())
            step = 1.0 / value if key.lower() in RATE_KEYS else value
            return [Clock(repr(key), np.arange(samples, dtype=np.float64) * step, "s")]
    return []
