"""From recordings with a gripper's width to a job."""

import dataclasses
import os
import statistics
import warnings
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from sdsrm_core.demos.cleaning import clean, put_in_order
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.errors import SdsrmError, SdsrmWarning
from sdsrm_core.files import PathLike
from sdsrm_core.job.hand import EMPTY, millimetres
from sdsrm_core.job.job import Job, skills_of
from sdsrm_core.job.splitting import HandEvent, Split, split
from sdsrm_core.job.steps import Grasp, Release, SkillStep, Step
from sdsrm_core.job.steps.step import free_name
from sdsrm_core.motion.geometry.transit import DeclaredWork, arc_lengths
from sdsrm_core.skill.options import WORK_LENGTH
from sdsrm_core.skill.skill import Skill
from sdsrm_core.skill.training import named, train

_WIDTH_DECIMALS = 4  # 0.1 mm, the noise of a gripper's width


def train_job(
    demos: Iterable[Demonstration],
    method: str = "blend",
    stiffness: str = "variable",
    *,
    mass: float | None = None,
    force: float | None = None,
    like: Job | None = None,
    approach: float = 0.0,
    departure: float = 0.0,
    **settings: Any,
) -> Job:
    """Split `demos` where the hand closes or opens, and learn each part as a skill.

    The motions are called pick, place and leave, after what the hand does at their end.

    Args:
        demos: What `load_demos` returns, each with a `gripper_width`.
        mass: Of the object of each grasp, in kg. A recording does not show it.
        force: The fingers' in each grasp, in N; by default 30.
        like: An earlier job. If it has the same skills and hand steps, all else in it is kept.
        approach, departure: As for `train`, for each skill that is long enough for them.
        method, stiffness, settings: As for `train`.
    """
    declared = DeclaredWork(
        WORK_LENGTH.read("departure", departure), WORK_LENGTH.read("approach", approach)
    )
    splits = [split(demo) for demo in named(demos)]
    _check_order(splits)
    doubts = [warning for each in splits for warning in each.warnings]
    steps: list[Step] = []
    for position, event in enumerate([*splits[0].events, None]):
        taken = [step.name for step in steps]
        name = free_name("leave" if event is None else "pick" if event.closes else "place", taken)
        if motions := _motions(splits, position, name, doubts):
            work = _work_within(motions, declared, name, doubts)
            try:
                skill = train(motions, method, stiffness, **work._asdict(), **settings)
            except SdsrmError as error:
                raise SdsrmError(f"Step {name!r}: {error}") from error
            # The fingers must come at the object along their own axis, however it is turned.
            steps.append(SkillStep(name, skill, rotate_approach=event is not None))
        if event:
            steps.append(_hand_step(splits, position, taken, doubts))
    steps = _with_settings(steps, like, doubts)
    given: dict[str, Any] = {"mass": mass, "force": force}
    given = {key: value for key, value in given.items() if value is not None}
    steps = [dataclasses.replace(s, **given) if isinstance(s, Grasp) else s for s in steps]
    if any(isinstance(step, Grasp) and not step.mass for step in steps) and mass is None:
        doubts.append(
            "No mass is given, so the arm will sag under the object: by 1 cm for each kg at "
            "1000 N/m. Train with a mass, or write it in the job file."
        )
    for doubt in doubts:
        warnings.warn(doubt, SdsrmWarning, stacklevel=2)
    return Job(steps, doubts)


def uses_hand(demos: Iterable[Demonstration]) -> bool:
    """Whether the hand closes or opens in any of `demos`."""
    return any(demo.gripper_width is not None and split(demo).events for demo in named(demos))


def settings_of(trained: Skill | Job | None) -> dict[str, Any]:
    """Those that it was trained with. A job's short steps lack its approach and departure."""
    settings = (skill.settings for skill in skills_of(trained))
    return max(settings, key=lambda each: each["approach"] + each["departure"], default={})


