"""What the numbers suggest where the names say nothing. A guess is only ever given as advice."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers import pose_names
from sdsrm_core.demos.readers.columns import Columns
from sdsrm_core.demos.readers.containers.contents import Column
from sdsrm_core.demos.readers.names import listed
from sdsrm_core.demos.readers.options import FIXED_OPTION, ROBOT_OPTION, NoPoseError, Options
from sdsrm_core.demos.readers.orientations import (
    UNIT_LENGTH_TOLERANCE,
    are_kuka_angles,
    length_error,
)
from sdsrm_core.demos.readers.search.selection import selector
from sdsrm_core.demos.readers.search.takes import Take
from sdsrm_core.robot.franka import MODELS

TOOL_DOWN = (1.0, 0.0, 0.0, 0.0)
_JOINT_WORD = re.compile("qpos|joint")
_MAX_NUMBERS = 5_000_000  # A larger array is not loaded only to give advice.
_MAX_COLUMNS = 500  # Searching more for a quaternion takes too long.
_MIN_CLOCK_SPAN = 0.4  # s over the rows that are examined. A coordinate seldom rises as far.


def no_pose(
    take: Take, options: Options, position: Columns = (), orientation: Columns = ()
) -> NoPoseError:
    """The error for a take without a pose, with the options that would most likely make one."""
    runs = sorted(_runs(take), key=lambda run: pose_names.tool_rank(run[0].name.key))
    quaternions = [window for run in runs for window in _quaternions(take, run)]
    orientation = orientation or next((q for q in quaternions if not set(q) & set(position)), ())
    if not (orientation or position or options.robot) and (joints := _joints(take, runs)):
        return NoPoseError(
            f"{take.source}: holds no poses, but what seem to be joints. Give {ROBOT_OPTION}.",
            robot="fr3" if "fr3" in joints[0].name.key else "panda",
            joints_from=None if pose_names.find_joints(take.names) else selector(take, joints),
            fixed_orientation=None,
        )
    is_plain = not (position or orientation) and len(take.positions) == 1
    position = position or _position(take, runs, orientation)
    if position and not orientation:
        orientation = _angles(take, runs, position, options)
    answers: dict[str, Any] = {
        "position_from": selector(take, position) if position and not is_plain else None,
        "orientation_from": selector(take, orientation) if orientation else None,
        "fixed_orientation": None if orientation else options.fixed_orientation or TOOL_DOWN,
    }
    problem = _problem(take, quaternions, bool(take.positions) and not orientation)
    return NoPoseError(f"{take.source}: {problem}", **(answers if position else {}))


def guess_time(take: Take, pose: Columns) -> str | None:
    """A first or last column that rises as a clock does, and is no row counter."""
    for run in _runs(take, minimum=1):
        for column in run if run[0].index is None else (run[0], run[-1]):
            is_axis = column.name.axis in tuple("xyzw") or "traj" in column.name.key
            if column.shape != pose[0].shape or column in pose or is_axis:
                continue
            if _is_clock(take, column) and (_steps(take, column) != 1.0).any():
                return selector(take, (column,))
    return None


def _problem(take: Take, quaternions: list[Columns], has_only_positions: bool) -> str:
    arrays = [quaternion[0].array for quaternion in quaternions]
    texts = [name.text for name in take.names]
    cure = "Say where its parts are with --position-from and --orientation-from."
    if twins := [text for text in texts if text != text.lower() and text.lower() in texts]:
        return f"the names {listed(twins)} collide with those in lower case. {cure}"
    if any(arrays.count(array) == 2 and {8, 14} & set(array.shape) for array in arrays):
        return f"seems to hold two arms, and a skill has one. {cure}"
    if has_only_positions:
        return (
            "has no position with a quaternion, angles or a matrix. For positions alone, "
            f"give {FIXED_OPTION}, or else name the orientation with --orientation-from."
        )
    if len(take.series) == 1 and len(take.columns) in (7, 8):
        cause = "the unit quaternion is not in the last four columns"
        cause = cause if quaternions else "its last four columns are not a rotation"
        return f"its table is not a pose: {cause}. {cure}"
    if any(_JOINT_WORD.search(name.key) for name in take.names):
        return (
            "holds no poses, and its joints do not seem to be a Franka's. For an arm of seven "
            f"joints, give --joints-from and {ROBOT_OPTION}. If there is a pose, {cure.lower()}"
        )
    if not take.series:
        return "holds no poses, and no series of real numbers at all."
    return f"holds no poses by the names or the widths of its arrays. {cure}"


def _runs(take: Take, minimum: int = 3) -> Iterator[Columns]:
    """Columns that stand side by side: each array's, and all those that are arrays themselves."""
    fields = [f for f in take.series if 1 < math.prod(f.shape) * len(f.columns) <= _MAX_NUMBERS]
    singles: dict[tuple[int, ...], list[Column]] = {}
    tables = []
    for field in fields:
        if len(field.columns) == 1:
            singles.setdefault(field.shape, []).extend(field.columns)
        # Beside other arrays, a stack is more likely a point cloud or depth images.
        elif len(field.shape) == 1 or len(fields) == 1:
            tables.append(field.columns)
    for run in [*map(tuple, singles.values()), *tables]:
        if len(run) >= minimum and run[0].shape[-1] >= max(2, min(len(run), 5)):
            yield run[:_MAX_COLUMNS]


