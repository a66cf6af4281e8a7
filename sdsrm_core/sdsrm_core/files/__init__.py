"""Writing a file whole or not at all, and locking a folder. The modules here read safely."""

import contextlib
import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from sdsrm_core.errors import SdsrmError

if sys.platform != "win32":
    import fcntl

PathLike = str | os.PathLike[str]

_LOCK_TIMEOUT = 10.0  # s. Saving or reading a job takes under one.
_LOCK_POLL_PERIOD = 0.002  # s


@contextlib.contextmanager
def write_atomically(path: PathLike) -> Iterator[BinaryIO]:
    """Give a binary file that replaces `path` only once it is whole and on the disk."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{secrets.token_hex(8)}.part"
    try:
        if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
            # A pipe or a device must be written to, not replaced.
            with open(path, "wb") as stream:
                yield stream
            return
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise unwritable(path, error) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def unwritable(path: PathLike, error: OSError) -> SdsrmError:
    return SdsrmError(
        f"{path}: cannot be written ({error.strerror or error}). "
        "Name a file in a folder that exists, is writable and has free space."
    )


def sync_folder(folder: Path) -> None:
    """Put the names in `folder` on the disk, where the system can."""
    with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
        descriptor = os.open(folder, os.O_RDONLY)
        stack.callback(os.close, descriptor)
        os.fsync(descriptor)


@contextlib.contextmanager
def folder_lock(folder: Path, exclusive: bool) -> Iterator[None]:
    """Admit many readers or one writer. The lock needs no file, and ends with its process.

    Where the system has no such lock, or the folder cannot be opened, this admits everybody.
    """
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)  # Windows refuses this.
            stack.callback(os.close, descriptor)
            _wait_for_lock(folder, descriptor, fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH)
            # A process that was forked meanwhile would keep the lock of a closed descriptor.
            stack.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)
        yield


def _wait_for_lock(folder: Path, descriptor: int, kind: int) -> None:
    deadline = time.monotonic() + _LOCK_TIMEOUT
    while time.monotonic() < deadline:
        with contextlib.suppress(BlockingIOError):
            return fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
        time.sleep(_LOCK_POLL_PERIOD)
    raise SdsrmError(
        f"{folder}: another program has been saving or reading a job here for {_LOCK_TIMEOUT:g} s. "
        "Let it go on, or end it."
    )
