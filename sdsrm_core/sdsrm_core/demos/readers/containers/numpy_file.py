"""NumPy's `.npy` and `.npz` files."""

import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

from sdsrm_core.demos.readers.containers.contents import Contents, Stored
from sdsrm_core.files.file_errors import refuse_damage
from sdsrm_core.files.numpy_files import members_of, read_header, read_member, read_npy


@contextmanager
def open_npy(path: Path) -> Iterator[Contents]:
    yield Contents(path, [Stored.of("", read_npy(path))])


@contextmanager
def open_npz(path: Path) -> Iterator[Contents]:
    arrays, notes = [], []
    with ExitStack() as stack:
        with refuse_damage(path, "a NumPy archive"):
            archive = stack.enter_context(zipfile.ZipFile(path))
            for name, member in members_of(archive).items():
                with archive.open(member) as file:
                    shape, dtype = read_header(file, member.file_size)
                if dtype.hasobject:
                    notes.append(f"did not read {name!r}: its Python objects would need pickle")
                else:
                    read = partial(read_member, path, archive, member)
                    arrays.append(Stored(name, shape, dtype, read))
        yield Contents(path, arrays, notes)
