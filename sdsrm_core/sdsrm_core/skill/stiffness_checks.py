"""Which recorded stiffness training takes, and what it says about the stiffness that it learns."""

import dataclasses
from collections.abc import Mapping

import numpy as np

from sdsrm_core.demos.demonstration import Demonstration, stiffnesses_of
from sdsrm_core.demos.stiffness import HALVES, LIMIT_ALLOWANCE, UNREAD_NOTE, Half
from sdsrm_core.errors import SdsrmError, require_positive
from sdsrm_core.skill.options import DEFAULT_SETTINGS, TrainingOptions, range_names
from sdsrm_core.skill.stiffness import Profile

_SPANNED = 1.1  # A profile that comes within this factor of its minimum has reached it.
_MAX_SPREAD = 3.0  # The mean of two takes that differ by a larger factor is like neither.


def with_wanted_stiffness(
    demos: list[Demonstration], mode: str
) -> tuple[list[Demonstration], list[str]]:
    """`demos` without their stiffness, and a warning of that, unless the `mode` asks for it."""
    unread = [f"{d.source}: {note}." for d in demos for note in d.notes if UNREAD_NOTE in note]
    has_any = any(map(stiffnesses_of, demos))
    if mode != "recorded":
        none = dict.fromkeys(half.name for half in HALVES)
        warning = (
            'The recorded stiffness is left out. To learn it, train with stiffness "recorded".'
        )
        plain = [dataclasses.replace(demo, **none) for demo in demos] if has_any else demos  # type: ignore[arg-type]
        return plain, [warning] if has_any or unread else []
    if unread:
        raise SdsrmError(f"{unread[0]} Correct that, or train with another stiffness.")
    if not has_any:
        raise SdsrmError(
            f"{demos[0].source}: has no stiffness, nor has any other demonstration. Give columns "
            "such as linear_stiffness_xx to linear_stiffness_zz, or train with another stiffness."
        )
    for half in HALVES:
        lacking = [demo.source for demo in demos if half not in stiffnesses_of(demo)]
        if 0 < len(lacking) < len(demos):
            raise SdsrmError(
                f"{', '.join(lacking)}: has no {half.words}, unlike the others. "
                "Set it aside, or train with another stiffness."
            )
    return demos, []


def spread_warnings(demos: list[Demonstration]) -> list[str]:
    """For each recorded half in which the takes disagree, such as by a slip of the unit."""
    warnings = []
    for half in stiffnesses_of(demos[0]):
        eigenvalues = (np.linalg.eigvalsh(stiffnesses_of(demo)[half]) for demo in demos)
        levels = np.exp([np.log(each).mean() for each in eigenvalues])
        if levels.max() > _MAX_SPREAD * levels.min():
            soft, stiff = demos[levels.argmin()].source, demos[levels.argmax()].source
            warnings.append(
                f"The {half.words} is on average {levels.min():.4g} {half.unit} in {soft}, and "
                f"{levels.max():.4g} {half.unit} in {stiff}. Every run gets the mean of all takes. "
                "If that is not meant, check their units, or train them as separate skills."
            )
    return warnings


def range_warnings(
    profiles: Mapping[Half, Profile], recorded: Mapping[Half, object], options: TrainingOptions
) -> list[str]:
    """For each half whose range is not the one that was asked for."""
    warnings = []
    for half, profile in profiles.items():
        (minimum, maximum), (low, high) = options.range_of(half), range_names(half)
        learned = f"from {profile.minimum:.3g} to {profile.maximum:.4g} {half.unit}"
        if half in recorded:
            if minimum is not None or maximum != DEFAULT_SETTINGS[high]:
                warnings.append(f"The {half.words} is as recorded, {learned}. No range applies.")
        elif minimum is not None and options.stiffness == "constant":
            warnings.append(f"The stiffness is constant, so {low} does not apply.")
        elif minimum is not None and profile.minimum > _SPANNED * minimum:
            warnings.append(
                f"The demonstrations agree within a hand's tremor, so the {half.words} stays high, "
                f"{learned}. Vary them where the arm should be soft, or lower {high}."
            )
    return warnings


def excesses(profiles: Mapping[Half, Profile], limits: Mapping[Half, float]) -> list[str]:
    """A message for each half that is above the controller's limit."""
    return [
        f"The skill's stiffness reaches {profile.maximum:g} {half.unit}, and the controller drops "
        f"commands above its parameter max_{half.name}, {limits[half]:g} {half.unit}. Train with a "
        f"lower max_{half.name}, or raise the controller's."
        for half, profile in profiles.items()
        if profile.maximum > LIMIT_ALLOWANCE * require_positive(f"max_{half.name}", limits[half])
    ]
