"""From paths to demonstrations."""

import os
import warnings
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.folders import is_side_file, recordings_in
from sdsrm_core.demos.readers.advice import advise
from sdsrm_core.demos.readers.containers import SUFFIXES
from sdsrm_core.demos.readers.containers.bag import BAG_SUFFIXES, is_bag_folder
from sdsrm_core.demos.readers.containers.text_header import NoTableError
from sdsrm_core.demos.readers.gripper import NO_GRIPPER
from sdsrm_core.demos.readers.options import NoPoseError, Options, Question
from sdsrm_core.demos.readers.resolver import read_tracks
from sdsrm_core.demos.readers.settling import settle
from sdsrm_core.demos.readers.track import Track
from sdsrm_core.errors import SdsrmError, SdsrmWarning
from sdsrm_core.files import PathLike
from sdsrm_core.files.file_errors import unreadable
from sdsrm_core.files.size_limits import check_counts
from sdsrm_core.pose import Pose
from sdsrm_core.robot import Robot

__all__ = ["BAG_SUFFIXES", "SUFFIXES", "LoadedRecordings", "load_demos", "read_recordings"]


class LoadedRecordings(NamedTuple):
    """The demonstrations, what a person should look at, and the arrays of each file."""

    demos: list[Demonstration]
    warnings: list[str]
    holds: dict[str, list[str]]


def load_demos(
    paths: PathLike | Iterable[PathLike],
    *,
    rate: float | None = None,
    position_unit: str | None = None,
    quaternion_order: str | None = None,
    topic: str | None = None,
    position_from: str | None = None,
    orientation_from: str | None = None,
    time_from: str | None = None,
    joints_from: str | None = None,
    gripper_from: str | None = None,
    rotation: str | None = None,
    angle_unit: str | None = None,
    robot: Robot | PathLike | None = None,
    fixed_orientation: ArrayLike | None = None,
    base_frame: str | None = None,
    tool_frame: str | None = None,
    base_transform: Pose | None = None,
    tool_transform: Pose | None = None,
) -> list[Demonstration]:
    """Read text, NumPy, HDF5, MATLAB, JSON or Parquet files, ROS bags, or folders of them.

    Where a file leaves something open, the error says what it holds and which options read it.

    Args:
        paths: One path or several. A folder means the recordings in it, ordered by name.
        rate: Samples a second, for files without usable stamps.
        position_unit: "m", "cm" or "mm", for files that do not state it.
        quaternion_order: "xyzw" or "wxyz", for files that do not name the components.
        topic: Which topic, pose or group to read, for files that hold several.
        position_from, orientation_from, time_from, joints_from, gripper_from: Where that is: an
            array's name or the end of its path, column names with commas between, or numbers
            from 1, such as "2-4" or "state:1-3".
        rotation: What three angles mean: "rotvec", "rpy", or a SciPy sequence such as "ZYZ".
        angle_unit: "rad" or "deg", for files that do not state it.
        robot: "panda", "fr3", a URDF or a `Robot`, to compute the poses from joints.
        fixed_orientation: A quaternion, xyzw, for files with positions alone.
        base_frame, tool_frame: New names for the frames.
        base_transform: The pose of the recorded base frame in the new one.
        tool_transform: The pose of the new tool frame in the recorded one.

    Returns:
        The demonstrations, in metres, xyzw and seconds from their earliest stamp, not yet cleaned.
        The `notes` of each say what reading did.
    """
    keywords = {name: value for name, value in locals().items() if name != "paths"}
    reading = read_recordings(paths, Options(**keywords))
    for warning in reading.warnings:
        warnings.warn(warning, SdsrmWarning, stacklevel=2)
    return reading.demos


def read_recordings(
    paths: PathLike | Iterable[PathLike],
    options: Options,
    are_found: bool = False,
    needs_gripper: bool = False,
) -> LoadedRecordings:
    """As `load_demos`, but the warnings are returned.

    Set `are_found` if the paths come from `recordings_in`. Those that hold no pose are skipped.
    Set `needs_gripper` for a job, so that no options are advised that read only the poses.
    """
    files = _as_paths(paths)
    _ = options.arm  # Load the robot first, so that an error in it is not blamed on a file.
    read = partial(_read, files, are_found, needs_gripper)
    try:
        return read(options)
    except Question as question:
        raise advise(question, read, files, options) from None


def _read(
    paths: list[Path], are_found: bool, needs_gripper: bool, options: Options
) -> LoadedRecordings:
    tracks: list[Track] = []
    cautions: list[str] = []
    # Absurd numbers overflow on their way to the check that refuses them.
    with np.errstate(all="ignore"):
        found = (track for path in paths for track in _read_path(path, options, cautions))
        for track in _read_found(paths[0].parent, paths, options, cautions) if are_found else found:
            tracks.append(track)
            check_counts(track.source, sum(len(t.positions) for t in tracks), len(tracks))
        demos = settle(tracks, options)
    for track in tracks:
        if needs_gripper and track.gripper_width is None:
            track.ask(NO_GRIPPER, gripper_from=track.gripper_guess)
    cautions += [warning for track in tracks for warning in track.warnings]
    holds = {track.file: track.holds for track in tracks}
    return LoadedRecordings(demos, list(dict.fromkeys(cautions)), holds)


def _as_paths(paths: PathLike | Iterable[PathLike]) -> list[Path]:
    try:
        names = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
        if names and "" not in names:
            return [Path(name) for name in names]
    except TypeError as error:
        raise SdsrmError(f"The recordings are not paths ({error}). Name files.") from error
    raise SdsrmError("No recording is named. Give at least one file or folder.")


def _read_path(path: Path, options: Options, cautions: list[str]) -> Iterator[Track]:
    try:
        if path.name == "metadata.yaml" and is_bag_folder(path.parent):
            path = path.parent
        if path.is_dir() and not is_bag_folder(path):
            yield from _read_found(path, recordings_in(path), options, cautions)
        else:
            yield from read_tracks(path, options)
    except OSError as error:
        raise unreadable(path, error) from error


def _read_found(
    folder: Path, members: list[Path], options: Options, cautions: list[str]
) -> Iterator[Track]:
    """A damaged recording is an error. What may be no recording is skipped, with a warning."""
    stems = {member.stem for member in members if not is_side_file(member)}
    has_main_files = any(not is_side_file(m) and m.suffix.lower() != ".txt" for m in members)
    skipped: list[SdsrmError] = []
    for member in members:
        try:
            if is_side_file(member) and member.stem in stems:
                raise NoPoseError(f"{member}: has the name of another recording.")
            yield from _read_path(member, options, cautions)
        except SdsrmError as error:
            is_prose = isinstance(error, NoTableError) and member.suffix.lower() == ".txt"
            is_aside = is_side_file(member) and (has_main_files or isinstance(error, NoPoseError))
            if not (is_prose or is_aside):
                raise
            skipped.append(error)
            cause = str(error).partition(". ")[0].rstrip(".")
            cautions.append(
                f"{cause}. It is skipped. If it is a recording, try `sdsrm inspect` on it."
            )
    if len(skipped) < len(members):
        return
    for question in skipped:
        if isinstance(question, Question) and question.answers:
            raise question
    raise SdsrmError(
        f"{folder}: holds no recordings. Name a folder with ROS 2 bags or with files that end "
        f"in {', '.join(SUFFIXES)}, or name the files themselves."
    )
