"""Which files of a folder are recordings."""

import re
from pathlib import Path

from sdsrm_core.demos.readers.containers import SUFFIXES
from sdsrm_core.demos.readers.containers.bag import ROS2_STORAGE_SUFFIXES, is_bag_folder
from sdsrm_core.demos.readers.containers.lerobot import episode_files
from sdsrm_core.demos.readers.search.takes import natural_order
from sdsrm_core.errors import SdsrmError

# Files of these kinds are as often a recording's settings, its pictures or a copy of it.
SIDE_SUFFIXES = (".h5", ".hdf5", ".mat", ".json", ".jsonl", ".parquet")
_NOT_A_RECORDING = re.compile(r"[.~]|(readme|license|licence)\b", re.IGNORECASE)


def recordings_in(folder: Path) -> list[Path]:
    """Its ROS 2 bags and its files with a known suffix, with demo_2 before demo_10."""
    if episodes := episode_files(folder):
        return sorted(episodes, key=lambda path: natural_order(str(path)))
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
    return sorted(members, key=lambda path: natural_order(path.name))


def is_side_file(path: Path) -> bool:
    return path.suffix.lower() in SIDE_SUFFIXES


def _holds_bag(folder: Path) -> bool:
    """Also true of a bag that a crash left without metadata, so that it is not passed over."""
    parts = [folder / f"{folder.name}_0{suffix}" for suffix in ROS2_STORAGE_SUFFIXES]
    return is_bag_folder(folder) or any(part.exists() for part in parts)
