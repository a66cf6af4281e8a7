"""Reading the columns of a layout, and those that go with them, into tracks."""

import math
import re
from dataclasses import replace
from typing import NoReturn

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers import clocks, orientations
from sdsrm_core.demos.readers.columns import Columns
from sdsrm_core.demos.readers.containers.contents import ColumnValues, Request, Values, as_texts
from sdsrm_core.demos.readers.gripper import fill_gripper
from sdsrm_core.demos.readers.joints import arm_joints, fill_from_joints
from sdsrm_core.demos.readers.names import listed
from sdsrm_core.demos.readers.options import METRES_PER_UNIT, Options, Question
from sdsrm_core.demos.readers.search import companions
from sdsrm_core.demos.readers.search.guessing import guess_time, no_pose
from sdsrm_core.demos.readers.search.layout import Layout
from sdsrm_core.demos.readers.search.takes import Take
from sdsrm_core.demos.readers.stiffness import fill_stiffness, find_stiffness, note_unfit_stiffness
from sdsrm_core.demos.readers.track import Track, single_frame
from sdsrm_core.demos.stiffness import HALVES
from sdsrm_core.errors import SdsrmError


class TrackReader:
    """Reads one layout of a take: one track, or one for each demonstration of a stack."""

    def __init__(self, take: Take, layout: Layout, options: Options) -> None:
        self._take, self._layout, self._options = take, layout, options
        first = layout.columns[0]
        self._clocks, self._step = companions.find_time(take, layout, options)
        self._frames = {} if layout.joints else companions.find_frames(take, first)
        self._joint_names = companions.find_joint_names(take, layout.joints)
        self._gripper = companions.find_gripper(take, first, options)
        self._stiffnesses = {half: find_stiffness(take, first, half) for half in HALVES}
        self._time_units = [clocks.stated_unit(layout.source, parts[0]) for parts in self._clocks]
        self._position_unit = "" if layout.is_unnamed or layout.joints else _unit_of(layout)

    def read(self) -> list[Track]:
        source, pose = self._layout.source, self._layout.columns
        times = [column for clock in self._clocks for column in clock]
        texts = [c for c in (*self._frames.values(), *self._joint_names) if c not in pose]
        shape = pose[0].shape
        for column in (*pose, *times, *self._gripper):
            is_fitting = column.shape == shape or (column not in pose and column.shape == shape[1:])
            kinds = "fiuSU" if column in self._gripper else "fiu"
            if not is_fitting or (column.array.dtype.kind not in kinds and column not in times):
                raise Question(
                    f"{source}: {column.array.name!r} is {column.array.dtype} of shape "
                    f"{column.array.shape}, beside {shape[-1]} samples. Give real numbers, one "
                    "for each sample, and as many in every array."
                )
        optional = [
            *self._gripper,
            *(c for each in self._stiffnesses.values() for c in each.values()),
        ]
        samples = self._take.contents.read(Request(pose, times, texts, optional))
        count = math.prod(shape[:-1])
        if not count:
            raise SdsrmError(f"{source}: holds no demonstrations. Save it again.")
        sources = [f"{source}[{index}]" for index in range(count)] if count > 1 else [source]
        return [self._track(name, samples, index) for index, name in enumerate(sources)]

    def _track(self, source: str, samples: ColumnValues, index: int) -> Track:
        def all_rows(columns: Columns) -> Values:
            parts = [samples.values[column] for column in columns]
            return np.column_stack([part[index] if part.ndim > 1 else part for part in parts])

        def rows(columns: Columns) -> Values:
            return all_rows(columns)[kept]

        layout, contents = self._layout, self._take.contents
        values = all_rows(layout.columns).astype(np.float64, copy=False)
        # Loggers write zeros where no pose came. Only three angles can truly be zero.
        has_pose = values.any(axis=1)
        may_skip = len(layout.orientation) > 3 and has_pose.any()
        kept = np.flatnonzero(has_pose) if may_skip else np.arange(len(values))
        skipped, split = len(values) - len(kept), len(layout.position)
        values = values[kept] if skipped else values
        track = Track(source, values[:, :split], values[:, split:], kept, [], self._position_unit)
        track.lines = samples.lines
        track.file, track.holds = str(contents.path), contents.describe()
        track.notes = [*contents.notes, *samples.notes, *layout.notes]
        if skipped:
            track.notes.append(f"skipped {skipped} rows whose pose is all zeros")
        track.warnings = list(layout.warnings)
        if len(values) < 2:
            count = "one sample" if len(values) else "no samples"
            track.ask(f"has {count}, but a motion needs at least two. Record it again.")
        self._fill_poses(track, values[:, split:], samples)
        for parts, unit in zip(self._clocks, self._time_units, strict=True):
            stated = "s" if parts[0] in samples.in_seconds else unit
            track.clocks.append(clocks.clock_of(source, parts, rows(parts), stated))
        if self._step:
            column, is_rate = self._step
            value = contents.load(column.array).item()
            track.clocks.append(clocks.even_clock(source, column, value, is_rate, kept))
        if not track.clocks and not self._options.rate:
            track.time_guess = guess_time(self._take, layout.columns)
        for role, column in self._frames.items():
            texts = set(as_texts(samples.values[column]))
            # Cameras and trackers count their pictures in a column called "frame".
            if not all(re.fullmatch(r"[\d.,\s]*(e\+\d+)?", text) for text in texts):
                setattr(track, f"{role}_frame", single_frame(source, texts, role))
        if self._gripper:
            fill_gripper(track, all_rows(self._gripper), self._gripper[0], self._options)
        for half, found in self._stiffnesses.items():
            if found:
                fill_stiffness(track, half, found, all_rows(tuple(found.values())))
            else:
                note_unfit_stiffness(track, half, self._take)
        if track.gripper_width is None:
            track.gripper_guess = companions.suggest_gripper(self._take, layout.columns[0])
        return track

    def _fill_poses(self, track: Track, values: Array, samples: ColumnValues) -> None:
        """`values` are the orientation's or the joints'."""
        layout, options, width = self._layout, self._options, values.shape[1]
        names = [column.name for column in layout.orientation + layout.joints]
        track.stated_order = "any"
        if layout.joints:
            stated = [text for c in self._joint_names for text in as_texts(samples.values[c])]
            order = arm_joints(track, stated, width)
            fill_from_joints(track, values[:, order], [names[joint] for joint in order], options)
        elif width == 0:
            track.quaternions = np.tile(options.fixed_orientation, (len(values), 1))
            track.notes.append("gave every sample the fixed orientation")
        elif width == 3:
            orientations.fill_from_angles(track, values, names, options)
        elif width == 4:
            is_placed = bool(layout.order or options.orientation_from)
            if problem := orientations.check_quaternions(track, is_placed):
                self._ask_for_pose(track, problem)
            track.stated_order = layout.order
            track.assumed_order = self._take.contents.assumed_order if layout.is_unnamed else ""
        elif problem := orientations.fill_from_matrices(track, values, layout.orientation):
            self._ask_for_pose(track, problem)
        if width and options.fixed_orientation:
            track.unused["fixed_orientation"] = "it holds orientations"
        for keyword, applies in (("rotation", width == 3), ("robot", bool(layout.joints))):
            if getattr(options, keyword) and not applies:
                track.notes.append(f"did not need --{keyword}")

    def _ask_for_pose(self, track: Track, problem: str) -> NoReturn:
        track.ask(
            f"{problem}. If other columns hold the pose, name them with --position-from and "
            "--orientation-from. Otherwise correct the file.",
            **no_pose(self._take, replace(self._options, robot=None)).answers,
        )


def _unit_of(layout: Layout) -> str:
    names = [column.name for column in layout.position or layout.orientation]
    units = {name.unit for name in names} - {""}
    if len(units) > 1 or not units <= set(METRES_PER_UNIT):
        raise SdsrmError(
            f"{layout.source}: the positions {listed([name.text for name in names])} are in mixed "
            f"or unknown units. Convert them all to one of: {', '.join(METRES_PER_UNIT)}."
        )
    return units.pop() if units else ""
