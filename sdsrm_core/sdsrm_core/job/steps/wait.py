"""The step `wait`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sdsrm_core.job.actuators import Actuators, Cycles
from sdsrm_core.job.steps.step import LoadSkill, Step, check_range
from sdsrm_core.skill.skill import Skill

_MAX_SECONDS = 3600.0  # A longer wait was given in milliseconds.


@dataclass(frozen=True)
class Wait(Step):
    """Hold still for `seconds`."""

    KEY = "wait"

    seconds: float

    def __post_init__(self) -> None:
        check_range("wait", self.seconds, 0.0, _MAX_SECONDS, "s")

    @classmethod
    def read(cls, value: Any, load: LoadSkill) -> dict[str, Any]:
        return {"seconds": value}

    def write(self, skill_names: Mapping[Skill, str]) -> float:
        return float(self.seconds)

    def describe(self) -> str:
        return f"wait {self.seconds:g} s"

    @property
    def duration(self) -> float:
        return self.seconds

    def perform(self, actuators: Actuators) -> Cycles:
        return actuators.wait(self.seconds)
