"""Which columns make up a pose, judged by their names alone."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from sdsrm_core.demos.readers.name_groups import by_stem, grid, indexed, letters
from sdsrm_core.demos.readers.names import Name, key_of, parse_name

_POSITION = r"positions?|pos|translations?|trans|location|loc|xyz"
_QUATERNION = r"quaternions?|quats?|orientations?|orient|ori|rotations?|rot"
_POSITION_WORD = re.compile(rf"(?:{_POSITION})$|(?<![^_])(?:{_POSITION}|p|t)(?![^_])")
_QUATERNION_WORD = re.compile(
    rf"(?:{_QUATERNION})$|(?<![^_])(?:{_QUATERNION}|q|o|r|xyzw|wxyz)(?![^_])"
)
_FILLER_WORDS = {"pose", "poses", "transform", "field"}
_TOOL = re.compile(r"(?:ee|eef|tcp|tool|hand|flange|end_?effector|cart|cartesian|robot|arm)?")
_POSE_VECTOR = re.compile(r"(?:.*_)?poses?(?:_(?:xyzw|wxyz))?")
_MATRIX = re.compile(r"(?:.*_)?(?:o_t_ee(?:_[dc])?|t|m|h|matrix|matrices|poses?|transforms?)")
# Franka's state and the project's own carry these beside the measured pose. Universal Robots have
# `target_TCP_pose`, and robomimic has `next_obs`.
_NOT_MEASURED = re.compile(r"(.*?)_?(?:(o_t_ee)_[dc]|(f_t_ee|f_t_ne|ne_t_ee|ee_t_k)|reference)")
_NOT_THE_TOOL = re.compile(r"action|target|goal|desired|cmd|command|(?<![a-z])(?:obj|cam|marker)")
_THE_TOOL = re.compile(r"(?<![a-z])eef?(?![a-z])|effector|tcp|tool|actual|current")
_TRAJECTORY_WORD = re.compile(r"(?<![^_])(?:trajectory|traj|path|point)(?![^_])")
_ANGLES_WORD = re.compile(
    r"(?<![^_])(?:rot(?:ation)?_?(?:vec(?:tor)?|mat(?:rix)?)|axis_?angles?|angle_?axis|rpy|euler|"
    r"angles?|orientations?|orient|ori|rotations?|rot|r|o)(?![^_])"
)
_ROLL_PITCH_YAW = re.compile(r"(.*?)(roll|pitch|yaw)((?:_.*)?)")
_JOINTS = re.compile(
    r"(?:.*_)?(?:q|j|qpos|joints?(?:_?(?:pos|positions?|angles?|states?|values?))?)|"
    r"(?:field_|.*joint_states?_)?position"
)
ANGLE_UNIT = re.compile(r"(?:^|_)(?:in_)?(?:(?P<deg>deg|degrees?)|(?P<rad>rad|radians?))(?![^_])")


@dataclass(frozen=True)
class PoseColumns:
    """Column numbers: x y z and then the orientation's, or those of a matrix, or of one part.

    With an `order`, which is how the file has them, the quaternion's are listed as x y z w.
    `owner` is what the names share apart from words like "position": `ee` in `ee_pos_x`.
    """

    owner: str
    columns: tuple[int, ...]
    order: str = ""


def find_poses(names: Sequence[Name]) -> list[PoseColumns]:
    """Every position with a quaternion, and every 4x4 matrix."""
    groups = by_stem(names)
    poses = [found for group in groups.items() for found in _whole_poses(*group)]
    positions = [found for group in groups.items() for found in _positions(*group)]
    quaternions = [found for group in groups.items() for found in _quaternions(*group)]
    return poses + _pairs(positions, quaternions)


def describes_pose(headings: Iterable[str]) -> bool:
    """Whether these column names include a position and a quaternion, or a 4x4 matrix."""
    return bool(find_poses([parse_name(heading) for heading in headings]))


def find_angle_poses(names: Sequence[Name]) -> list[PoseColumns]:
    """The poses that count only where `find_poses` has none: with angles, or looser names."""
    groups = by_stem(map(without_angle_unit, names))
    poses = [found for group in groups.items() for found in _short_poses(*group)]
    return poses + _pairs(find_positions(names), find_orientations(names))


def find_positions(names: Sequence[Name]) -> list[PoseColumns]:
    """Every triple that may be a position."""
    found: list[PoseColumns] = []
    for stem, axes in by_stem(map(without_angle_unit, names)).items():
        if not _ANGLES_WORD.search(stem):
            found += _positions(_TRAJECTORY_WORD.sub("position", stem), axes)
    return found


def find_orientations(names: Sequence[Name]) -> list[PoseColumns]:
    """Every quaternion, and the three angles or the 3x3 matrix of whatever has none."""
    groups = by_stem(map(without_angle_unit, names))
    found = [quaternion for group in groups.items() for quaternion in _quaternions(*group)]
    owners = {quaternion.owner for quaternion in found}
    for stem, axes in groups.items():
        if _ANGLES_WORD.search(stem) and (owner := _owner(stem, _ANGLES_WORD)) not in owners:
            lettered = tuple(axes[axis] for axis in "xyz") if letters(axes) == set("xyz") else ()
            if columns := lettered or grid(axes, 3, 3) or indexed(axes, 3):
                found.append(PoseColumns(owner, columns))
    return found


def find_joints(names: Sequence[Name]) -> list[PoseColumns]:
    """Every set of seven joints. The fingers may follow them."""
    return [
        PoseColumns(stem, columns)
        for stem, axes in by_stem(map(_as_joint, names)).items()
        if _JOINTS.fullmatch(stem)
        and (columns := indexed(axes, 7) or indexed(axes, 8) or indexed(axes, 9))
    ]


def usual_widths(name: Name) -> tuple[int, ...]:
    """How many components an array of this name usually has."""
    last = key_of(name.text.rpartition("/")[2])
    if _JOINTS.fullmatch(last) and last not in ("q", "position"):
        return (7,)
    if _QUATERNION_WORD.search(last):
        return (4, 3)
    return (3,) if _POSITION_WORD.search(_TRAJECTORY_WORD.sub("position", last)) else ()


def without_angle_unit(name: Name) -> Name:
    """`ee_roll_deg` as `ee_rpy_x`, so that it groups with its pitch and its yaw."""
    key = ANGLE_UNIT.sub("", name.key)
    if match := _ROLL_PITCH_YAW.fullmatch(key):
        key = f"{match[1]}_{match[3]}_rpy_{'xyz'['rpy'.index(match[2][0])]}"
    return name if key == name.key else parse_name(key)


def is_position(name: Name) -> bool:
    """Whether a column's name says more than that it is one of three, as `fx` does."""
    stem = _TRAJECTORY_WORD.sub("position", name.stem)
    return bool(_POSITION_WORD.search(stem) or _TOOL.fullmatch(_owner(stem)))


