"""Finding the columns that make up a pose, and choosing among several poses."""

import os
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sdsrm_core.demos.readers.names import Name, key_of
from sdsrm_core.demos.readers.track import TOPIC_OPTION, listed
from sdsrm_core.demos.recording import POSE_COLUMNS
from sdsrm_core.errors import SdsrmError, SdsrmWarning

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
# Franka's state and the project's own carry these beside the measured pose.
_NOT_MEASURED = re.compile(r"(.*?)_?(?:(o_t_ee)_[dc]|(f_t_ee|f_t_ne|ne_t_ee|ee_t_k)|reference)")
_GRIDS = [[f"{row}{column}" for row in digits for column in digits] for digits in ("0123", "1234")]


@dataclass(frozen=True)
class PoseColumns:
    """Column numbers: x y z and four of a quaternion, or the 16 of a matrix.

    With an `order`, which is how the file has them, the quaternion's are listed as x y z w.
    `owner` is what the names share apart from words like "position": `ee` in `ee_pos_x`.
    """

    owner: str
    columns: tuple[int, ...]
    order: str = ""


def find_poses(names: Sequence[Name]) -> list[PoseColumns]:
    """Every pose that the names describe."""
    groups: dict[str, dict[str, int]] = defaultdict(dict)
    for column, name in enumerate(names):
        if name.axis:
            groups[name.stem][name.axis] = column
    if "w" in groups[""] and _letters(groups["q"]) >= set("xyz"):
        groups["q"].setdefault("w", groups[""].pop("w"))
    others = (axes for stem, axes in groups.items() if stem not in ("f", "t"))
    if _letters(groups["f"]) and any(_letters(axes) == set("xyz") for axes in others):
        groups.pop("t", None)  # beside forces and another position, tx is a torque
    poses = [found for group in groups.items() for found in _whole_poses(*group)]
    positions = [found for group in groups.items() for found in _positions(*group)]
    quaternions = [found for group in groups.items() for found in _quaternions(*group)]
    pairs = [(p, q) for p in positions for q in quaternions if p.owner == q.owner]
    # `tcp_x` may go with a plain `qx`, and is then a rival to any position that matches better.
    unpaired = [p for p in positions if all(p != paired for paired, _ in pairs)]
    pairs += [
        (p, q)
        for p in unpaired
        for q in quaternions
        if _TOOL.fullmatch(p.owner) and _TOOL.fullmatch(q.owner) and not (p.owner and q.owner)
    ]
    return poses + [PoseColumns(p.owner, p.columns + q.columns, q.order) for p, q in pairs]


def choose_pose(
    source: str, names: Sequence[Name], poses: list[PoseColumns], topic: str | None
) -> PoseColumns:
    """The one pose that is meant. `topic` is what its columns' names begin with."""
    if not poses:
        raise SdsrmError(f"{source}: has no pose among {listed([name.text for name in names])}.")
    labels = {pose: _label(names, pose) for pose in poses}
    owners = {pose.owner for pose in poses}
    choices = [pose for pose in poses if not _is_beside_measured(pose.owner, owners)]
    if topic is not None and (len(poses) > 1 or labels[poses[0]].startswith("/")):
        wanted = _owner(key_of(topic))
        choices = (
            [pose for pose in poses if key_of(labels[pose]) == key_of(topic)]
            or [pose for pose in poses if pose.owner == wanted]
            or [pose for pose in choices if labels[pose].lstrip("/").startswith(_folder(topic))]
        )
        if not choices:
            raise SdsrmError(
                f"{source}: has no pose called {topic!r}. "
                f"Give {TOPIC_OPTION} one of: {listed(list(labels.values()))}."
            )
    if len(choices) == 1:
        return choices[0]
    found = listed([labels[pose] for pose in choices])
    own = [pose for pose in choices if pose.columns == tuple(range(1, len(POSE_COLUMNS)))]
    if own and tuple(name.key for name in names[: len(POSE_COLUMNS)]) == POSE_COLUMNS:
        warnings.warn(
            f"{source}: holds several poses: {found}. As in the project's own CSV, the first "
            f"columns are read. Choose with {TOPIC_OPTION}.",
            SdsrmWarning,
            stacklevel=2,
        )
        return own[0]
    raise SdsrmError(
        f"{source}: holds several poses: {found}. Choose one with {TOPIC_OPTION}, "
        "or delete the columns of the others."
    )


