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
        go_on, from_step: Whether an unfinished run is to go on, and in a job with which step.
    """

    name: str
    speed: float
    goals: dict[str, list[float]]
    is_job: bool = False
    go_on: bool = False
    from_step: str = ""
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
        fields: dict[str, Any] = {"name": self.name, "speed": self.speed, "go_on": self.go_on}
        goals = {step: stamped(plain.read_pose(pose)) for step, pose in self.goals.items()}
        if self.is_job:
            steps = [StepGoal(step=step, goal=goal) for step, goal in goals.items()]
            # The step is named, because another caller may have stopped the job elsewhere since.
            return names.PLAN_JOB, fields | {"from_step": self.from_step, "goals": steps}
        if goals.keys() - {""}:
            raise SdsrmError("A skill has no steps, so its goal can name no step.")
        return names.PLAN, fields | ({"goal": goals[""]} if "" in goals else {})

    def to_run(self) -> tuple[str, dict[str, Any]]:
        """The action, and the fields of its goal."""
        _, fields = self.to_plan()
        if self.is_job:
            return names.RUN_JOB, fields
        return names.EXECUTE, fields | {"keep_following": self.keep_following}
