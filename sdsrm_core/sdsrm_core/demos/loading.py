"""From paths to demonstrations."""

import os
import re
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.file_errors import unreadable
from sdsrm_core.demos.readers.arrays import read_npy_tracks, read_npz_tracks
from sdsrm_core.demos.readers.bags import ROS2_STORAGE_SUFFIXES, is_bag_folder, read_bag
from sdsrm_core.demos.readers.settling import Options, settle
from sdsrm_core.demos.readers.text import read_text
from sdsrm_core.demos.readers.text_header import NoTableError
from sdsrm_core.demos.readers.track import Track
from sdsrm_core.demos.size_limits import check_counts, check_file
from sdsrm_core.errors import SdsrmError, SdsrmWarning
from sdsrm_core.files import PathLike

BAG_SUFFIXES = (".bag", *ROS2_STORAGE_SUFFIXES)
SUFFIXES = (".csv", ".tsv", ".txt", ".tum", ".dat", ".npy", ".npz", *BAG_SUFFIXES, ".mat")
_NOT_A_RECORDING = re.compile(r"[.~]|(readme|license|licence)\b", re.IGNORECASE)


def load_demos(
    paths: PathLike | Iterable[PathLike],
    *,
    rate: float | None = None,
    position_unit: str | None = None,
    quaternion_order: str | None = None,
    topic: str | None = None,
) -> list[Demonstration]:
    """Read recordings: delimited text, NumPy arrays, ROS bags, or folders of them.

    Nothing is guessed. Where a file leaves something open, the error names the option for it.

    Args:
        paths: One path or several. A folder means the recordings in it, ordered by name.
        rate: Samples a second, for files without usable stamps.
        position_unit: "m", "cm" or "mm", for files that do not state it.
        quaternion_order: "xyzw" or "wxyz", for files that do not name the components.
        topic: Which pose to read, for files that hold several.

    Returns:
        The demonstrations, in metres, xyzw and seconds from their earliest stamp, not yet cleaned.
        The `notes` of each say what reading did.
    """
    options = Options(rate, position_unit, quaternion_order)
    if not isinstance(topic, str | None):
        raise SdsrmError(f"The topic is {topic!r}. Give its name as a string.")
    tracks: list[Track] = []
    # Absurd numbers overflow on their way to the check that refuses them.
    with np.errstate(all="ignore"):
        for path in _as_paths(paths):
            try:
                for track in _read_path(path, topic):
                    tracks.append(track)
                    check_counts(track.source, sum(len(t.positions) for t in tracks), len(tracks))
            except OSError as error:
                raise unreadable(path, error) from error
        return settle(tracks, options)


def _as_paths(paths: PathLike | Iterable[PathLike]) -> list[Path]:
    try:
        names = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
        if names and "" not in names:
            return [Path(name) for name in names]
    except TypeError as error:
        raise SdsrmError(f"The recordings are not paths ({error}). Name files.") from error
    raise SdsrmError("No recording is named. Give at least one file or folder.")


def _read_path(path: Path, topic: str | None) -> Iterator[Track]:
    if not path.is_dir() or is_bag_folder(path):
        yield from _read_recording(path, topic)
        return
    found = False
    for member in _recordings_in(path):
        try:
            yield from _read_recording(member, topic)
            found = True
        except NoTableError:
            if member.suffix.lower() != ".txt":
                raise
            warnings.warn(f"{member}: holds no table, and is skipped.", SdsrmWarning, stacklevel=3)
    if not found:
        raise SdsrmError(
            f"{path}: holds no recordings. Name a folder with ROS 2 bags or with files that end "
            f"in {', '.join(SUFFIXES[:-1])}, or name the files themselves."
        )


def _recordings_in(folder: Path) -> list[Path]:
    for suffix in ROS2_STORAGE_SUFFIXES:
        if all((folder / f"{folder.name}_{part}{suffix}").exists() for part in (0, 1)):
            raise SdsrmError(
                f"{folder}: looks like the parts of one bag without its metadata.yaml. Restore "
                "that with `ros2 bag reindex`, or name the files if each is a demonstration."
            )
    members = [
        member
        for member in folder.iterdir()
        if not _NOT_A_RECORDING.match(member.name)
        and (_holds_bag(member) if member.is_dir() else member.suffix.lower() in SUFFIXES)
    ]
    # Padding the numbers puts demo_2 before demo_10.
    return sorted(members, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(20), path.name))


def _holds_bag(folder: Path) -> bool:
    """Also true of a bag that a crash left without metadata, so that it is not passed over."""
    parts = [folder / f"{folder.name}_0{suffix}" for suffix in ROS2_STORAGE_SUFFIXES]
    return is_bag_folder(folder) or any(part.exists() for part in parts)


def _read_recording(path: Path, topic: str | None) -> list[Track]:
    if path.name == "metadata.yaml" and is_bag_folder(path.parent):
        path = path.parent
    if path.is_dir():
        return [read_bag(path, topic)] if is_bag_folder(path) else list(_read_path(path, topic))
    check_file(path)
    suffix = path.suffix.lower()
    if suffix == ".mat":
        raise SdsrmError(
            f"{path}: a MATLAB file is not read as a recording of poses. For the Riemannian LASA "
            "set, pass the result of sdsrm_core.load_riemannian_lasa to learn. Otherwise export "
            "CSV with the columns t, x, y, z, qx, qy, qz, qw."
        )
    if suffix in BAG_SUFFIXES:
        return [read_bag(path, topic)]
    if suffix == ".npy":
        return read_npy_tracks(path, topic)
    if suffix == ".npz":
        return read_npz_tracks(path, topic)
    return [read_text(path, topic)]
