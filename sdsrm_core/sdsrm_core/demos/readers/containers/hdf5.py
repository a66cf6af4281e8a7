"""HDF5 files, through h5py. MATLAB's format 7.3 is one too."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from sdsrm_core.demos.readers.containers.contents import Contents, Stored, Values
from sdsrm_core.demos.readers.containers.hdf5_heaps import check_global_heaps, check_local_heaps
from sdsrm_core.errors import import_extra
from sdsrm_core.files.file_errors import refuse_damage
from sdsrm_core.files.size_limits import MAX_DEMONSTRATIONS, check_arrays, check_unpacked


@contextmanager
def open_hdf5(path: Path) -> Iterator[Contents]:
    h5py = import_extra("h5py", "hdf5")
    with ExitStack() as stack:
        with refuse_damage(path, "an HDF5 file"):
            # Given a stream, HDF5 takes no lock, and does not mind who else has the file open.
            stream = stack.enter_context(open(path, "rb"))
            walk = _Walk(h5py, path, stack.enter_context(h5py.File(stream, "r")))
        yield Contents(path, walk.arrays, walk.notes)


class _Walk:
    """Lists the datasets and the scalar attributes of a file, and never leaves it."""

    def __init__(self, h5py: Any, path: Path, file: Any) -> None:
        self.arrays: list[Stored] = []
        self.notes: list[str] = []
        self._h5py, self._path, self._file = h5py, path, file
        self._visits = 0
        self._check_heaps = cache(partial(check_global_heaps, path))
        check_local_heaps(path, file.userblock_size)
        self._add_group("", file, ())

    def _add(self, name: str, node: Any, parents: tuple[Any, ...]) -> None:
        self._visits += 1
        check_arrays(self._path, self._visits)
        if node.id in parents:
            return
        if isinstance(node, self._h5py.Group):
            self._add_group(f"{name}/", node, parents)
        elif not isinstance(node, self._h5py.Dataset) or node.shape is None:
            return
        elif node.is_virtual or node.external:
            self.notes.append(f"did not read {name!r}, whose values are in another file")
        elif self._h5py.check_ref_dtype(node.dtype) and node.size <= MAX_DEMONSTRATIONS:
            for index, cell in enumerate(filter(None, self._read(node).ravel())):
                self._add(f"{name}/{index}", self._file[cell], (*parents, node.id))
        else:
            # MATLAB writes its arrays with their axes reversed.
            flip = "MATLAB_class" in node.attrs
            shape = node.shape[:: -1 if flip else 1]
            dtype = np.dtype("S") if self._h5py.check_string_dtype(node.dtype) else node.dtype
            read = partial(self._read, node, flip)
            self.arrays.append(Stored(name, shape + dtype.shape, dtype.base, read))

    def _add_group(self, prefix: str, group: Any, parents: tuple[Any, ...]) -> None:
        for key in group:
            link = group.get(key, getlink=True)
            if isinstance(link, self._h5py.ExternalLink):
                self.notes.append(f"did not follow {prefix + key!r}, a link to another file")
            elif isinstance(link, self._h5py.HardLink) and not key.startswith("#"):
                self._add(prefix + key, group[key], (*parents, group.id))
        for key in group.attrs:
            attribute = group.attrs.get_id(key)
            is_text = self._h5py.check_string_dtype(attribute.dtype)
            if attribute.shape in ((), (1,)) and (is_text or attribute.dtype.kind in "fiu"):
                dtype = np.dtype("S") if is_text else attribute.dtype
                self.arrays.append(
                    Stored(prefix + key, (), dtype, partial(self._read_attribute, group, key))
                )

    def _read_attribute(self, group: Any, key: str) -> Values:
        if group.attrs.get_id(key).dtype.hasobject:
            self._check_heaps()
        return np.asarray(group.attrs[key])

    def _read(self, dataset: Any, flip: bool = False) -> Values:
        chunk = int(np.prod(dataset.chunks or 0, dtype=object)) * dataset.dtype.itemsize
        check_unpacked(self._path, max(chunk, dataset.nbytes), self._path.stat().st_size)
        if dataset.dtype.hasobject:
            self._check_heaps()
        values = np.asarray(dataset[()])
        return values.T if flip else values
