"""Tables whose columns have no names: the width says what they are, and the numbers confirm it."""

import numpy as np

from sdsrm_core.demos.readers.columns import TABLE_WIDTHS, ColumnGroup, Columns
from sdsrm_core.demos.readers.names import listed
from sdsrm_core.demos.readers.options import TOPIC_OPTION, Options, Question
from sdsrm_core.demos.readers.orientations import UNIT_LENGTH_TOLERANCE, length_error, rigid_layouts
from sdsrm_core.demos.readers.pose_names import tool_rank
from sdsrm_core.demos.readers.search.layout import Layout
from sdsrm_core.demos.readers.search.selection import selector
from sdsrm_core.demos.readers.search.takes import Take
from sdsrm_core.pose import QUATERNION_LENGTH_TOLERANCE


def find_poses(take: Take, options: Options) -> list[Layout]:
    """Each table of quaternion poses or matrices is a demonstration, or a stack of them."""
    fitting = [field for field in take.series if len(field.columns) in (*TABLE_WIDTHS, 12, 13)]
    if take.positions:  # Where a table's columns have names that say something, those count.
        fitting = [table for table in fitting if not table.columns[0].array.is_split]
    is_expected = not (options.rotation or options.robot or options.fixed_orientation)
    tables = [table for table in fitting if _holds_poses(take, table.columns, is_expected)]
    if len(tables) > 1 and (options.topic is not None or take.label):
        return [_layout(take.source, _chosen(take, tables, options.topic))]
    if not tables:
        return []
    layouts = [
        _layout(f"{take.source}[{table.name.text}]" if len(tables) > 1 else take.source, table)
        for table in tables
    ]
    names = listed([table.name.text for table in tables])
    lengths = [table.shape[-1] for table in tables]
    if len(tables) > 1 and max(lengths) <= 1.02 * min(lengths):
        layouts[0].warnings.append(
            f"{take.source}: read the arrays {names} as separate demonstrations. "
            f"If only one is the tool, name it with {TOPIC_OPTION}."
        )
    others = [table.name.text for table in fitting if table not in tables]
    if others := others + [selector(take, position) for position in take.positions]:
        layouts[0].warnings.append(
            f"{take.source}: took {names} for the poses, and not {listed(others)}. "
            "Confirm or change that with --position-from."
        )
    return layouts


def find_for_options(take: Take, options: Options) -> list[Layout]:
    """The only table, if it is as wide as what the options speak of, perhaps after the time."""
    tables = [field.columns for field in take.series if len(field.columns) > 2]
    widths = {6: options.rotation, 7: options.robot, 3: options.fixed_orientation}
    for width, option in widths.items():
        if not (option and len(tables) == 1 and len(tables[0]) in (width, width + 1)):
            continue
        time, rest = tables[0][:-width], tables[0][-width:]
        pose, joints = ((), rest) if width == 7 else (rest, ())
        layout = Layout(take.source, pose[:3], pose[3:], joints, time=time, is_unnamed=True)
        if time and options.time_from != selector(take, time):
            stamps = take.contents.peek(time).ravel()
            if options.time_from or not (stamps[1:] >= stamps[:-1]).all() or len({*stamps}) < 2:
                continue
            layout.warnings.append(
                f"{take.source}: its first column is assumed to be the time. Confirm that with "
                f"--time-from {selector(take, time)}, or give --position-from or --joints-from."
            )
        return [layout]
    return []


def _layout(source: str, table: ColumnGroup) -> Layout:
    timed = len(table.columns) in (8, 13, 17)
    time, pose = table.columns[:timed], table.columns[timed:]
    split = 3 if len(pose) == 7 else 0
    return Layout(source, pose[:split], pose[split:], time=time, is_unnamed=True)


def _chosen(take: Take, tables: list[ColumnGroup], topic: str | None) -> ColumnGroup:
    names = [table.name.text for table in tables]
    if topic in names:
        return tables[names.index(topic)]
    problem = "holds several poses" if topic is None else f"has no array {topic!r}"
    raise Question(
        f"{take.source}: {problem}. Give {TOPIC_OPTION} one of: {listed(names)}.",
        topic=min(names, key=tool_rank),
    )


def _holds_poses(take: Take, table: Columns, is_expected: bool) -> bool:
    """Whether a table's last columns are a quaternion or a matrix. An empty one may be."""
    values = take.contents.peek(table)
    has_pose = values[:, -7:].any(axis=1)
    values = values[np.isfinite(values[:, -4:]).all(axis=1) & (has_pose | ~has_pose.any())]
    if not len(values):
        return True
    if len(table) > 8:
        return any(fits.any() for _, fits in rigid_layouts(values[:, len(table) % 2 :]).values())
    is_second_quaternion = len(table) == 8 and length_error(values[:, :4]) <= UNIT_LENGTH_TOLERANCE
    tolerance = QUATERNION_LENGTH_TOLERANCE if is_expected else UNIT_LENGTH_TOLERANCE
    return length_error(values[:, -4:]) <= tolerance and not is_second_quaternion
