"""Choosing among the poses, positions or joints that the columns' names describe."""

from sdsrm_core.demos.readers import pose_names
from sdsrm_core.demos.readers.columns import Columns
from sdsrm_core.demos.readers.names import listed
from sdsrm_core.demos.readers.options import TOPIC_OPTION, Options, Question, flag
from sdsrm_core.demos.readers.pose_names import PoseColumns
from sdsrm_core.demos.readers.search.guessing import no_pose
from sdsrm_core.demos.readers.search.layout import MATRIX_WIDTHS, Layout
from sdsrm_core.demos.readers.search.selection import read_from, selector
from sdsrm_core.demos.readers.search.takes import Take
from sdsrm_core.demos.recording import POSE_COLUMNS


def find_pose(take: Take, poses: list[PoseColumns], topic: str | None) -> list[Layout]:
    """The one of `poses` that is meant. `topic` is what its columns' names begin with."""
    if not poses:
        return []
    choices, layout = _choices(take, poses, topic), Layout(take.source)
    if len(choices) > 1:
        labels = [pose_names.label(take.names, pose) for pose in choices]
        several = f"{take.source}: holds several poses: {listed(labels)}."
        own = [pose for pose in choices if pose.columns == tuple(range(1, len(POSE_COLUMNS)))]
        if not (own and is_own_csv(take)):
            raise _which_pose(take, several, choices, poses)
        choices = own
        layout.warnings.append(
            f"{several} As in the project's own CSV, the first columns are read. "
            f"Choose with {TOPIC_OPTION}."
        )
    columns = _unique(take, take.columns_of(choices[0]))
    split = 0 if _is_matrix(columns) else 3
    layout.position, layout.orientation = columns[:split], columns[split:]
    layout.order = choices[0].order
    first = columns[0].name.text
    if len(poses) > 1:
        layout.notes.append(f"of several poses, read the one with the column {first!r}")
    is_chosen = topic is not None and pose_names.with_topic(take.names, choices, topic)
    if not (is_chosen or is_own_csv(take)) and (other := _likelier_tool(take, choices[0])):
        layout.warnings.append(
            f"{take.source}: read the pose with the column {first!r}, but {other[0].name.text!r} "
            "may be the tool's. Confirm or change that with --position-from, or give --robot."
        )
    return [layout]


def find_joints(take: Take) -> list[Layout]:
    found = pose_names.measured(pose_names.find_joints(take.names))
    if not found:
        return []
    joints = _only(take, [take.columns_of(part) for part in found], "joints_from")
    return [Layout(take.source, joints=joints, notes=[read_from(take, "joints", joints)])]


def find_position(take: Take) -> list[Layout]:
    if not take.positions:
        return []
    position = _only(take, take.positions, "position_from")
    return [Layout(take.source, position, notes=[read_from(take, "position", position)])]


def is_own_csv(take: Take) -> bool:
    """Whether the columns begin as the recorder writes them."""
    return tuple(name.key for name in take.names[: len(POSE_COLUMNS)]) == POSE_COLUMNS


def _choices(take: Take, poses: list[PoseColumns], topic: str | None) -> list[PoseColumns]:
    labels = [pose_names.label(take.names, pose) for pose in poses]
    if topic is None or (len(poses) == 1 and not labels[0].startswith("/")):
        return pose_names.measured(poses)
    if choices := pose_names.with_topic(take.names, poses, topic):
        return choices
    raise Question(
        f"{take.source}: has no pose called {topic!r}. "
        f"Give {TOPIC_OPTION} one of: {listed(labels)}.",
        topic=labels[0],
    )


def _which_pose(
    take: Take, several: str, choices: list[PoseColumns], poses: list[PoseColumns]
) -> Question:
    likely = min(choices, key=lambda pose: pose_names.tool_rank(pose.owner))
    label = pose_names.label(take.names, likely)
    if pose_names.with_topic(take.names, poses, label) == [likely]:
        return Question(f"{several} Choose one with {TOPIC_OPTION}.", topic=label)
    columns = take.columns_of(likely)
    return Question(
        f"{several} Choose one with --position-from and --orientation-from.",
        position_from=selector(take, columns if _is_matrix(columns) else columns[:3]),
        orientation_from=None if _is_matrix(columns) else selector(take, columns[3:]),
    )


def _only(take: Take, choices: list[Columns], keyword: str) -> Columns:
    if len(choices) > 1:
        selectors = [selector(take, choice) for choice in choices]
        raise Question(
            f"{take.source}: leaves a choice. Give {flag(keyword)} ({keyword}= in Python) one of: "
            f"{listed(selectors)}.",
            **{keyword: min(selectors, key=pose_names.tool_rank)},
        )
    return _unique(take, choices[0])


def _likelier_tool(take: Take, pose: PoseColumns) -> Columns:
    """A position or joints that, by their name, are more likely the tool's than `pose` is."""
    positions = [*take.positions, *map(take.columns_of, pose_names.find_angle_poses(take.names))]
    rank, own = pose_names.tool_rank(pose.owner), take.columns_of(pose)
    for position in positions:
        if position[0] not in own and pose_names.tool_rank(position[0].name.key) < rank:
            return position
    joints = pose_names.find_joints(take.names) if rank == 2 else []
    return take.columns_of(joints[0]) if joints else ()


def _unique(take: Take, columns: Columns) -> Columns:
    meanings = [(name.stem, name.axis) for name in take.names]
    for name in (column.name for column in columns):
        if name.axis and meanings.count((name.stem, name.axis)) > 1:
            raise Question(
                f"{take.source}: has several columns called {name.text!r}. Rename all but one, "
                "or give their numbers to --position-from and --orientation-from.",
                **no_pose(take, Options()).answers,
            )
    return columns


def _is_matrix(columns: Columns) -> bool:
    """A position with a 3x3 matrix has twelve columns too, but of two names."""
    return len(columns) in MATRIX_WIDTHS and columns[0].name.stem == columns[-1].name.stem
