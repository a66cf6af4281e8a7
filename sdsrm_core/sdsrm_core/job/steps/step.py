"""What every step of a job has, and the two roles that one can have: the arm's or the hand's."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from sdsrm_core.job.actuators import HAND_TIME, Actuators, Cycles
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.running.place import Place
from sdsrm_core.pose import Pose
from sdsrm_core.skill.skill import Skill
from sdsrm_core.typed import Field, Number, Record

if TYPE_CHECKING:
    from sdsrm_core.job.steps.grasp import Grasp

SPEED = Number(0.01, 10.0, default=1.0)  # A step's factor. Beyond these, it is a typing error.
PAYLOAD_TIME = 0.3  # s in which the controller ramps the heaviest payload
LoadSkill = Callable[[str], Skill]


@dataclass(frozen=True)
class Step(ABC):
    """In a job file it is `{name: NAME, KEY: VALUE, OPTION: ...}`.

    Attributes:
        KEY: The word for this kind of step.
        OPTIONS: The fields that may stand beside it.
        LEARNED: The fields that training sets. Without any, a person has written the step.
    """

    KEY: ClassVar[str]
    OPTIONS: ClassVar[dict[str, Field]] = {}
    LEARNED: ClassVar[tuple[str, ...]] = ()

    name: str

    def __post_init__(self) -> None:
        """A step that is made in Python keeps the ranges of one that is typed."""
        for key, field in self.OPTIONS.items():
            field.read(key, getattr(self, key))

    @classmethod
    @abstractmethod
    def read(cls, value: Any, load: LoadSkill) -> dict[str, Any]:
        """The fields that the file's VALUE gives."""

    @abstractmethod
    def write(self, skill_names: Mapping[Skill, str]) -> Any:
        """The VALUE for the file."""

    @abstractmethod
    def describe(self) -> str:
        """What it does, in a few words."""

    @abstractmethod
    def perform(self, actuators: Actuators) -> Cycles:
        """Do it, one cycle for each `yield`."""

    @classmethod
    def default_name(cls, value: Any) -> str:
        return cls.KEY

    @property
    def duration(self) -> float:
        """The seconds that it usually takes, apart from any motion."""
        return 0.0

    def check(self, carried: "Grasp | None") -> None:  # noqa: B027
        """Raise `SdsrmError` if it cannot follow while the object of `carried` is in the hand."""

    def carried_after(self, carried: "Grasp | None") -> "Grasp | None":
        """The grasp whose object is in the hand afterwards."""
        return carried


class MotionRequest(NamedTuple):
    """What the job gives a step to plan its motion with.

    Attributes:
        keywords: Those that `Skill.start` and `move_to` share, such as the cell and the joints.
        stiffness: The linear and the angular one, for a motion that nobody taught.
        resume, rotate_departure: As in `Skill.start`.
    """

    start: Pose
    goal: Pose
    speed: float
    keywords: dict[str, Any]
    stiffness: tuple[float, float]
    resume: bool | Place = False
    rotate_departure: bool = False


class MotionStep(Step):
    """Moves the arm to a `goal`, which a run may replace. `speed` multiplies the run's."""

    rotate_approach = False

    if TYPE_CHECKING:

        @property
        def goal(self) -> Pose: ...
        @property
        def speed(self) -> float: ...

    @property
    def start_pose(self) -> Pose:
        """Where a job that begins with this step should begin."""
        return self.goal

    @abstractmethod
    def plan(self, request: MotionRequest) -> Motion:
        """Its motion, at rest at the start."""

    def perform(self, actuators: Actuators) -> Cycles:
        return actuators.arrive()

    def _describe_goal(self) -> str:
        return "x {:.3f}, y {:.3f}, z {:.3f} m".format(*self.goal.position)


class HandStep(Step):
    """Moves the fingers where the last motion has ended. Its VALUE is a mapping of its fields."""

    LEARNED = ("width",)
    VALUE: ClassVar[Record]

    def __post_init__(self) -> None:
        super().__post_init__()
        self.VALUE.read(self.KEY, {key: getattr(self, key) for key in self.VALUE.fields})

    @classmethod
    def read(cls, value: Any, load: LoadSkill) -> dict[str, Any]:
        return cls.VALUE.read(cls.KEY, {} if value is None else value)

    def write(self, skill_names: Mapping[Skill, str]) -> dict[str, float]:
        given = vars(self).items()
        return {key: float(value) for key, value in given if key != "name" and value is not None}

    @property
    def duration(self) -> float:
        return HAND_TIME


def free_name(stem: str, taken: Container[str]) -> str:
    """`stem`, or else the first of `stem_2`, `stem_3` and so on that is not `taken`."""
    names = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
    return next(name for name in names if name not in taken)
