"""JSON files, and JSON Lines, which have a sample in each line."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from sdsrm_core.demos.readers.containers.contents import Contents
from sdsrm_core.demos.readers.containers.tree import arrays_of, arrays_of_samples
from sdsrm_core.files.file_errors import refuse_damage
from sdsrm_core.files.size_limits import check_arrays, check_unpacked

# Parsed numbers take about this many times the memory of their text.
GROWTH = 4


@contextmanager
def open_json(path: Path) -> Iterator[Contents]:
    size = path.stat().st_size
    check_unpacked(path, GROWTH * size, size)
    with refuse_damage(path, "JSON"):
        data = path.read_bytes()
        text = data.decode(json.detect_encoding(data), "replace").strip(" \t\r\n\0\x1a")
        decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
        tree, end = decoder.raw_decode(text)
        if end < len(text):
            tree = [decoder.decode(line) for line in text.splitlines() if line.strip()]
        rows = _named_rows(tree)
        arrays = list(arrays_of_samples(rows)) if rows else []
        for array in arrays_of(tree):
            arrays.append(replace(array, is_split=True) if rows and array.name == "data" else array)
            check_arrays(path, len(arrays))
    yield Contents(path, arrays)


def _named_rows(tree: Any) -> list[dict[str, Any]]:
    """The rows of a table that pandas wrote with orient="split". Empty for any other JSON."""
    match tree:
        case {"columns": [str(), *_] as names, "data": [list() as first, *_] as rows}:
            if len(first) == len(names):
                return [_without_repeats([*zip(names, row, strict=True)]) for row in rows]
    return []


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        raise ValueError("an object has the same key twice")
    return record
