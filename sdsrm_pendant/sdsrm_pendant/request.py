"""A request to run a skill or a job, which a preview and a run share."""

from dataclasses import dataclass
from typing import Any

from sdsrm_core import SdsrmError
from sdsrm_msgs.msg import StepGoal
from sdsrm_pendant import plain
from sdsrm_ros import names
from sdsrm_ros.conversions import stamped


@dataclass(frozen=True)
class RunRequest:
    """As the page sends it.

    Attributes:
        goals: Poses by step. A skill's one step is "".
        go_on_from: The step with which an unfinished job is to go on, or "".
    """

    name: str
    speed: float
    goals: dict[str, list[float]]
    is_job: bool = False
    go_on_from: str = ""
    keep_following: bool = False

    @classmethod
    def read(cls, fields: Any) -> "RunRequest":
        try:
            request = cls(**fields)
        except TypeError as error:
            raise SdsrmError(f"That is no request to run: {error}") from error
        if not isinstance(request.goals, dict):
            raise SdsrmError("Give the goals by step.")
        return request

    def to_plan(self) -> tuple[str, dict[str, Any]]:
        """The service, and the fields of its request."""
        fields: dict[str, Any] = {"name": self.name, "speed": self.speed}
        goals = {step: stamped(plain.read_pose(pose)) for step, pose in self.goals.items()}
        if self.is_job:
            steps = [StepGoal(step=step, goal=goal) for step, goal in goals.items()]
            # The step is named, because another caller may have stopped the job elsewhere since.
            fields |= {"go_on": bool(self.go_on_from), "from_step": self.go_on_from}
            return names.PLAN_JOB, fields | {"goals": steps}
        if goals.keys() - {""}:
            raise SdsrmError("A skill has no steps, so its goal can name no step.")
        return names.PLAN, fields | ({"goal": goals[""]} if "" in goals else {})

    def to_run(self) -> tuple[str, dict[str, Any]]:
        """The action, and the fields of its goal."""
        _, fields = self.to_plan()
        if self.is_job:
            return names.RUN_JOB, fields
        return names.EXECUTE, fields | {"keep_following": self.keep_following}
