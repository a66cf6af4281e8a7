"""Writing a file so that a failure leaves the old one whole."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from sdsrm_core.errors import SdsrmError

PathLike = str | os.PathLike[str]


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
        raise SdsrmError(
            f"{path}: cannot be written ({error.strerror or error}). "
            "Name a file in a folder that exists, is writable and has free space."
        ) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
