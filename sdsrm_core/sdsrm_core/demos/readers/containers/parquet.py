"""Parquet files, through PyArrow. As in LeRobot, `episode_index` sets demonstrations apart."""

import math
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from sdsrm_core.demos.readers.containers.contents import Contents, Stored, Values
from sdsrm_core.demos.readers.containers.lerobot import component_names
from sdsrm_core.errors import SdsrmError, import_extra
from sdsrm_core.files.file_errors import refuse_damage
from sdsrm_core.files.size_limits import check_counts, check_unpacked

EPISODE = "episode_index"
BATCH_ROWS = 4096  # The size limit is checked after each batch.


@contextmanager
def open_parquet(path: Path) -> Iterator[Contents]:
    parquet = import_extra("pyarrow.parquet", "parquet")
    with ExitStack() as stack:
        with refuse_damage(path, "a Parquet file"):
            file = stack.enter_context(parquet.ParquetFile(stack.enter_context(open(path, "rb"))))
            check_counts(path, file.metadata.num_rows)
            arrays = _by_episode(path, list(_with_components(path, _columns(path, file))))
        yield Contents(path, arrays)


def _columns(path: Path, file: Any) -> Iterator[Stored]:
    """The first rows show how long a column's lists are.

    The file's index would too, but PyArrow ends the process if that is asked for and is damaged.
    """
    rows = file.metadata.num_rows
    for column in map(file.schema.column, range(len(file.schema))):
        name = re.sub(r"\.list\.(element|item)", "", column.path)
        dtype = np.dtype({"STRING": "U", "TIMESTAMP": "M8[ns]"}.get(column.logical_type.type, "f8"))
        shape: tuple[int, ...] = (rows,)
        if dtype == "f8" and "BYTE" in column.physical_type:
            dtype = np.dtype(object)
        elif column.max_repetition_level and rows:
            shape = (rows, len(next(_batches(file, column.path, 1))))
        read = cache(partial(_read, path, file, column.path, shape))
        yield Stored(name, shape, dtype, read, by_rows=True)


def _with_components(path: Path, arrays: Iterator[Stored]) -> Iterator[Stored]:
    """Add an array for each entry of a list whose entries the data set names."""
    described = component_names(path)
    for array in arrays:
        names = described.get(array.name, [])
        is_split = array.shape[1:] == (len(names),)
        yield replace(array, is_split=is_split)
        for index, name in enumerate(names if is_split else []):
            read = partial(_part, array, np.s_[:, index])
            yield replace(array, name=f"{array.name}.{name}", shape=array.shape[:1], read=read)


def _batches(file: Any, column: str, rows: int) -> Iterator[Any]:
    for batch in file.iter_batches(rows, columns=[column], use_threads=False):
        values = batch.column(0)
        while values.type.num_fields:  # a list, or a struct of which one field was read
            parts = values.flatten()
            values = parts[0] if isinstance(parts, list) else parts
        yield values


def _read(path: Path, file: Any, column: str, shape: tuple[int, ...]) -> Values:
    parts, size = [np.empty(0)] * (not shape[0]), 0
    for values in _batches(file, column, BATCH_ROWS):
        size += values.nbytes
        check_unpacked(path, size, path.stat().st_size)
        parts.append(values.to_numpy(zero_copy_only=False))
    if sum(map(len, parts)) != math.prod(shape):
        raise SdsrmError(
            f"{path}: the rows of {column!r} differ in length. Correct or delete them."
        )
    return np.concatenate(parts).reshape(shape)


def _by_episode(path: Path, arrays: list[Stored]) -> list[Stored]:
    index = next((array for array in arrays if array.name == EPISODE and array.dtype == "f8"), None)
    if index is None or len(numbers := np.unique(episodes := index.read().ravel())) < 2:
        return arrays
    check_counts(path, len(episodes), len(numbers))
    parts = []
    for number in numbers:
        rows = np.flatnonzero(episodes == number)
        for array in arrays:
            name, shape = f"episode_{number:g}/{array.name}", (len(rows), *array.shape[1:])
            parts.append(replace(array, name=name, shape=shape, read=partial(_part, array, rows)))
    return parts


def _part(array: Stored, index: Any) -> Values:
    return array.read()[index]
