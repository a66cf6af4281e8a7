"""The project's own binary files: a NumPy archive of a JSON manifest and plain arrays."""

import json
from typing import Any, NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike, write_atomically
from sdsrm_core.files.numpy_files import read_npz


class ArchiveFormat(NamedTuple):
    """The file of a `kind` of thing, such as a skill, that `maker` writes."""

    kind: str
    newest_version: int
    maker: str

    def write(self, path: PathLike, manifest: dict[str, Any], arrays: dict[str, Any]) -> None:
        """The version is the newest, unless the `manifest` has one."""
        header = {"format": f"sdsrm-{self.kind}", "version": self.newest_version}
        text = json.dumps(header | manifest).encode()
        with write_atomically(path) as file:
            np.savez(file, **arrays, manifest=np.frombuffer(text, dtype=np.uint8))

    def read(self, path: PathLike) -> tuple[dict[str, Any], dict[str, Array]]:
        """The manifest and the arrays. Only the format and the version have been checked."""
        arrays = read_npz(path, kind=f"a {self.kind} file")
        try:
            manifest = json.loads(arrays.pop("manifest").tobytes())
            is_ours, version = manifest["format"] == f"sdsrm-{self.kind}", manifest["version"]
        except (KeyError, TypeError, ValueError, RecursionError):
            is_ours = False
        if not is_ours:
            raise SdsrmError(f"{path}: is not a {self.kind} file. Make one with `{self.maker}`.")
        if isinstance(version, int) and version > self.newest_version:
            raise SdsrmError(
                f"{path}: has format version {version}, which is newer than this release's "
                f"{self.newest_version}. Upgrade sdsrm-core to open it."
            )
        if version not in range(1, self.newest_version + 1):
            raise self.damaged(path, ValueError(f"there is no format version {version!r}"))
        return manifest, arrays

    def damaged(self, path: PathLike, cause: Exception) -> SdsrmError:
        """The error for a file whose contents are not what was written."""
        reason = f"{cause} is missing" if isinstance(cause, KeyError) else str(cause).rstrip(".")
        return SdsrmError(
            f"{path}: the {self.kind} file is damaged ({reason}). "
            "Restore a copy, or train it again."
        )
