"""Checking a MATLAB file before SciPy, which unpacks without a bound and can crash on a bad tag."""

import math
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

from sdsrm_core.files import PathLike
from sdsrm_core.files.size_limits import check_unpacked

# These numbers are fixed by the MAT-file format, level 5.
HEADER_BYTES = 128
MATRIX = 14  # miMATRIX
COMPRESSED = 15  # miCOMPRESSED
DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
# By class of array: text and numbers have flags, shape, name and values; sparse ones also indices.
PARTS = {**dict.fromkeys(range(4, 16), 4), 5: 6}
SPARSE = 5  # mxSPARSE_CLASS
OPAQUE = 17  # mxOPAQUE_CLASS
COMPLEX_FLAG = 0x800


def check_structure(path: PathLike) -> None:
    """Raise if the file unpacks past the limit, or its elements do not fit together."""
    data = memoryview(Path(path).read_bytes())
    order = {b"IM": "<", b"MI": ">"}.get(bytes(data[HEADER_BYTES - 2 : HEADER_BYTES]))
    if order is None:
        raise ValueError("it lacks that format's header")
    total = 0
    for kind, content in _elements(data[HEADER_BYTES:], order):
        if kind == COMPRESSED:
            inflater, unpacked = zlib.decompressobj(), bytearray()
            for start in range(0, len(content), 4096):
                unpacked += inflater.decompress(content[start : start + 4096])
                check_unpacked(path, total + len(unpacked), len(data))
            if not inflater.eof:
                raise EOFError("a packed variable is cut off")
            kind, content = next(_elements(memoryview(unpacked), order))
        total += len(content)
        check_unpacked(path, total, len(data))
        if kind != MATRIX or not content:
            raise ValueError("a variable is no array")
        _check_array(content, order)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    while data:
        kind, size = struct.unpack_from(f"{order}II", data)
        # Up to four bytes of content share the eight of the tag.
        start, kind, size = (4, kind & 0xFFFF, kind >> 16) if kind >> 16 else (8, kind, size)
        end = start + size
        if end > len(data):
            raise EOFError("an element is cut off")
        yield kind, data[start:end]
        data = data[end if kind == COMPRESSED else end + -end % 8 :]


def _check_array(data: memoryview, order: str) -> None:
    parts = list(_elements(data, order))
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    plain = PARTS.get(flags & 0xFF)
    if plain and len(parts) != plain + bool(flags & COMPLEX_FLAG):
        raise ValueError("an array lacks its values")
    if flags & 0xFF != OPAQUE:
        shape = struct.unpack(f"{order}{len(parts[1][1]) // 4}I", parts[1][1])
        if len(shape) < 2 or (flags & 0xFF != SPARSE and math.prod(shape) > len(data)):
            raise ValueError(f"an array cannot have the shape {shape}")
    for kind, content in parts:
        if kind not in DATA_TYPES and (plain or kind != MATRIX):
            raise ValueError(f"an element has the unknown type {kind}")
        if kind == MATRIX and content:
            _check_array(content, order)