def _quaternions(take: Take, run: Columns) -> Iterator[Columns]:
    """Runs of four with unit length. Small numbers blur where one begins, so the best wins."""
    if "6d" in run[0].name.key:  # Two columns of a rotation matrix, each of unit length.
        return
    values = take.contents.peek(run)
    errors = [length_error(values[:, start : start + 4]) for start in range(len(run) - 3)]
    starts = [start for start, error in enumerate(errors) if error <= UNIT_LENGTH_TOLERANCE]
    while starts:
        near = [start for start in starts if start < starts[0] + 4]
        minimum = min(errors[start] for start in near)
        best = [start for start in near if errors[start] <= 2.0 * minimum + 1e-9]
        first = min(best, key=lambda start: start in (1, 2))  # A position takes three.
        yield run[first : first + 4]
        starts = [start for start in starts if start >= first + 4]


def _joints(take: Take, runs: list[Columns]) -> Columns:
    """Seven columns that are named as joints, or that stay within a Franka's limits."""
    if found := pose_names.find_joints(take.names):
        return take.columns_of(found[0])
    limits = MODELS["panda"].limits
    for run in runs:
        values = take.contents.peek(run)
        for first in range(len(run) - 6):
            joints = values[:, first : first + 7]
            is_bent = np.median(joints[:, 3]) < -0.8 and np.median(joints[:, 5]) > 0.8
            if is_bent and (limits.lower < joints).all() and (joints < limits.upper).all():
                return run[first : first + 7]
    return ()


def _position(take: Take, runs: list[Columns], orientation: Columns) -> Columns:
    """Three columns: beside the quaternion, or named so, or the first that are no clock."""
    for run in runs:
        if orientation and orientation[0] in run[3:]:
            return run[run.index(orientation[0]) - 3 :][:3]
        # Fewer than three columns before the quaternion are no position, nor part of one.
        if orientation and orientation[0] in run and len(run) >= run.index(orientation[-1]) + 4:
            runs = [run[run.index(orientation[-1]) + 1 :] if r is run else r for r in runs]
    worded = [run for run in runs if re.search("pos|traj|^p|xyz", run[0].name.key)]
    # Among several arrays, only numbers that can be metres suggest a position. Counters do not.
    plain = [run for run in runs if len(runs) == 1 or _may_be_metres(take, run[:3])]
    if any(_JOINT_WORD.search(run[0].name.key) for run in runs):
        plain = []  # Beside joints, an unnamed array is likely their command.
    triples = map(take.columns_of, pose_names.find_positions(take.names))
    for run in [*take.positions, *worded, *triples, *plain]:
        free = tuple(column for column in run if column not in orientation)
        if len(free) > 3 and _is_clock(take, free[0]):
            free = free[1:]
        is_fitting = len(free) >= 3 and free[0].shape == (orientation or free)[0].shape
        if is_fitting and not _JOINT_WORD.search(free[0].name.key) and _is_smooth(take, free[:3]):
            return free[:3]
    return ()


def _may_be_metres(take: Take, columns: Columns) -> bool:
    values = np.abs(take.contents.peek(columns))
    return bool(values.size and 0.1 < values.max() < 2.0 and (values % 1.0).any())


def _is_clock(take: Take, column: Column) -> bool:
    """A coordinate may rise throughout as well, but it speeds up and slows down, or ends soon."""
    steps = _steps(take, column)
    if not (len(steps) and (steps >= 0.0).all() and steps.sum() >= _MIN_CLOCK_SPAN):
        return False
    # A busy logger stamps unevenly, so judge the mean steps of about a dozen stretches.
    stride = max(len(steps) // 12, 1)
    steps = np.diff(np.cumsum([0.0, *steps])[::stride])
    short, usual = np.quantile(steps, [0.1, 0.5])
    return bool(short > 0.5 * usual and steps.mean() < 3.0 * usual)


def _steps(take: Take, column: Column) -> Array:
    return np.diff(take.contents.peek((column,)).ravel())


def _is_smooth(take: Take, columns: Columns) -> bool:
    """A path bends little from sample to sample, unlike a measured velocity or force."""
    values = take.contents.peek(columns)
    bends = np.abs(np.diff(values, 2, axis=0))
    return len(values) < 50 or not np.median(bends) > 0.005 * np.abs(values).max()


def _angles(take: Take, runs: list[Columns], position: Columns, options: Options) -> Columns:
    """Three columns that are named as angles, or follow the position. A velocity is too small."""
    found = [take.columns_of(part) for part in pose_names.find_orientations(take.names)]
    found = found if len(take.positions) == 1 else []  # Otherwise they may be another body's.
    for run in runs:
        after = run[run.index(position[2]) + 1 :][:3] if position[2] in run else ()
        # After a named position come forces as often.
        is_expected = options.rotation or position not in take.positions
        if is_expected or are_kuka_angles([column.name for column in after]):
            found.append(after)
    for angles in found:
        if len(angles) == 3 and np.median(np.linalg.norm(take.contents.peek(angles), axis=1)) > 1.0:
            return angles
    return ()
