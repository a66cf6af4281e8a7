"""Measuring what a bag unpacks to, in bounded memory, because rosbags unpacks without a bound."""

import contextlib
import importlib
import io
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from sdsrm_core.errors import import_extra
from sdsrm_core.files.size_limits import MAX_FILE_BYTES, check_unpacked

ROS1_MAGIC = b"#ROSBAG V2.0\n"
MCAP_MAGIC = b"\x89MCAP0\r\n"
ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
SQLITE_MAGIC = b"SQLite format 3\0"
_MCAP_FOOTER = 0x02  # the opcodes of MCAP's records
_MCAP_CHUNK = 0x06
# Which zstd module comes with rosbags depends on its version and on Python's.
_MODULES = {
    "bz2": ["bz2"],
    "lz4": ["lz4.frame"],
    "zstd": ["compression.zstd", "backports.zstd", "zstandard"],
}


class UnpackedSize:
    """Adds up the packed parts of one bag of `packed` bytes, and refuses it past the limit."""

    def __init__(self, bag: Path, packed: int) -> None:
        self._bag, self._packed, self._total = bag, packed, 0

    def add_file(self, path: Path) -> None:
        """Add one of the bag's storage files, and notice if it is truncated."""
        with open(path, "rb") as file:
            start = file.read(32)
            file.seek(0)
            if start.startswith(ZSTD_MAGIC):
                self.add("zstd", file)
                with open(path, "rb") as again, unpacking("zstd", again) as inner:
                    self._add_chunks(inner)
            elif start.startswith(SQLITE_MAGIC):
                page_size, pages = struct.unpack(">16xH10xI", start)
                if path.stat().st_size < pages * (65536 if page_size == 1 else page_size):
                    raise EOFError("the database is shorter than its header says")
            else:
                self._add_chunks(file)

    def add(self, compression: str, packed: IO[bytes]) -> None:
        """Add one packed stream."""
        with unpacking(compression, packed) as stream:
            while block := stream.read(2**20):
                self._total += len(block)
                check_unpacked(self._bag, self._total, self._packed, MAX_FILE_BYTES)

    def _add_chunks(self, file: IO[bytes]) -> None:
        magic = file.read(len(MCAP_MAGIC))
        if magic == MCAP_MAGIC:
            chunks = _mcap_chunks(file)
        elif magic + file.read(len(ROS1_MAGIC) - len(magic)) == ROS1_MAGIC:
            chunks = _ros1_chunks(file)
        else:
            return
        for compression, data in chunks:
            self.add(compression, io.BytesIO(data))


def unpacking(compression: str, packed: IO[bytes]) -> IO[bytes]:
    """A stream of what `packed` holds."""
    *preferred, last = _MODULES[compression]
    for module in preferred:
        with contextlib.suppress(ImportError):
            return importlib.import_module(module).open(packed)
    return import_extra(last, "bags").open(packed)


def _read(file: IO[bytes], size: int) -> bytes:
    data = file.read(min(size, MAX_FILE_BYTES))
    if len(data) < size:
        raise EOFError("it ends in the middle of a record")
    return data


def _mcap_chunks(file: IO[bytes]) -> Iterator[tuple[str, bytes]]:
    while True:
        kind, size = struct.unpack("<BQ", _read(file, 9))
        end = file.tell() + size
        if kind == _MCAP_FOOTER:
            return
        if kind == _MCAP_CHUNK:
            (name_size,) = struct.unpack("<28xI", _read(file, 32))
            compression, data_size = struct.unpack(f"<{name_size}sQ", _read(file, name_size + 8))
            if compression:
                yield compression.decode(), _read(file, data_size)
        file.seek(end)


def _ros1_chunks(file: IO[bytes]) -> Iterator[tuple[str, bytes]]:
    while start := file.read(4):
        header = _read(file, int.from_bytes(start, "little"))
        if not header:
            raise EOFError("a record is blank")
        size = int.from_bytes(_read(file, 4), "little")
        end = file.tell() + size
        for compression in ("bz2", "lz4"):
            if f"compression={compression}".encode() in header:
                yield compression, _read(file, size)
        file.seek(end)
