"""Named arrays from nested dictionaries and lists, as JSON, MATLAB and ROS messages have them."""

import math
from collections.abc import Iterator, Sequence
from statistics import mode
from typing import Any

import numpy as np

from sdsrm_core.demos.readers.containers.contents import Stored, Values

# A longer list in a record is a series of samples, and not a part of one sample.
MAX_VECTOR_LENGTH = 17


def arrays_of(node: Any, name: str = "") -> Iterator[Stored]:
    """A list of samples gives an array for each field. Any other list gives numbered groups."""
    if isinstance(node, np.ndarray) and node.dtype == object:
        node = list(node.ravel())
    if isinstance(node, dict) and node and all(key.isdecimal() for key in node):
        node = [node[key] for key in sorted(node, key=int)]
    if isinstance(node, dict):
        for key, child in node.items():
            yield from arrays_of(child, _join(name, key))
    elif not isinstance(node, list):
        if (values := _as_array(node)) is not None:
            yield Stored.of(name, values)
    elif _are_samples(node):
        yield from arrays_of_samples(node, name)
    elif not _are_series(node) and (values := _stacked(node)) is not None:
        yield Stored.of(name, values)
    else:
        for index, child in enumerate(node):
            if isinstance(child, dict | list | np.ndarray):
                yield from arrays_of(child, _join(name, str(index)))


def arrays_of_samples(samples: Sequence[Any], name: str = "") -> Iterator[Stored]:
    """An array for each field."""
    keys = {key: None for sample in samples if isinstance(sample, dict) for key in sample}
    for key in keys:
        field = [sample.get(key) if isinstance(sample, dict) else None for sample in samples]
        yield from arrays_of_samples(field, _join(name, key))
    if not keys and (values := _stacked(list(samples))) is not None:
        yield Stored.of(name, values, by_rows=True)


def _stacked(rows: list[Any]) -> Values | None:
    """One array of all the rows. One that is missing or unlike most others is NaN, or empty."""
    if (values := _as_array(rows)) is not None:
        return values
    arrays = [None if row is None else _as_array(row) for row in rows]
    kinds = [None if array is None else (array.shape, array.dtype.kind) for array in arrays]
    usual = mode(filter(None, kinds)) if any(kinds) else None
    if usual is None or math.prod(usual[0]) > MAX_VECTOR_LENGTH:
        return None
    gap = np.full(usual[0], "" if usual[1] == "U" else np.nan)
    return np.array([a if kind == usual else gap for a, kind in zip(arrays, kinds, strict=True)])


def _are_samples(nodes: list[Any]) -> bool:
    """Whether these are records of one sample each, and not of one demonstration each."""
    first = nodes[0] if nodes else None
    return isinstance(first, dict) and _longest(first) <= max(MAX_VECTOR_LENGTH, len(nodes) - 1)


def _are_series(nodes: list[Any]) -> bool:
    """Whether these are the long arrays of a MATLAB cell, one for each demonstration."""
    return (
        bool(nodes) and isinstance(nodes[0], np.ndarray) and _longest(nodes[0]) > MAX_VECTOR_LENGTH
    )


def _longest(node: Any) -> int:
    if isinstance(node, dict):
        return max(map(_longest, node.values()), default=0)
    if isinstance(node, np.ndarray):
        return max(node.shape, default=0)
    return max([len(node), *map(_longest, node[:1])]) if isinstance(node, list) else 0


def _as_array(node: Any) -> Values | None:
    """Numbers in rows of equal length, which may be quoted or null, or a short text, or None."""
    if isinstance(node, np.ndarray) and node.dtype != object:
        return node
    try:
        return np.asarray(node, np.float64)
    except (TypeError, ValueError, OverflowError):
        # Frames and dates are short. A picture in base64 would widen every other text.
        return np.asarray(node) if isinstance(node, str) and len(node) < 100 else None


def _join(name: str, key: str) -> str:
    return f"{name}/{key}" if name else key
