"""Which columns of a table hold the pose, the time and the frames, and the track that they make."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers.matrices import fill_from_matrices
from sdsrm_core.demos.readers.names import Name, parse_name
from sdsrm_core.demos.readers.pose_columns import choose_pose, find_poses
from sdsrm_core.demos.readers.track import (
    METRES_PER_UNIT,
    SECONDS_PER_UNIT,
    Clock,
    Track,
    listed,
    single_frame,
)
from sdsrm_core.errors import SdsrmError

# The best first. The key of a column that is called only `sec` or `ms` is empty.
_CLOCK_KEYS = [
    re.compile(pattern)
    for pattern in (
        r"t|times?",
        r"(?:time_?)?stamps?|ts",
        r"(?:ros|sim|unix|epoch|elapsed|rel|relative|wall|system|robot)_?time(?:_?stamp)?|elapsed|",
        r"date_?time|time_(?:utc|iso)",
        r"date",
    )
]
# Each captures the message that the column belongs to.
_HEADER_STAMP = re.compile(r"(.*?)_?header_stamp")
_FRAME_KEYS = {
    "base": re.compile(r"(.*?)_?(?:header_)?(?:base_?frame|parent_?frame|frame_?id)|()frame"),
    "tool": re.compile(r"(.*?)_?(?:tool_?frame|child_?frame(?:_?id)?)"),
}
_NANOSECOND_PART = re.compile(r"n(?:ano)?secs?$", re.IGNORECASE)


def unnamed_columns(width: int) -> list[str]:
    """Names for a table that has none: a pose or a flat matrix, perhaps after the time."""
    if width not in (7, 8, 16, 17):
        return []
    size = 7 if width < 16 else 16
    return ["t"] * (width - size) + [f"pose[{index}]" for index in range(size)]


def describes_pose(headings: Iterable[str]) -> bool:
    """Whether these column names include a position and an orientation."""
    return bool(find_poses([parse_name(heading) for heading in headings]))


def is_clock(heading: str) -> bool:
    """Whether this is a name for the time."""
    return _clock_rank(parse_name(heading)) is not None


class Layout:
    """The columns to read, by number, from headings for which `describes_pose` holds."""

    def __init__(self, source: str, headings: Sequence[str], topic: str | None) -> None:
        self.names = [parse_name(heading) for heading in headings]
        poses = find_poses(self.names)
        self.pose = choose_pose(source, self.names, poses, topic)
        self._is_choice = len(poses) > 1
        self._clocks = [parts for parts in (self._header_stamp(), self._plain_clock()) if parts]
        self.time_columns = [column for parts in self._clocks for column in parts]
        self.frame_columns = {
            columns[0]: role for role, key in _FRAME_KEYS.items() if (columns := self._nearest(key))
        }
        self._check_names(source)
        self._position_unit = self._unit_of_positions(source)

    def track(
        self,
        source: str,
        numbers: Mapping[int, Array],
        frames: Mapping[int, Iterable[str]],
        lines: NDArray[np.int64] | None = None,
        date_columns: Iterable[int] = (),
    ) -> Track:
        """Gather columns of `numbers` (samples,), and the distinct texts of the frame columns."""
        poses = np.column_stack([numbers[column] for column in self.pose.columns])
        clocks = [self._clock(parts, numbers, parts[0] in date_columns) for parts in self._clocks]
        track = Track(source, poses[:, :3], poses[:, 3:], clocks, self._position_unit, lines=lines)
        track.stated_order = self.pose.order
        first = self.names[self.pose.columns[0]]
        if self._is_choice:
            track.notes.append(f"of several poses, read the one with the column {first.text!r}")
        if poses.shape[1] == 16:
            fill_from_matrices(track, poses, "column-major" if "o_t_ee" in first.key else "")
        elif not self.pose.order and len(poses):
            _check_quaternion_is_last(source, poses)
        for column, role in self.frame_columns.items():
            texts = list(frames.get(column, ()))
            # Cameras and trackers count their pictures in a column called "frame".
            if not all(re.fullmatch(r"[\d.,\s]*", text) for text in texts):
                setattr(track, f"{role}_frame", single_frame(source, texts, role))
        return track

    def _nearest(self, key: re.Pattern[str]) -> list[int]:
        """The columns of this kind in the innermost message that also holds the pose."""
        stem = self.names[self.pose.columns[0]].stem
        owners = {
            column: match[1] or ""
            for column, name in enumerate(self.names)
            if (match := key.fullmatch(name.key))
            and (not match[1] or f"{stem}_".startswith(f"{match[1]}_"))
        }
        longest = max(owners.values(), key=len, default="")
        columns = [column for column, owner in owners.items() if owner == longest]
        return sorted(columns, key=lambda column: self.names[column].key == "frame")

    def _header_stamp(self) -> list[int]:
        return self._clock_parts(self._nearest(_HEADER_STAMP))

    def _plain_clock(self) -> list[int]:
        ranks = {
            column: rank
            for column, name in enumerate(self.names)
            if (rank := _clock_rank(name)) is not None
        }
        best = min(ranks.values(), default=None)
        return self._clock_parts([column for column, rank in ranks.items() if rank == best])

    def _clock_parts(self, columns: list[int]) -> list[int]:
        """One column, or two where ROS splits a stamp into seconds and nanoseconds."""
        seconds = [column for column in columns if self.names[column].unit == "s"]
        rest = [column for column in columns if _NANOSECOND_PART.search(self.names[column].text)]
        return [seconds[0], rest[0]] if seconds and rest else columns[:1]

    def _clock(self, parts: list[int], numbers: Mapping[int, Array], dated: bool) -> Clock:
        name, stamps = self.names[parts[0]], numbers[parts[0]]
        if len(parts) == 2 and not (stamps % 1.0 > 0.0).any():
            stamps = stamps + numbers[parts[1]] % 1e9 * 1e-9
        return Clock(repr(name.text), stamps, "s" if dated else name.unit)

    def _check_names(self, source: str) -> None:
        meanings = [(name.stem, name.axis or name.unit) for name in self.names]
        for column in (*self.pose.columns, *self.time_columns):
            name = self.names[column]
            if meanings.count(meanings[column]) > 1:
                raise SdsrmError(
                    f"{source}: has several columns called {name.text!r}. Rename all but one."
                )
        for name in (self.names[column] for column in self.time_columns):
            if name.unit not in ("", *SECONDS_PER_UNIT):
                raise SdsrmError(
                    f"{source}: the time {name.text!r} is in an unknown unit. "
                    f"Convert it to one of: {', '.join(SECONDS_PER_UNIT)}."
                )

    def _unit_of_positions(self, source: str) -> str:
        names = [self.names[column] for column in self.pose.columns]
        names = names[:3] if len(names) == 7 else names
        units = {name.unit for name in names} - {""}
        if len(units) > 1 or not units <= set(METRES_PER_UNIT):
            raise SdsrmError(
                f"{source}: the positions {listed([name.text for name in names])} are in mixed or "
                f"unknown units. Convert them all to one of: {', '.join(METRES_PER_UNIT)}."
            )
        return units.pop() if units else ""


def _clock_rank(name: Name) -> int | None:
    if not name.key and (name.unit not in SECONDS_PER_UNIT or name.text == "s"):
        return None  # a bare s is as often a progress or an arc length
    return next((rank for rank, key in enumerate(_CLOCK_KEYS) if key.fullmatch(name.key)), None)


def _check_quaternion_is_last(source: str, poses: Array) -> None:
    """Without names, only its length shows where the quaternion is."""
    errors = [
        np.median(np.abs(np.linalg.norm(poses[:, first : first + 4], axis=1) - 1.0))
        for first in range(4)
    ]
    if min(errors) < 1e-3 and errors[-1] > 10.0 * min(errors) + 1e-4:
        raise SdsrmError(
            f"{source}: the unit quaternion is not in the last four columns. Order the columns as "
            "time (if any), position, quaternion, or name them t, x, y, z, qx, qy, qz, qw."
        )
