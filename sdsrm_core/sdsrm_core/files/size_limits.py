"""Limits on what is read, so that a wrong file is refused before it fills the memory."""

import os
import stat

from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike
from sdsrm_core.files.file_errors import unreadable

# Ten demonstrations of five minutes at 1 kHz are 3 million samples, or 192 MB as arrays.
MAX_SAMPLES = 10_000_000
MAX_DEMONSTRATIONS = 1000  # People teach with a handful, and public data sets have hundreds.
MAX_ARRAYS = 50_000  # Searching more for a pose takes too long.
MAX_FILE_BYTES = 2 * 2**30  # `MAX_SAMPLES` poses as text
MAX_ARRAY_BYTES = 2**30  # `MAX_SAMPLES` poses as arrays, with room for their stamps
MAX_PACKING_RATIO = 200  # Measured motion compresses by less than 20.
HARMLESS_BYTES = 64 * 2**20  # So little is unpacked at any ratio.

_CURE = "Keep only the poses of the demonstrations, or record at a lower rate."


def check_file(path: PathLike) -> int:
    """Return the size of a regular file that is neither empty nor past the limit."""
    try:
        status = os.stat(path)
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from error
    if not stat.S_ISREG(status.st_mode):
        raise SdsrmError(f"{path}: is a folder, a pipe or a device. Name a regular file.")
    if status.st_size == 0:
        raise SdsrmError(f"{path}: is empty. Save or copy it again.")
    if status.st_size > MAX_FILE_BYTES:
        raise SdsrmError(
            f"{path}: is too large: {_mib(status.st_size)}, and the limit is "
            f"{_mib(MAX_FILE_BYTES)}. {_CURE}"
        )
    return status.st_size


def check_unpacked(
    path: PathLike, unpacked: int, packed: int, maximum: int = MAX_ARRAY_BYTES
) -> None:
    """Refuse `packed` bytes that unpack to more than `maximum`, or to implausibly many."""
    limit = min(maximum, max(HARMLESS_BYTES, MAX_PACKING_RATIO * packed))
    if unpacked > limit:
        raise SdsrmError(
            f"{path}: is too large: it unpacks to {_mib(unpacked)} or more, and the limit for a "
            f"file of its size is {_mib(limit)}. {_CURE}"
        )


def check_counts(source: PathLike, samples: int, demonstrations: int = 1) -> None:
    """Refuse more samples or demonstrations than one skill may have."""
    for count, limit, noun in (
        (samples, MAX_SAMPLES, "samples"),
        (demonstrations, MAX_DEMONSTRATIONS, "demonstrations"),
    ):
        if count > limit:
            raise SdsrmError(
                f"{source}: is too large: it makes {count:,} {noun} or more, and the limit is "
                f"{limit:,} in all. Use fewer or shorter recordings, or a lower rate."
            )


def check_arrays(path: PathLike, count: int) -> None:
    """Refuse a file with more arrays than can be searched for poses in good time."""
    if count > MAX_ARRAYS:
        raise SdsrmError(f"{path}: is too large: it has more than {MAX_ARRAYS:,} arrays. {_CURE}")


def _mib(size: int) -> str:
    return f"{-(-size // 2**20):,} MiB"