def _letters(axes: dict[str, int]) -> set[str]:
    return set(axes) & set("xyzw")


def _indexed(axes: dict[str, int], count: int) -> tuple[int, ...]:
    """The columns in order, if they are numbered from 0 or 1 and there are exactly `count`."""
    columns = {int(axis): column for axis, column in axes.items() if axis.isdecimal()}
    if len(columns) == count and sorted(columns) in ([*range(count)], [*range(1, count + 1)]):
        return tuple(columns[index] for index in sorted(columns))
    return ()


def _whole_poses(stem: str, axes: dict[str, int]) -> Iterator[PoseColumns]:
    if _POSE_VECTOR.fullmatch(stem) and (columns := _indexed(axes, 7)):
        turn = _unnamed_quaternion(stem, columns[3:])
        yield PoseColumns(turn.owner, columns[:3] + turn.columns, turn.order)
    if _MATRIX.fullmatch(stem):
        grid = tuple(axes[cell] for cells in _GRIDS if set(axes) == set(cells) for cell in cells)
        if columns := grid or _indexed(axes, 16):
            yield PoseColumns(_owner(stem), columns)


def _positions(stem: str, axes: dict[str, int]) -> Iterator[PoseColumns]:
    owner = _owner(stem, _POSITION_WORD)
    if _letters(axes) == set("xyz"):
        yield PoseColumns(owner, tuple(axes[axis] for axis in "xyz"))
    elif _POSITION_WORD.search(stem) and (columns := _indexed(axes, 3)):
        yield PoseColumns(owner, columns)


def _quaternions(stem: str, axes: dict[str, int]) -> Iterator[PoseColumns]:
    if _letters(axes) == set("xyzw"):
        order = "".join(sorted("xyzw", key=axes.__getitem__))
        yield PoseColumns(_owner(stem, _QUATERNION_WORD), tuple(axes[a] for a in "xyzw"), order)
    elif _QUATERNION_WORD.search(stem) and (columns := _indexed(axes, 4)):
        yield _unnamed_quaternion(stem, columns)


def _unnamed_quaternion(stem: str, columns: tuple[int, ...]) -> PoseColumns:
    """Numbered components have no order, unless the stem gives it, as `quat_wxyz` does."""
    order = stem[-4:] if stem.endswith(("xyzw", "wxyz")) else ""
    if order:
        columns = tuple(columns[order.index(axis)] for axis in "xyzw")
    return PoseColumns(_owner(stem, _QUATERNION_WORD), columns, order)


def _owner(stem: str, kind: re.Pattern[str] | None = None) -> str:
    # Single letters are kinds, as in `q_x`, except in Franka's names for transforms.
    franka = re.match(r".*(?:o_t_ee|f_t_ee|f_t_ne|ne_t_ee|ee_t_k)|", stem)
    kept = franka[0] if franka else ""
    rest = kind.sub("", stem[len(kept) :]) if kind else stem[len(kept) :]
    return "_".join(word for word in (kept + rest).split("_") if word and word not in _FILLER_WORDS)


def _is_beside_measured(owner: str, owners: set[str]) -> bool:
    match = _NOT_MEASURED.fullmatch(owner)
    if match is None:
        return False
    if match[2] or match[3]:
        return f"{match[1]}_o_t_ee".lstrip("_") in owners
    return match[1] in owners


def _label(names: Sequence[Name], pose: PoseColumns) -> str:
    texts = [names[column].text for column in pose.columns]
    shared = os.path.commonprefix(texts).rstrip(" _./[")  # noqa: RUF071 (these are no paths)
    return re.sub(r"/(pose|transform)$", "", shared) or pose.owner or texts[0]


def _folder(topic: str) -> str:
    return topic.strip("/") + "/"
