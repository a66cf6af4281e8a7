"""MATLAB files, through SciPy, which can read a struct or a cell only as a whole."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from sdsrm_core.demos.readers.containers.contents import Contents, Stored
from sdsrm_core.demos.readers.containers.hdf5 import open_hdf5
from sdsrm_core.demos.readers.containers.matlab_structure import check_structure
from sdsrm_core.demos.readers.containers.tree import arrays_of
from sdsrm_core.errors import SdsrmError
from sdsrm_core.files.file_errors import refuse_damage
from sdsrm_core.files.size_limits import check_arrays

_NUMERIC = ("double", "single", "int", "uint")


@contextmanager
def open_matlab(path: Path) -> Iterator[Contents]:
    from scipy.io import loadmat, whosmat  # slow to import, and few need it

    with open(path, "rb") as file:
        is_hdf5 = file.read(10) == b"MATLAB 7.3"
    if is_hdf5:
        with open_hdf5(path) as contents:
            yield contents
        return

    def read(name: str) -> Any:
        with open(path, "rb") as file:
            return loadmat(file, variable_names=[name], simplify_cells=True)[name]

    arrays, notes = [], []
    with refuse_damage(path, "in MATLAB's format 5 to 7.3"), open(path, "rb") as file:
        check_structure(path)
        for name, shape, kind in whosmat(file):
            if name in ("demoUQ", "demoSPD"):
                raise SdsrmError(
                    f"{path}: is of the Riemannian LASA set, which holds no poses. "
                    "Pass the result of sdsrm_core.load_riemannian_lasa to learn."
                )
            if kind.startswith(_NUMERIC):
                squeezed = tuple(length for length in shape if length != 1)
                arrays.append(Stored(name, squeezed, np.dtype(float), partial(read, name)))
            elif kind in ("struct", "cell", "char"):
                arrays += arrays_of(read(name), name)
            elif not name.startswith("__"):
                notes.append(f"did not read {name!r}, which is of the MATLAB class {kind}")
            check_arrays(path, len(arrays))
    yield Contents(path, arrays, notes)
