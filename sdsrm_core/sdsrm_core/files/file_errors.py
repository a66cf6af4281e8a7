"""What the operating system and other people's parsers raise, as an `SdsrmError`."""

import contextlib
from collections.abc import Iterator

from sdsrm_core.errors import SdsrmError, SdsrmWarning
from sdsrm_core.files import PathLike


def unreadable(path: PathLike, error: Exception) -> SdsrmError:
    """The error for a file that the operating system would not open or read."""
    cause = getattr(error, "strerror", None) or error
    return SdsrmError(f"{path}: cannot be read ({cause}). Check its name and permissions.")


@contextlib.contextmanager
def refuse_damage(
    path: PathLike, kind: str, cure: str = "Copy or save it again."
) -> Iterator[None]:
    """Turn whatever a library's parser raises on a damaged file into an `SdsrmError`."""
    try:
        yield
    except (SdsrmError, SdsrmWarning):
        raise
    except (PermissionError, FileNotFoundError) as error:
        raise unreadable(path, error) from error
    except Exception as error:
        raise SdsrmError(
            f"{path}: is truncated, damaged or not {kind} ({str(error)[:200] or repr(error)}). "
            f"{cure}"
        ) from error
