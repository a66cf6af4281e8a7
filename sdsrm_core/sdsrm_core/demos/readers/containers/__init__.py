"""One module for each kind of file. Its `open_…` gives the `Contents` while the file is open."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

from sdsrm_core.demos.readers.containers.bag import BAG_SUFFIXES, open_bag
from sdsrm_core.demos.readers.containers.contents import Contents
from sdsrm_core.demos.readers.containers.hdf5 import open_hdf5
from sdsrm_core.demos.readers.containers.json_file import open_json
from sdsrm_core.demos.readers.containers.matlab import open_matlab
from sdsrm_core.demos.readers.containers.numpy_file import open_npy, open_npz
from sdsrm_core.demos.readers.containers.parquet import open_parquet
from sdsrm_core.demos.readers.containers.text import open_text
from sdsrm_core.demos.readers.options import Options
from sdsrm_core.files.size_limits import check_file

CONTAINERS: dict[str, Callable[[Path], AbstractContextManager[Contents]]] = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".tum", ".dat"), open_text),
    ".npy": open_npy,
    ".npz": open_npz,
    ".h5": open_hdf5,
    ".hdf5": open_hdf5,
    ".mat": open_matlab,
    ".json": open_json,
    ".jsonl": open_json,
    ".parquet": open_parquet,
}
SUFFIXES = (*CONTAINERS, *BAG_SUFFIXES)


def open_container(path: Path, options: Options) -> AbstractContextManager[Contents]:
    """Open a file by its suffix, or a ROS 2 bag's folder. Any other suffix means text."""
    if path.is_dir() or path.suffix.lower() in BAG_SUFFIXES:
        return open_bag(path, options)  # Only the chosen topic is worth decoding.
    check_file(path)
    return CONTAINERS.get(path.suffix.lower(), open_text)(path)
