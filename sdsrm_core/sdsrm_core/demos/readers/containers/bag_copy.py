"""A temporary stand-in for a sound ROS 2 bag that rosbags cannot open as it is.

rosbags puts an SQLite file's path into a URI unquoted. It also fails on a message definition with
the encoding "unknown", which Jazzy stores for an action's topics.
"""

import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from sdsrm_core.demos.readers.containers.bag_sizes import unpacking

_URI_SYNTAX = re.compile("[#?%]")
_PACKED = ".zstd"  # the suffix of a file that is compressed as a whole
_FILE_COMPRESSION = re.compile(rb"(compression_mode:) *\W?file\b\S?", re.IGNORECASE)
_UNKNOWN_ROWS = "FROM message_definitions WHERE encoding = 'unknown'"
_MCAP_UNKNOWN = b"\x07\0\0\0unknown"  # a string with its length before it
_MCAP_FOOTER_BYTES = 28  # The footer begins with the summary's offset.


@contextmanager
def openable(bag: Path, files: list[Path]) -> Iterator[Path]:
    """`bag` itself, or links to its storage `files` under plain names, or corrected copies."""
    # A packed file may hide such a definition, and rosbags would unpack it to a copy anyway.
    copied = [file for file in files if file.suffix == _PACKED or _has_unknown_encoding(file)]
    if not (copied or any(_URI_SYNTAX.search(str(file)) for file in files)):
        yield bag
        return
    with TemporaryDirectory() as folder:
        # Numbers need no quoting, and tell a packed file from one that was unpacked beside it.
        aliases = {
            file: Path(folder, f"{number}-copy{Path(file.name.removesuffix(_PACKED)).suffix}")
            for number, file in enumerate(files)
        }
        for file, alias in aliases.items():
            if file in copied:
                _copy_corrected(file, alias)
            else:
                alias.symlink_to(file.resolve())
        if bag.is_dir():
            metadata = _FILE_COMPRESSION.sub(rb"\1 ''", (bag / "metadata.yaml").read_bytes())
            for file in sorted(files, key=lambda file: -len(file.name)):
                metadata = metadata.replace(file.name.encode(), aliases[file].name.encode())
            Path(folder, "metadata.yaml").write_bytes(metadata)
        yield Path(folder) if bag.is_dir() else aliases[bag]


def _copy_corrected(file: Path, copy: Path) -> None:
    with open(file, "rb") as source, open(copy, "wb") as target:
        shutil.copyfileobj(unpacking("zstd", source) if file.suffix == _PACKED else source, target)
    if _has_unknown_encoding(copy):
        _drop_unknown_encodings(copy)


def _has_unknown_encoding(file: Path) -> bool:
    if file.suffix == ".db3":
        uri = f"{file.resolve().as_uri()}?immutable=1"
        # Bags from before ROS 2 Iron lack the table.
        with suppress(sqlite3.Error), closing(sqlite3.connect(uri, uri=True)) as database:
            return bool(database.execute(f"SELECT 1 {_UNKNOWN_ROWS}").fetchone())
    return file.suffix == ".mcap" and _MCAP_UNKNOWN in _mcap_summary(file)[1]


def _drop_unknown_encodings(file: Path) -> None:
    if file.suffix == ".db3":
        with closing(sqlite3.connect(file)) as database, database:
            database.execute(f"DELETE {_UNKNOWN_ROWS}")
        return
    offset, summary = _mcap_summary(file)
    with open(file, "r+b") as stream:
        stream.seek(offset)
        # Such a definition is empty, so any encoding of the same length means the same.
        stream.write(summary.replace(_MCAP_UNKNOWN, b"\x07\0\0\0ros2msg"))


def _mcap_summary(file: Path) -> tuple[int, bytes]:
    """The offset and the bytes of the section that lists the definitions. Empty if it has none."""
    size = file.stat().st_size
    with open(file, "rb") as stream:
        stream.seek(max(size - _MCAP_FOOTER_BYTES, 0))
        offset = int.from_bytes(stream.read(8), "little")
        stream.seek(offset if 0 < offset < size else size)
        return offset, stream.read()
