"""The step `move_to`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from sdsrm_core.job.steps import step
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.straight import move_to
from sdsrm_core.pose import Pose, refuse_pose
from sdsrm_core.skill.skill import Skill
from sdsrm_core.typed import POSITION, QUATERNION, Field, Record


@dataclass(frozen=True)
class MoveStep(step.MotionStep):
    """Move slowly and straight to `goal`, as `move_to` does."""

    KEY = "move_to"
    VALUE = Record({"position": POSITION, "quaternion": QUATERNION})  # or the name of a skill
    OPTIONS: ClassVar[dict[str, Field]] = {"speed": step.SPEED}

    goal: Pose
    speed: float = 1.0

    def __post_init__(self) -> None:
        if not isinstance(self.goal, Pose):
            refuse_pose("goal", self.goal)
        super().__post_init__()
        POSITION.read("position", self.goal.position)

    @classmethod
    def read(cls, value: Any, load: step.LoadSkill) -> dict[str, Any]:
        if isinstance(value, str):
            return {"goal": load(value).demonstrations[0].pose(0)}
        return {"goal": Pose(**cls.VALUE.read(cls.KEY, value))}

    def write(self, skill_names: Mapping[Skill, str]) -> dict[str, list[float]]:
        goal = self.goal
        return {"position": goal.position.tolist(), "quaternion": goal.quaternion.tolist()}

    def describe(self) -> str:
        return f"a straight move to {self._describe_goal()}"

    def plan(self, request: step.MotionRequest) -> Motion:
        return move_to(
            request.start,
            request.goal,
            request.speed * self.speed,
            linear_stiffness=request.stiffness[0],
            angular_stiffness=request.stiffness[1],
            **request.keywords,
        )