def earlier_job(path: PathLike) -> Job | None:
    """The job that training is about to replace, for `like`. None if there is no such file."""
    try:
        return Job.load(path) if os.path.isfile(path) else None
    except SdsrmError as error:
        raise SdsrmError(
            f"{error} Mend that file or delete it first, or training would lose what it says."
        ) from error


def _work_within(
    motions: list[Demonstration], declared: DeclaredWork, name: str, doubts: list[str]
) -> DeclaredWork:
    """Without transit, the hand would cross to a new goal with its fingers round the object."""
    lengths = (arc_lengths(clean(put_in_order(each))[0].positions)[-1] for each in motions)
    if not (any(declared) and any(map(declared.covers, lengths))):
        return declared
    doubts.append(
        f"The step {name!r} is too short for that approach and departure, so has neither."
    )
    return DeclaredWork()


def _check_order(splits: list[Split]) -> None:
    by_order = defaultdict(list)
    for each in splits:
        by_order[_describe(each.events)].append(each.source)
    (usual, most), *others = sorted(by_order.items(), key=lambda item: -len(item[1]))
    if others:
        odd = "; ".join(f"{', '.join(sources)}: the hand {order}" for order, sources in others)
        has_majority = len(most) > len(others[0][1])
        rest = f"the other {len(most)}" if has_majority else ", ".join(most)
        cure = "Set the odd one aside" if has_majority else "Set aside what is wrong"
        raise SdsrmError(f"{odd}, but in {rest} it {usual}. {cure}, or record it again.")
    if not splits[0].events:
        raise SdsrmError(
            "The hand neither closes nor opens in the recordings, so they are no job. "
            "Train them as a skill."
        )


def _describe(events: list[HandEvent]) -> str:
    return ", then ".join("closes" if e.closes else "opens" for e in events) or "stays as it is"


def _motions(
    splits: list[Split], position: int, name: str, doubts: list[str]
) -> list[Demonstration]:
    """Before the first event and after the last, a recording may have no motion. Most decide."""
    motions = [motion for each in splits if (motion := each.motions[position])]
    is_step = 2 * len(motions) >= len(splits)
    if odd := [each.source for each in splits if (each.motions[position] is None) == is_step]:
        fate = "learned without it" if is_step else "left out, since the others have none"
        doubts.append(
            f"{', '.join(odd)}: has {'no' if is_step else 'a'} step {name!r}, which is {fate}."
        )
    return motions if is_step else []


def _hand_step(splits: list[Split], position: int, taken: list[str], doubts: list[str]) -> Step:
    widths = {e.source: w for e in splits if (w := e.events[position].width) is not None}
    width = round(statistics.median_high(widths.values()), _WIDTH_DECIMALS) if widths else None
    if not splits[0].events[position].closes:
        return Release(free_name("release", taken), width)
    grasp = Grasp(free_name("grasp", taken), width)
    if width is not None and width < 2.0 * EMPTY:
        doubts.append(
            f"In {grasp.name!r} the fingers close fully, so a run cannot tell whether they hold "
            "anything. If they should, check that the recordings have a width, which falls as "
            "the hand closes."
        )
    doubts += [
        f"{source}: in {grasp.name!r} the fingers close to {millimetres(own)}, and in the others "
        f"to {millimetres(width)}. If it missed the object, set it aside."
        for source, own in widths.items()
        if width is not None and abs(own - width) > grasp.tolerance
    ]
    return grasp


def _with_settings(steps: list[Step], like: Job | None, doubts: list[str]) -> list[Step]:
    """What was learned, with all that a person may have written into the earlier job."""
    if like is None:
        return steps
    taught = [step for step in like.steps if step.LEARNED]
    if list(map(type, steps)) != list(map(type, taught)):
        doubts.append("The earlier job had other steps, so none of its settings were kept.")
        return steps
    renewed = {}
    for new, old in zip(steps, taught, strict=True):
        learned = {key: getattr(new, key) for key in new.LEARNED}
        renewed[old.name] = dataclasses.replace(old, **learned)
    return [renewed.get(step.name, step) for step in like.steps]