def order_in(stem: str) -> str:
    """The order of numbered components, if their name gives it, as `quat_wxyz` does."""
    return stem[-4:] if stem.endswith(("xyzw", "wxyz")) else ""


def label(names: Sequence[Name], pose: PoseColumns) -> str:
    """What `--topic` calls a pose: what its columns' names begin with."""
    texts = [names[column].text for column in pose.columns]
    shared = os.path.commonprefix(texts).rstrip(" _./[")  # noqa: RUF071 (these are no paths)
    return re.sub(r"/(pose|transform)$", "", shared) or pose.owner or texts[0]


def measured(poses: list[PoseColumns]) -> list[PoseColumns]:
    """Without those that are known to stand beside a measured one, such as its command."""
    owners = {pose.owner for pose in poses}
    return [pose for pose in poses if not _is_beside_measured(pose.owner, owners)]


def tool_rank(name: str) -> int:
    """0 if a name speaks of the measured tool, 2 if of a command or another body, and else 1."""
    return 2 if _NOT_THE_TOOL.search(name.lower()) else 0 if _THE_TOOL.search(name.lower()) else 1


def with_topic(names: Sequence[Name], poses: list[PoseColumns], topic: str) -> list[PoseColumns]:
    """The poses that `topic` names."""
    folder = topic.strip("/") + "/"
    return (
        [pose for pose in poses if key_of(label(names, pose)) == key_of(topic)]
        or [pose for pose in poses if pose.owner == _owner(key_of(topic))]
        or [pose for pose in measured(poses) if label(names, pose).lstrip("/").startswith(folder)]
        or [pose for pose in measured(poses) if label(names, pose).endswith(f"/{topic}")]
    )


