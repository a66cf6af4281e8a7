"""From recordings to a skill."""

import dataclasses
import math
import warnings
from collections.abc import Iterable

from sdsrm_core.demos.cleaning import RATE, check_size, clean, put_in_order, shorten_long_rests
from sdsrm_core.demos.demonstration import Demonstration, stiffnesses_of
from sdsrm_core.demos.glitches import drop_repeats, drop_strays
from sdsrm_core.demos.screening import common_frames, jump_warnings, outlier_warnings
from sdsrm_core.demos.stiffness import HALVES
from sdsrm_core.errors import SdsrmError, SdsrmWarning
from sdsrm_core.files.size_limits import check_counts
from sdsrm_core.motion.geometry.transit import DeclaredWork
from sdsrm_core.skill.options import TrainingOptions
from sdsrm_core.skill.skill import Skill
from sdsrm_core.skill.stiffness_checks import (
    excesses,
    range_warnings,
    spread_warnings,
    with_wanted_stiffness,
)
from sdsrm_core.skill.storage import SkillData
from sdsrm_core.skill.ways import ways_warning

# A replay that is further from its demonstration, on average, no longer does the task.
_MAX_REPLAY_DISTANCE = 0.02  # m
_MAX_REPLAY_ANGLE = math.radians(15.0)


def train(
    demos: Iterable[Demonstration],
    method: str = "blend",
    stiffness: str = "variable",
    *,
    max_linear_stiffness: float = 1000.0,
    max_angular_stiffness: float = 150.0,
    min_linear_stiffness: float | None = None,
    min_angular_stiffness: float | None = None,
    approach: float = 0.0,
    departure: float = 0.0,
) -> Skill:
    """Clean `demos` and learn a skill from them. One that looks wrong gives an `SdsrmWarning`.

    Args:
        demos: What `load_demos` returns.
        method: "blend", or "gmr" for the paper's map.
        stiffness: "variable" is soft where the demonstrations differ; "constant" is the maximum;
            "recorded" is the demonstrations' own, and "variable" for a half that they lack.
        max_linear_stiffness: In N/m; the stiffness at the goal.
        max_angular_stiffness: In Nm/rad.
        min_linear_stiffness, min_angular_stiffness: Of the place where the demonstrations differ
            most. Without one, the paper's formula decides, down to a fifth of the maximum.
        approach, departure: The metres of path at its end and at its beginning that are work, and
            so keep their shape for a new start or goal, besides the work that is found.
    """
    maxima = max_linear_stiffness, max_angular_stiffness
    minima = min_linear_stiffness, min_angular_stiffness
    options = TrainingOptions(method, stiffness, *maxima, *minima, approach, departure)
    recordings, left_out = with_wanted_stiffness(named(demos), stiffness)
    cleaned, messages = _cleaned(recordings)
    skill = Skill(SkillData(tuple(cleaned), options, ()))
    profiles = skill._model.stiffness
    messages += _disagreements(skill) + _transit_warnings(skill, options.declared_work) + left_out
    messages += spread_warnings(cleaned)
    messages += range_warnings(profiles, stiffnesses_of(cleaned[0]), options)
    messages += excesses(profiles, {half: half.controller_limit for half in HALVES})
    # `blend` keeps its demonstrations, but Gaussians can be too few for them.
    if method == "gmr":
        messages += _replay_warnings(skill)
    for message in messages:
        warnings.warn(message, SdsrmWarning, stacklevel=2)
    return skill._warned(tuple(messages))


def _cleaned(recordings: list[Demonstration]) -> tuple[list[Demonstration], list[str]]:
    """The recordings after cleaning, and what looked wrong in each."""
    base_frame, tool_frame = common_frames(recordings)
    _check_sizes(recordings)
    cleaned, messages = [], []
    for recording in recordings:
        demo, strays = drop_strays(drop_repeats(put_in_order(recording)))
        smoothed, changes = clean(demo)
        cleaned.append(dataclasses.replace(smoothed, base_frame=base_frame, tool_frame=tool_frame))
        messages += strays + jump_warnings(demo) + changes
    return cleaned, messages


def _check_sizes(recordings: list[Demonstration]) -> None:
    for demo in recordings:
        check_size(demo)
    # A few far-apart stamps become many samples, so count those too.
    samples = sum(max(len(demo.times), round(demo.duration * RATE) + 1) for demo in recordings)
    check_counts("The demonstrations", samples, len(recordings))


def _disagreements(skill: Skill) -> list[str]:
    """Warnings of demonstrations that are unlike the others, and of different ways."""
    several_ways = len(skill.ways) > 1
    outliers = outlier_warnings(list(skill.demonstrations), several_ways)
    if not several_ways:
        return outliers
    # An odd demonstration is the likely cause of the different ways, so they share one warning.
    return [*outliers[:-1], " ".join([*outliers[-1:], ways_warning(skill.ways)])]


def _transit_warnings(skill: Skill, declared: DeclaredWork) -> list[str]:
    if not (any(declared) and declared.covers(length := skill.work[-1][1])):
        return []
    return [
        f"The approach and the departure cover all {length:.2f} m of the path, so no transit is "
        "left. For a new start or goal, the tool crosses over in a straight line where the "
        "approach begins. If that is not meant, give less, in metres."
    ]


def _replay_warnings(skill: Skill) -> list[str]:
    return [
        f"{demo.source}: is replayed badly, on average {1e3 * distance:.0f} mm and "
        f"{math.degrees(angle):.0f} deg off. Train with the method blend, which keeps every part."
        for demo, (distance, angle) in zip(skill.demonstrations, skill.replay_errors(), strict=True)
        if distance > _MAX_REPLAY_DISTANCE or angle > _MAX_REPLAY_ANGLE
    ]


def named(demos: Iterable[Demonstration]) -> list[Demonstration]:
    """The demonstrations, each with a name for messages, and without hours of rest."""
    recordings = list(demos) if isinstance(demos, Iterable) else []
    if not recordings or not all(isinstance(demo, Demonstration) for demo in recordings):
        raise SdsrmError(
            "train needs a list of one or more demonstrations. Give it what load_demos returns."
        )
    return [
        shorten_long_rests(
            demo if demo.source else dataclasses.replace(demo, source=f"demonstration {number}")
        )
        for number, demo in enumerate(recordings, start=1)
    ]
