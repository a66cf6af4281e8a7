"""The step `skill`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, ClassVar

from sdsrm_core.errors import SdsrmError
from sdsrm_core.job.steps.step import SPEED, LoadSkill, MotionRequest, MotionStep
from sdsrm_core.motion.motion import Motion
from sdsrm_core.pose import Pose
from sdsrm_core.skill.skill import Skill
from sdsrm_core.typed import Field, Flag, Text


@dataclass(frozen=True)
class SkillStep(MotionStep):
    """Run `skill`. `rotate_approach` is as in `Skill.start`."""

    KEY = "skill"
    VALUE = Text()
    OPTIONS: ClassVar[dict[str, Field]] = {"rotate_approach": Flag(default=False), "speed": SPEED}
    LEARNED = ("skill",)

    skill: Skill
    rotate_approach: bool = False
    speed: float = 1.0

    def __post_init__(self) -> None:
        if not isinstance(self.skill, Skill):
            raise SdsrmError(f"skill is {self.skill!r}. Give a Skill.")
        super().__post_init__()

    @classmethod
    def read(cls, value: Any, load: LoadSkill) -> dict[str, Any]:
        return {"skill": load(cls.VALUE.read(cls.KEY, value))}

    @classmethod
    def default_name(cls, value: Any) -> str:
        return PurePath(value).name.removesuffix(".skill")

    def write(self, skill_names: Mapping[Skill, str]) -> str:
        return skill_names[self.skill]

    def describe(self) -> str:
        return f"a skill of {self.skill.duration / self.speed:.1f} s, to {self._describe_goal()}"

    @property
    def goal(self) -> Pose:
        return self.skill.goal

    @property
    def start_pose(self) -> Pose:
        return self.skill.demonstrations[0].pose(0)

    def plan(self, request: MotionRequest) -> Motion:
        return self.skill.start(
            request.start,
            request.goal,
            request.speed * self.speed,
            rotate_approach=self.rotate_approach,
            rotate_departure=request.rotate_departure,
            resume=request.resume,
            **request.keywords,
        )
