"""The columns that go with a pose, by their names: its clocks, its frames and the gripper."""

import math
import re
from os.path import commonprefix

import numpy as np

from sdsrm_core.demos.readers.columns import ColumnGroup, Columns, fit
from sdsrm_core.demos.readers.containers.contents import Column
from sdsrm_core.demos.readers.names import Name, listed, parse_name
from sdsrm_core.demos.readers.options import Options, Question, flag
from sdsrm_core.demos.readers.pose_names import tool_rank
from sdsrm_core.demos.readers.search.layout import Layout
from sdsrm_core.demos.readers.search.selection import select, selector
from sdsrm_core.demos.readers.search.takes import Take
from sdsrm_core.demos.readers.track import SECONDS_PER_UNIT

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
_CLOCK_WORD = re.compile(r"(?<![^_])(?:t|ts|tlog)(?![^_])|times?(?![^_])|stamp")
_RATE_KEYS = ("rate", "hz", "fps", "frequency")
_OTHER_RATE_KEY = re.compile(
    r"(?:sampl(?:e|ing)_?|control_)?(?:rate|hz|fps|freq|frequency)(?:_hz)?"
)
_ABOUT = re.compile(r"meta(?:data)?|info|config|settings|params|header")
# Each captures the message that the column belongs to.
_HEADER_STAMP = re.compile(r"(.*?)_?header_stamp")
_FRAME_KEYS = {
    "base": re.compile(r"(.*?)_?(?:header_)?(?:base_?frame|parent_?frame|frame_?id)|()frame"),
    "tool": re.compile(r"(.*?)_?(?:tool_?frame|child_?frame(?:_?id)?)"),
}
_NANOSECOND_PART = re.compile(r"(?:n(?:ano)?secs?|nanos|nanoseconds)$", re.IGNORECASE)
_GRIPPER_KEY = re.compile(r"(?:.*_)?gripper_?width")
_OTHER_GRIPPER_KEY = re.compile(
    r"(?:.*_)?(?:gripper|hand|fingers?)(?:_(?:is_)?(?:open|closed?|width|state|q?pos|position))?"
)


def find_time(
    take: Take, layout: Layout, options: Options
) -> tuple[list[Columns], tuple[Column, bool] | None]:
    """The clocks, each one column or seconds and nanoseconds. Without any, a rate or a `dt`.

    Loosely named clocks and rates count only without --rate, because they may be something else.
    """
    first = layout.columns[0]
    if options.time_from:
        return [_selected(take, first, "time_from", options.time_from)], None
    clocks = [layout.time] if layout.time else _plain_clocks(take, first)
    step = None if clocks else _step(take, first, any_name=False)
    if not (clocks or step or options.rate):
        clocks = _loose_clock(take, layout.columns)
        step = None if clocks else _step(take, first, any_name=True)
    return clocks, step


def find_frames(take: Take, pose: Column) -> dict[str, Column]:
    """The columns that name the "base" and the "tool" frame."""
    fields = [field for field in take.fields if len(field.columns) == 1]
    found = {role: _nearest(fields, key, pose) for role, key in _FRAME_KEYS.items()}
    return {role: candidates[0].columns[0] for role, candidates in found.items() if candidates}


def find_gripper(take: Take, pose: Column, options: Options) -> Columns:
    """Only a name with "width" says that it is one, and not a command or one finger."""
    if options.gripper_from:
        return _selected(take, pose, "gripper_from", options.gripper_from)
    fields = [field for field in take.series if _GRIPPER_KEY.fullmatch(field.name.key)]
    candidates = _closest([field for field in fields if len(fit(field, pose.shape)) == 1], pose)
    return fit(candidates[0], pose.shape) if len(candidates) == 1 else ()


def suggest_gripper(take: Take, pose: Column) -> str | None:
    """What to advise for --gripper-from: one or two columns whose name speaks of the gripper."""
    names = [
        field.name.text
        for field in take.fields
        if _OTHER_GRIPPER_KEY.fullmatch(field.name.key) and len(fit(field, pose.shape)) in (1, 2)
    ]
    return min(names, key=tool_rank, default=None)


def find_joint_names(take: Take, joints: Columns) -> Columns:
    """Texts that name the joints: a list of them, or a column for each, as in a `JointState`."""
    lists = [f.columns for f in take.fields if f.name.key.endswith(("joint_names", "joint_name"))]
    stem = joints[0].name.stem.removesuffix("position") + "name" if joints else None
    columns = tuple(c for field in take.fields for c in field.columns if c.name.stem == stem)
    return columns or next((found for found in lists if found[0].shape == (len(joints),)), ())


def _selected(take: Take, pose: Column, keyword: str, text: str) -> Columns:
    columns = select(take, keyword, text)
    columns = fit(ColumnGroup(columns[0].name, columns), pose.shape) or columns
    if len(columns) > 2:
        raise Question(
            f"{take.source}: {flag(keyword)} names {len(columns)} columns. "
            "Name one, or two: seconds and nanoseconds, or both fingers.",
            **{keyword: None},
        )
    return columns


