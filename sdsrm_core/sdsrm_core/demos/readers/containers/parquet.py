"""Parquet files, through PyArrow. As in LeRobot, `episode_index` sets demonstrations apart."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from sdsrm_core.demos.file_errors import refuse_damage
from sdsrm_core.demos.readers.containers.contents import Contents, Stored, Values
from sdsrm_core.demos.size_limits import check_counts, check_unpacked
from sdsrm_core.errors import import_extra

EPISODE = "episode_index"
# Lists of more numbers in each row, such as pictures, are listed but never read.
MOST_COMPONENTS = 256


@contextmanager
def open_parquet(path: Path) -> Iterator[Contents]:
    parquet = import_extra("pyarrow.parquet", "parquet")
    with ExitStack() as stack:
        with refuse_damage(path, "a Parquet file"):
            file = stack.enter_context(parquet.ParquetFile(stack.enter_context(open(path, "rb"))))
            check_counts(path, file.metadata.num_rows)
            arrays = _by_episode(path, list(_columns(path, file)))
        yield Contents(path, arrays)


def _columns(path: Path, file: Any) -> Iterator[Stored]:
    """The shapes come from the file's index, which counts the values of each column."""
    rows, groups = file.metadata.num_rows, range(file.metadata.num_row_groups)
    for number, column in enumerate(map(file.schema.column, range(len(file.schema)))):
        chunks = [file.metadata.row_group(group).column(number) for group in groups]
        count = sum(chunk.num_values for chunk in chunks)
        width, ragged = divmod(count, max(rows, 1))
        name = column.path.replace(".list.element", "").replace(".list.item", "")
        dtype = np.dtype({"STRING": "U", "TIMESTAMP": "M8[ns]"}.get(column.logical_type.type, "f8"))
        if ragged or width > MOST_COMPONENTS or (dtype == "f8" and "BYTE" in column.physical_type):
            dtype = np.dtype(object)
        size = max(8 * count, sum(chunk.total_uncompressed_size for chunk in chunks))
        read = cache(partial(_read, path, file, number, size, dtype))
        yield Stored(name, (rows, width) if width > 1 else (rows,), dtype, read, by_rows=True)


def _read(path: Path, file: Any, number: int, size: int, dtype: np.dtype[Any]) -> Values:
    check_unpacked(path, size, path.stat().st_size)
    values = file.reader.read_all([number], use_threads=False).column(0).combine_chunks()
    while values.type.num_fields:  # a list, or a struct of which one field was read
        parts = values.flatten()
        values = parts[0] if isinstance(parts, list) else parts
    values = values.to_numpy(zero_copy_only=False)
    return (values if dtype.kind == "U" else values.astype(dtype)).reshape(
        file.metadata.num_rows, -1
    )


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
            parts.append(Stored(name, shape, array.dtype, partial(_rows, array, rows), True))
    return parts


def _rows(array: Stored, rows: Values) -> Values:
    return array.read()[rows]
