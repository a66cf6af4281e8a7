"""From one file to its tracks."""

from dataclasses import replace
from pathlib import Path

from sdsrm_core.demos.readers.containers import open_container
from sdsrm_core.demos.readers.containers.bag import BAG_SUFFIXES
from sdsrm_core.demos.readers.names import listed
from sdsrm_core.demos.readers.options import SELECTORS, NoPoseError, Options, Question
from sdsrm_core.demos.readers.search import find_layouts
from sdsrm_core.demos.readers.search.by_name import is_own_csv
from sdsrm_core.demos.readers.search.layout import Layout
from sdsrm_core.demos.readers.search.selection import NotFoundError
from sdsrm_core.demos.readers.search.takes import Take, split_takes
from sdsrm_core.demos.readers.track import Track
from sdsrm_core.demos.readers.track_reader import TrackReader
from sdsrm_core.files.size_limits import check_counts


def read_tracks(path: Path, options: Options) -> list[Track]:
    """Every demonstration in a file, or in a ROS 2 bag's folder."""
    with open_container(path, options) as contents:
        if path.is_dir() or path.suffix.lower() in BAG_SUFFIXES:
            options = replace(options, topic=None)
        takes = split_takes(contents, options)
        try:
            return _read_takes(takes)
        except Question as question:
            if isinstance(question, NotFoundError) and is_own_csv(takes[0][0]):
                return _read_without_selectors(takes[0][0], options, *question.answers)
            question.holds = contents.describe() + [f"({note})" for note in contents.notes[:10]]
            raise


def _read_takes(takes: list[tuple[Take, Options]]) -> list[Track]:
    """A group without a pose is passed over, unless its numbered siblings have one."""
    found: list[tuple[Take, Layout, Options]] = []
    empty: list[tuple[Take, NoPoseError]] = []
    for take, options in takes:
        try:
            found += [(take, layout, options) for layout in find_layouts(take, options)]
        except NoPoseError as error:
            if any(other.family == take.family for other, *_ in found):
                raise
            empty.append((take, error))
    for take, problem in sorted(empty, key=lambda entry: not entry[1].answers):
        if not found or any(other.family == take.family for other, *_ in found):
            raise problem
    tracks: list[Track] = []
    # A pose outside the groups is shared by all of them, and is still one demonstration.
    for take, layout, options in {entry[1].columns[0].array: entry for entry in found}.values():
        layout.warnings += [take.warning] if take.warning else []
        tracks += TrackReader(take, layout, options).read()
        check_counts(take.source, sum(len(track.positions) for track in tracks), len(tracks))
    if empty:
        tracks[0].notes.append(f"found no pose in {listed([take.label for take, _ in empty])}")
    return tracks


def _read_without_selectors(take: Take, options: Options, missing: str) -> list[Track]:
    """The recorder's own files may lie beside others, for which the options are meant."""
    tracks = _read_takes([(take, replace(options, **dict.fromkeys(SELECTORS)))])
    for track in tracks:
        track.unused[missing] = f"it has no {getattr(options, missing)!r}"
    return tracks