def _plain_clocks(take: Take, pose: Column) -> list[Columns]:
    """The header's stamp, and the time under a usual name."""
    fields = [field for field in take.fields if len(fit(field, pose.shape)) in (1, 2)]
    ranks = {field: rank for field in fields if (rank := _clock_rank(field.name)) is not None}
    plain = [field for field, rank in ranks.items() if rank == min(ranks.values())]
    clocks = []
    for candidates in filter(None, (_nearest(fields, _HEADER_STAMP, pose), plain)):
        clock = _clock_parts(candidates, pose)
        meanings = [(field.name.key, field.name.unit) for field in candidates]
        if meanings.count((clock[0].name.key, clock[0].name.unit)) > 1:
            raise Question(
                f"{take.source}: has several columns called {clock[0].name.text!r}. Rename all "
                "but one, or give its number to --time-from (time_from= in Python).",
                time_from=selector(take, clock),
            )
        clocks.append(clock)
    return clocks


def _loose_clock(take: Take, pose: Columns) -> list[Columns]:
    """A rising column with a word for time in its name, such as `t_robot`: the pose's nearest."""
    candidates = [
        field
        for field in take.fields
        if _CLOCK_WORD.search(field.name.key)
        and not re.search(r"(?:^|_)[xyzw]$|_t_", field.name.key)
        and len(columns := fit(field, pose[0].shape)) in (1, 2)
        and not set(columns) & set(pose)
        and (columns[0].array.dtype.kind not in "fiu" or _rises(take, columns[0]))
    ]
    candidates = _closest(candidates, pose[0])
    candidates = [
        field for field in candidates if _clock_rank(_leaf(field)) is not None
    ] or candidates
    if len({field.name.key for field in candidates}) > 1:
        names = [field.name.text for field in candidates]
        raise Question(
            f"{take.source}: has several clocks: {listed(names)}. "
            "Choose one with --time-from (time_from= in Python).",
            time_from=names[0],
        )
    return [_clock_parts(candidates, pose[0])] if candidates else []


def _step(take: Take, pose: Column, any_name: bool) -> tuple[Column, bool] | None:
    """A single number that gives the time, and whether it is a rate and not a `dt`."""
    scalars = [f for f in take.fields if math.prod(f.columns[0].array.shape) == 1]
    found = [field for field in scalars if field.name.text.lower() in ("dt", *_RATE_KEYS)]
    if not found and any_name:
        found = [
            f for f in scalars if _leaf(f).key == "dt" or _OTHER_RATE_KEY.fullmatch(_leaf(f).key)
        ]
        # One in another group, such as a camera's, is not the pose's.
        groups = {field: field.name.text.rpartition("/")[0] for field in found}
        found = [
            f for f, g in groups.items() if pose.name.text.startswith(g) or _ABOUT.fullmatch(g)
        ]
    return (found[0].columns[0], _leaf(found[0]).key != "dt") if found else None


def _leaf(field: ColumnGroup) -> Name:
    return parse_name(field.name.text.rpartition("/")[2])


def _nearest(fields: list[ColumnGroup], key: re.Pattern[str], pose: Column) -> list[ColumnGroup]:
    """The fields of this kind in the innermost message that also holds the pose."""
    owners = {
        field: match[1] or ""
        for field in fields
        if (match := key.fullmatch(field.name.key))
        and (not match[1] or f"{pose.name.stem}_".startswith(f"{match[1]}_"))
    }
    longest = max(owners.values(), key=len, default="")
    found = [field for field, owner in owners.items() if owner == longest]
    return sorted(found, key=lambda field: field.name.key == "frame")


def _closest(fields: list[ColumnGroup], pose: Column) -> list[ColumnGroup]:
    """Those whose names begin with most of the pose's words."""
    words = pose.name.key.split("_")
    shared = [len(commonprefix([field.name.key.split("_"), words])) for field in fields]  # noqa: RUF071
    return [field for field, count in zip(fields, shared, strict=True) if count == max(shared)]


def _clock_parts(candidates: list[ColumnGroup], pose: Column) -> Columns:
    seconds = [field for field in candidates if field.name.unit == "s"]
    rest = [field for field in candidates if _NANOSECOND_PART.search(field.name.text)]
    parts = [seconds[0], rest[0]] if seconds and rest else candidates[:1]
    return tuple(column for field in parts for column in fit(field, pose.shape))


def _clock_rank(name: Name) -> int | None:
    if not name.key and (name.unit not in SECONDS_PER_UNIT or name.text == "s"):
        return None  # a bare s is as often a progress or an arc length
    return next((rank for rank, key in enumerate(_CLOCK_KEYS) if key.fullmatch(name.key)), None)


def _rises(take: Take, column: Column) -> bool:
    """A cycle time or a temperature does not. Dates are not judged: they peek as NaN."""
    values = take.contents.peek((column,)).ravel()
    steps = np.diff(values[np.isfinite(values)])
    is_nanoseconds = bool(_NANOSECOND_PART.search(column.name.text))
    return is_nanoseconds or int(np.sum(steps < 0.0)) <= 0.05 * len(steps)
