"""Reading `.npy` and `.npz` files from anyone: no pickle, bounded memory, one kind of error."""

import math
import warnings
import zipfile
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike
from sdsrm_core.files.file_errors import refuse_damage
from sdsrm_core.files.size_limits import MAX_ARRAY_BYTES, check_file, check_unpacked

MAX_MEMBERS = 20_000  # Each has a header to parse, so more take too long.
# Python unpacks the other methods without a bound on one step's output.
BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def read_npy(path: PathLike) -> NDArray[Any]:
    """The array in a `.npy` file, with its own dtype."""
    size = check_file(path)
    check_unpacked(path, size, size)
    with refuse_damage(path, "a NumPy array"), open(path, "rb") as file:
        return _read_array(path, file, size)


def read_npz(path: PathLike, kind: str = "a NumPy archive") -> dict[str, NDArray[Any]]:
    """The arrays in a `.npz` file, by name. `kind` is what messages expect the file to be."""
    size = check_file(path)
    with refuse_damage(path, kind), zipfile.ZipFile(path) as archive:
        check_unpacked(path, sum(member.file_size for member in archive.infolist()), size)
        members = members_of(archive)
        return {name: read_member(path, archive, member) for name, member in members.items()}


def members_of(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """The members of a `.npz` file, by the names of their arrays."""
    if len(archive.infolist()) > MAX_MEMBERS:
        raise ValueError(f"it has more than the limit of {MAX_MEMBERS:,} members")
    members = {}
    for member in archive.infolist():
        name = member.filename.removesuffix(".npy")
        if name == member.filename or name in members:
            raise ValueError(f"it holds {member.filename!r}")
        if member.compress_type not in BOUNDED_METHODS:
            raise ValueError("it is packed in a way that NumPy does not use")
        members[name] = member
    return members


def read_member(path: PathLike, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> NDArray[Any]:
    """One array of a `.npz` file."""
    with archive.open(member) as file:
        return _read_array(path, file, member.file_size)


def read_header(file: IO[bytes], size: int) -> tuple[tuple[int, ...], np.dtype[Any]]:
    """The shape and type of an array, checked against the `size` that is really there."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # NumPy warns about old and damaged headers
        if np.lib.format.read_magic(file) == (1, 0):
            shape, _, dtype = np.lib.format.read_array_header_1_0(file)
        else:
            shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    promised, present = math.prod(shape) * dtype.itemsize, size - file.tell()
    if promised != present and not dtype.hasobject:
        raise ValueError(f"an array of shape {shape} has {present:,} of {promised:,} bytes")
    return shape, dtype


def _read_array(path: PathLike, file: IO[bytes], size: int) -> NDArray[Any]:
    shape, dtype = read_header(file, size)
    if dtype.hasobject:
        raise SdsrmError(
            f"{path}: holds Python objects, and reading those with pickle could run any code. "
            "Save plain arrays of numbers; for unequal lengths, numpy.savez(path, *arrays)."
        )
    if math.prod(filter(None, shape)) > MAX_ARRAY_BYTES:
        raise ValueError(f"an array has the shape {shape}")
    file.seek(0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return np.lib.format.read_array(file, allow_pickle=False)
