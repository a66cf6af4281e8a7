"""Checking the heaps of an HDF5 file, because the library never returns from a damaged one."""

import mmap
import struct
from collections.abc import Iterator
from pathlib import Path

# Searching a larger file would read all its pictures, each time that it is opened.
MAX_SEARCHED_BYTES = 256 * 2**20


def check_local_heaps(path: Path, base: int) -> None:
    """These hold the names in a group. Their addresses count from `base`."""
    if path.stat().st_size > MAX_SEARCHED_BYTES:
        return
    for data, start in _find(path, b"HEAP\0"):
        size, free, address = struct.unpack_from("<8x3Q", data, start)
        seen = set()
        while free != 1 and free < size and base + address + free + 8 <= len(data):
            if free in seen:
                raise ValueError("a heap of names is broken")
            seen.add(free)
            (free,) = struct.unpack_from("<Q", data, base + address + free)


def check_global_heaps(path: Path) -> None:
    """These hold the texts that have no fixed length."""
    for data, start in _find(path, b"GCOL\x01"):
        place, end = start + 16, start + struct.unpack_from("<8xQ", data, start)[0]
        while place + 16 <= end <= len(data):
            index, size = struct.unpack_from("<H6xQ", data, place)
            step = 16 + size + -size % 8 if index else size  # Number 0 is the free space.
            if not 0 < step <= end - place:
                raise ValueError("a heap of texts is broken")
            place += step


def _find(path: Path, signature: bytes) -> Iterator[tuple[mmap.mmap, int]]:
    with open(path, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        start = -1
        while 0 <= (start := data.find(signature, start + 1)) <= len(data) - 32:
            yield data, start