def _pairs(positions: list[PoseColumns], rotations: list[PoseColumns]) -> list[PoseColumns]:
    pairs = [(p, q) for p in positions for q in rotations if p.owner == q.owner]
    # `tcp_x` may go with a plain `qx`, and is then a rival to any position that matches better.
    unpaired = [p for p in positions if all(p != paired for paired, _ in pairs)]
    pairs += [
        (p, q)
        for p in unpaired
        for q in rotations
        if _TOOL.fullmatch(p.owner) and _TOOL.fullmatch(q.owner) and not (p.owner and q.owner)
    ]
    return [PoseColumns(p.owner, p.columns + q.columns, q.order) for p, q in pairs]


def _as_joint(name: Name) -> Name:
    """`joint3_pos` as `joint_pos_3`."""
    key = ANGLE_UNIT.sub("", name.key)
    return parse_name(re.sub(r"(joint|j)_?(\d)_(pos|position|angle)$", r"\1_\3_\2", key))


def _whole_poses(stem: str, axes: dict[str, int]) -> Iterator[PoseColumns]:
    if _POSE_VECTOR.fullmatch(stem) and (columns := indexed(axes, 7)):
        quaternion = _numbered_quaternion(stem, columns[3:])
        yield PoseColumns(quaternion.owner, columns[:3] + quaternion.columns, quaternion.order)
    if _MATRIX.fullmatch(stem) and (columns := grid(axes, 4, 4)):
        yield PoseColumns(_owner(stem), columns)


def _short_poses(stem: str, axes: dict[str, int]) -> Iterator[PoseColumns]:
    """A position with three angles, or the upper three rows of a matrix."""
    is_pose = _POSE_VECTOR.fullmatch(stem) or stem.endswith("cartesian_position")
    if is_pose and (columns := indexed(axes, 6)):
        yield PoseColumns(_owner(stem), columns)
    if _MATRIX.fullmatch(stem) and (columns := grid(axes, 3, 4)):
        yield PoseColumns(_owner(stem), columns)


def _positions(stem: str, axes: dict[str, int]) -> Iterator[PoseColumns]:
    owner = _owner(stem, _POSITION_WORD)
    if letters(axes) == set("xyz"):
        yield PoseColumns(owner, tuple(axes[axis] for axis in "xyz"))
    elif _POSITION_WORD.search(stem) and (columns := indexed(axes, 3)):
        yield PoseColumns(owner, columns)


def _quaternions(stem: str, axes: dict[str, int]) -> Iterator[PoseColumns]:
    if letters(axes) == set("xyzw"):
        order = "".join(sorted("xyzw", key=axes.__getitem__))
        yield PoseColumns(_owner(stem, _QUATERNION_WORD), tuple(axes[a] for a in "xyzw"), order)
    elif _QUATERNION_WORD.search(stem) and (columns := indexed(axes, 4)):
        yield _numbered_quaternion(stem, columns)


def _numbered_quaternion(stem: str, columns: tuple[int, ...]) -> PoseColumns:
    if order := order_in(stem):
        columns = tuple(columns[order.index(axis)] for axis in "xyzw")
    return PoseColumns(_owner(stem, _QUATERNION_WORD), columns, order)


def _owner(stem: str, kind: re.Pattern[str] | None = None) -> str:
    # Single letters are kinds, as in `q_x`, except in Franka's names for transforms.
    franka = re.match(r".*(?:o_t_ee|f_t_ee|f_t_ne|ne_t_ee|ee_t_k)|", stem)
    kept = franka[0] if franka else ""
    rest = kind.sub("", stem[len(kept) :]) if kind else stem[len(kept) :]
    return "_".join(word for word in (kept + rest).split("_") if word and word not in _FILLER_WORDS)


def _is_beside_measured(owner: str, owners: set[str]) -> bool:
    twin = owner.replace("target_tcp", "actual_tcp").replace("next_obs", "obs")
    if twin != owner and twin in owners:
        return True
    match = _NOT_MEASURED.fullmatch(owner)
    if match is None:
        return False
    if match[2] or match[3]:
        return f"{match[1]}_o_t_ee".lstrip("_") in owners
    return match[1] in owners
