"""Sorting the arrays of a file into demonstrations: sibling groups are separate ones."""

import os
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

from sdsrm_core.demos.readers.columns import ColumnGroup, Columns, fields_of
from sdsrm_core.demos.readers.containers.contents import Column, Contents, Stored
from sdsrm_core.demos.readers.names import Name, listed
from sdsrm_core.demos.readers.options import SELECTORS, TOPIC_OPTION, Options
from sdsrm_core.demos.readers.pose_names import (
    PoseColumns,
    find_angle_poses,
    find_joints,
    find_poses,
    find_positions,
    is_position,
    measured,
)
from sdsrm_core.files.size_limits import check_counts

Named = list[tuple[str, Stored]]

_TAKE_WORD = re.compile(
    r"(?<![a-z])(demo|take|episode|trial|traj|record|(ep|run|rec|arr)(?![a-z]))|^\d", re.IGNORECASE
)
# Groups with these names are parts of one demonstration, however alike they are.
_ROLE = re.compile(
    r"(.*[_ ])?(left|right|l|r|robot|arm|panda|leader|follower|master|puppet|slave|joint|link|"
    r"finger|hand|ee|eef|tcp|tool|cam(era)?|sensor|marker|obj(ect)?s?|body|obs(ervations?)?|"
    r"actions?|target|goal|desired|commanded|cmd|actual|measured)([\d_ ].*)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Take:
    """The arrays of one group, named from there, and those that all groups share.

    Attributes:
        label: The group's path; empty if the file has only one take.
        family: The same for groups that differ only in their numbers.
    """

    contents: Contents
    arrays: Named
    label: str = ""
    family: str = ""
    warning: str = ""

    @property
    def source(self) -> str:
        return f"{self.contents.path}[{self.label}]" if self.label else str(self.contents.path)

    @cached_property
    def fields(self) -> list[ColumnGroup]:
        return fields_of(self.arrays)

    @cached_property
    def series(self) -> list[ColumnGroup]:
        """The fields that have numbers for each sample. A single pose, such as a goal, is none."""
        numeric = [f for f in self.fields if f.shape and f.columns[0].array.dtype.kind in "fiu"]
        return [field for field in numeric if field.shape[-1] > 1] or numeric

    @cached_property
    def columns(self) -> list[Column]:
        return [column for field in self.series for column in field.columns]

    @cached_property
    def names(self) -> list[Name]:
        return [column.name for column in self.columns]

    @cached_property
    def positions(self) -> list[Columns]:
        """The triples whose names say that they are positions."""
        found = map(self.columns_of, measured(find_positions(self.names)))
        return [position for position in found if is_position(position[0].name)]

    def columns_of(self, found: PoseColumns) -> Columns:
        return tuple(self.columns[number] for number in found.columns)


def split_takes(contents: Contents, options: Options) -> list[tuple[Take, Options]]:
    """Each take, with the options that are left for it. An option may name one take."""
    whole = Take(contents, [(array.name, array) for array in contents.arrays])
    takes = _split(whole) if contents.has_groups else [whole]
    topic = (options.topic or "").strip("/")
    if named := [take for take in takes if topic and f"/{take.label}".endswith(f"/{topic}")]:
        only = [replace(t, warning="", label=t.label * (len(named) > 1)) for t in named]
        return [(take, replace(options, topic=None)) for take in only]
    paths = [f"/{path}" for keyword in SELECTORS if (path := getattr(options, keyword))]
    named = [t for t in takes if any(f"/{t.label.rpartition('/')[2]}/" in path for path in paths)]
    return [(take, options) for take in [replace(t, warning="") for t in named] or takes]


def _split(take: Take) -> list[Take]:
    groups = _numbered_groups(take.arrays) or _numbered_tables(take.arrays)
    groups = groups or _groups_with_poses(take)
    grouped = {array for members in groups.values() for _, array in members}
    shared = [(name, array) for name, array in take.arrays if array not in grouped]
    warning = take.warning
    if not all(map(_TAKE_WORD.search, groups)):
        rest = Take(take.contents, shared)
        if rest.positions or _has_pose(rest) or find_joints(rest.names):
            return [take]  # Beside the arm, cube_1 and cube_2 are things in its scene.
        warning = (
            f"{take.contents.path}: read the groups {listed([*groups])} as separate "
            f"demonstrations. If only one is the tool, name it with {TOPIC_OPTION}."
        )
    if not groups:
        return [take]
    check_counts(take.source, 0, len(groups))
    takes = []
    for group in sorted(groups, key=natural_order):
        own = _from_common_group(groups[group])
        paths = sorted({_path_to(group, array) for _, array in own})
        label = paths[0] if len(paths) == 1 else f"{take.label}/{group}".lstrip("/")
        arrays = own + [(name, array) for name, array in shared if name not in dict(own)]
        takes += _split(Take(take.contents, arrays, label, _template(" ".join(paths)), warning))
    return takes


def natural_order(name: str) -> str:
    """A key that sorts demo_2 before demo_10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), name)


def _template(name: str) -> str:
    return re.sub(r"\d+", "#", name)


def _numbered_groups(arrays: Named) -> dict[str, Named]:
    """By the first group in each path that has a sibling of the same name but for its number."""
    siblings = defaultdict(set)
    for name, _ in arrays:
        for depth, part in _numbered_parts(name):
            siblings[(*name.split("/")[:depth], _template(part))].add(part)
    groups = defaultdict(list)
    for name, array in arrays:
        parts = name.split("/")
        for depth, part in _numbered_parts(name):
            if len(siblings[(*parts[:depth], _template(part))]) > 1:
                groups[part].append(("/".join(parts[:depth] + parts[depth + 1 :]), array))
                break
    return groups


def _numbered_parts(name: str) -> list[tuple[int, str]]:
    *groups, last = parts = name.split("/")
    return [
        (depth, part)
        for depth, part in enumerate(parts if groups and last.isdecimal() else groups)
        if part != _template(part) and not _ROLE.fullmatch(part)
    ]


def _numbered_tables(arrays: Named) -> dict[str, Named]:
    """Tables called demo_1, demo_2 and so on, if there are no others."""
    tables = [(name, array) for name, array in arrays if len(array.shape) > 1]
    kinds = {(_template(name), min(array.shape)) for name, array in tables}
    if len(tables) > 1 and len(kinds) == 1 and _TAKE_WORD.search(tables[0][0].rpartition("/")[2]):
        return {name: [("", array)] for name, array in tables}
    return {}


def _groups_with_poses(take: Take) -> dict[str, Named]:
    """Groups of any name, if several have a pose of their own."""
    groups = defaultdict(list)
    nested = [(name, array) for name, array in take.arrays if "/" in name]
    for name, array in _from_common_group(nested):
        group, _, rest = name.partition("/")
        if rest:
            groups[group].append((rest, array))
    posed = {group: own for group, own in groups.items() if _has_pose(Take(take.contents, own))}
    return posed if len(posed) > 1 and not any(map(_ROLE.fullmatch, posed)) else {}


def _has_pose(take: Take) -> bool:
    return bool(find_poses(take.names) or find_angle_poses(take.names))


def _from_common_group(arrays: Named) -> Named:
    """The same arrays, named from the innermost group that holds all the series."""
    groups = [name.split("/")[:-1] for name, array in arrays if array.shape]
    prefix = "".join(f"{part}/" for part in os.path.commonprefix(groups))  # noqa: RUF071 (lists)
    return [(name.removeprefix(prefix), array) for name, array in arrays]


def _path_to(group: str, array: Stored) -> str:
    above, found, _ = f"/{array.name}/".partition(f"/{group}/")
    return f"{above}{found}".strip("/")
