"""The pose that the user names with --position-from, --orientation-from or --joints-from."""

from sdsrm_core.demos.readers import pose_names
from sdsrm_core.demos.readers.columns import Columns
from sdsrm_core.demos.readers.options import FIXED_OPTION, NoPoseError, Options, Question, flag
from sdsrm_core.demos.readers.search.guessing import no_pose
from sdsrm_core.demos.readers.search.layout import MATRIX_WIDTHS, Layout
from sdsrm_core.demos.readers.search.selection import read_from, select, selector
from sdsrm_core.demos.readers.search.takes import Take

# How many columns each option may name. A whole pose has 6, 7, 12 or 16.
_WIDTHS = {
    "position_from": (3, 6, 7, *MATRIX_WIDTHS),
    "orientation_from": (3, 4, 9, 6, 7, *MATRIX_WIDTHS),
    "joints_from": (7, 8, 9),
}


def find(take: Take, options: Options) -> list[Layout]:
    """The half of a pose that the user does not name is found by name, beside the other."""
    position, orientation, joints = (_selected(take, options, keyword) for keyword in _WIDTHS)
    if joints:
        return [Layout(take.source, joints=joints, notes=[read_from(take, "joints", joints)])]
    if not (position or orientation):
        return []
    if len(position) > 3 and not (orientation or options.fixed_orientation):
        orientation = position
    if len(orientation) in (6, 7):
        position, orientation = position or orientation, orientation[3:]
    if len(position) in MATRIX_WIDTHS:
        if position != orientation:
            raise _wrong_width(take, "position_from", position, "3, beside another orientation")
        position = ()
    elif not position and len(orientation) not in MATRIX_WIDTHS:
        position = _position_beside(take, options, orientation)
    position = position[:3]
    if "," not in (options.position_from or "") and {c.name.axis for c in position} == set("xyz"):
        position = tuple(sorted(position, key=lambda column: column.name.axis))
    if not (orientation or options.fixed_orientation):
        orientation = _orientation_beside(take, options, position)
    parts = {"position": position, "orientation": orientation}
    notes = [read_from(take, noun, columns) for noun, columns in parts.items() if columns]
    if order := _named_order(orientation):
        orientation = tuple(orientation[order.index(axis)] for axis in "xyzw")
    return [Layout(take.source, position, orientation, order=order, notes=notes)]


def _selected(take: Take, options: Options, keyword: str) -> Columns:
    text, widths = getattr(options, keyword), _WIDTHS[keyword]
    columns = select(take, keyword, text) if text else ()
    if columns and len(columns) not in widths:
        raise _wrong_width(take, keyword, columns, " or ".join(map(str, sorted(widths))))
    return columns


def _wrong_width(take: Take, keyword: str, columns: Columns, expected: str) -> Question:
    return Question(
        f"{take.source}: {flag(keyword)} names {len(columns)} columns, but needs {expected}. "
        "Numbers choose among an array's, as in 'pose:1-3'.",
        **{keyword: None},
    )


def _poses(take: Take) -> list[Columns]:
    poses = pose_names.find_poses(take.names) or pose_names.find_angle_poses(take.names)
    return [take.columns_of(pose) for pose in poses]


def _position_beside(take: Take, options: Options, orientation: Columns) -> Columns:
    found = [pose[:3] for pose in _poses(take) if set(pose[3:]) == set(orientation)]
    found = found or [p for p in take.positions if not set(p) & set(orientation)]
    if len(found) == 1:
        return found[0]
    raise NoPoseError(
        f"{take.source}: does not say which position goes with {selector(take, orientation)!r}. "
        "Give --position-from (position_from= in Python).",
        **no_pose(take, options, orientation=orientation).answers,
    )


def _orientation_beside(take: Take, options: Options, position: Columns) -> Columns:
    found = [pose[3:] for pose in _poses(take) if set(pose[:3]) == set(position)]
    if not found and len(take.positions) < 2:  # Otherwise the only one may be another body's.
        found = [take.columns_of(part) for part in pose_names.find_orientations(take.names)]
    if len(found) == 1 and not set(found[0]) & set(position):
        return tuple(sorted(found[0], key=take.columns.index)) if len(found[0]) == 4 else found[0]
    raise NoPoseError(
        f"{take.source}: does not say which orientation goes with {selector(take, position)!r}. "
        f"Give --orientation-from (orientation_from= in Python), or {FIXED_OPTION}.",
        **no_pose(take, options, position=position).answers,
    )


def _named_order(orientation: Columns) -> str:
    """From the components' names, or from a stem such as `quat_wxyz`."""
    if len(orientation) != 4:
        return ""
    order, stem = "".join(column.name.axis for column in orientation), orientation[0].name.stem
    return order if sorted(order) == sorted("xyzw") else pose_names.order_in(stem)
