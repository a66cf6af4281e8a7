"""The kinds of step that a job is made of. Each checks its own numbers."""

import numbers
from collections.abc import Container
from dataclasses import dataclass
from itertools import count

from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import Pose, refuse_pose
from sdsrm_core.robot.franka import MIN_GRIP_FORCE
from sdsrm_core.skill.skill import Skill

DEFAULT_FORCE = MIN_GRIP_FORCE
WIDEST_HAND = 0.3  # m
MOST_FORCE = 300.0  # N
_MOST_MASS = 3.0  # kg: a Panda's payload
_SPEEDS = 0.01, 10.0
_LONGEST_WAIT = 3600.0  # s


@dataclass(frozen=True)
class SkillStep:
    """Run `skill`. `speed` multiplies the request's. The rest is as in `Skill.start`."""

    name: str
    skill: Skill
    rotate_approach: bool = False
    speed: float = 1.0

    def __post_init__(self) -> None:
        if not isinstance(self.skill, Skill):
            raise SdsrmError(f"skill is {self.skill!r}. Give a Skill.")
        if not isinstance(self.rotate_approach, bool):
            raise SdsrmError(f"rotate_approach is {self.rotate_approach!r}. Give true or false.")
        _check_range("speed", self.speed, *_SPEEDS, "times the taught one")

    @property
    def goal(self) -> Pose:
        return self.skill.goal


@dataclass(frozen=True)
class MoveStep:
    """Move slowly and straight to `goal`, as `move_to` does."""

    name: str
    goal: Pose
    speed: float = 1.0

    def __post_init__(self) -> None:
        if not isinstance(self.goal, Pose):
            refuse_pose("goal", self.goal)
        _check_range("speed", self.speed, *_SPEEDS, "times 0.1 m/s")


@dataclass(frozen=True)
class Grasp:
    """Close the hand on an object, and bear its weight from then on.

    Attributes:
        width: The object's, in m. None takes any object, but not nothing.
        force: The fingers', in N.
        mass: The object's, in kg.
        tolerance: How far the fingers may be from `width`, and may move while they hold, in m.
    """

    name: str
    width: float | None = None
    force: float = DEFAULT_FORCE
    mass: float = 0.0
    tolerance: float = 0.005

    def __post_init__(self) -> None:
        if self.width is not None:
            _check_range("width", self.width, 0.0, WIDEST_HAND, "m")
        _check_range("force", self.force, 1.0, MOST_FORCE, "N")
        _check_range("mass", self.mass, 0.0, _MOST_MASS, "kg")
        _check_range("tolerance", self.tolerance, 0.001, WIDEST_HAND, "m")


@dataclass(frozen=True)
class Release:
    """Stop bearing the object, and open the hand to `width` in m, by default all the way."""

    name: str
    width: float | None = None

    def __post_init__(self) -> None:
        if self.width is not None:
            _check_range("width", self.width, 0.001, WIDEST_HAND, "m")


@dataclass(frozen=True)
class Wait:
    """Hold still for `seconds`."""

    name: str
    seconds: float

    def __post_init__(self) -> None:
        _check_range("wait", self.seconds, 0.0, _LONGEST_WAIT, "s")


MotionStep = SkillStep | MoveStep
HandStep = Grasp | Release
Step = MotionStep | HandStep | Wait


def free_name(stem: str, taken: Container[str]) -> str:
    """`stem`, or else the first of `stem_2`, `stem_3` and so on that is not `taken`."""
    names = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
    return next(name for name in names if name not in taken)


def _check_range(name: str, value: object, least: float, most: float, unit: str) -> None:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and least <= value <= most):  # type: ignore[operator]
        raise SdsrmError(f"{name} is {value!r:.40}. Give {least:g} to {most:g} {unit}.")
