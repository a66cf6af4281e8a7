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

_URI_SYNTAX = re.compile("[#?%]")
_UNKNOWN_ROWS = "FROM message_definitions WHERE encoding = 'unknown'"
_MCAP_UNKNOWN = b"\x07\0\0\0unknown"  # a string with its length before it
_MCAP_FOOTER_BYTES = 28  # The footer begins with the summary's offset.


@contextmanager
def openable(bag: Path, files: list[Path]) -> Iterator[Path]:
    """`bag` itself, or links to its storage `files` under plain names, or corrected copies."""
    unknown = [file for file in files if _has_unknown_encoding(file)]
    if not (unknown or any(_URI_SYNTAX.search(str(file)) for file in files)):
        yield bag
        return
    with TemporaryDirectory() as folder:
        aliases = {file: Path(folder, _URI_SYNTAX.sub("_", file.name)) for file in files}
        for file, alias in aliases.items():
            if file in unknown:
                _drop_unknown_encodings(shutil.copyfile(file, alias))
            else:
                alias.symlink_to(file.resolve())
        if bag.is_dir():
            metadata = (bag / "metadata.yaml").read_bytes()
            for file, alias in aliases.items():
                metadata = metadata.replace(file.name.encode(), alias.name.encode())
            Path(folder, "metadata.yaml").write_bytes(metadata)
        yield Path(folder) if bag.is_dir() else aliases[bag]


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
