"""The step `wait`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sdsrm_core.job.actuators import Actuators, Cycles
from sdsrm_core.job.steps.step import LoadSkill, Step
from sdsrm_core.skill.skill import Skill
from sdsrm_core.typed import Number


@dataclass(frozen=True)
class Wait(Step):
    """Hold still for `seconds`."""

    KEY = "wait"
    VALUE = Number(0.0, 3600.0, "s")  # A longer wait was given in milliseconds.

    seconds: float

    def __post_init__(self) -> None:
        self.VALUE.read(self.KEY, self.seconds)

    @classmethod
    def read(cls, value: Any, load: LoadSkill) -> dict[str, Any]:
        if isinstance(value, str) and (clock := re.fullmatch(r"(\d\d?):([0-5]\d)", value)):
            value = 60 * int(clock[1]) + int(clock[2])
        return {"seconds": cls.VALUE.read(cls.KEY, value)}

    def write(self, skill_names: Mapping[Skill, str]) -> float:
        return float(self.seconds)

    def describe(self) -> str:
        return f"wait {self.seconds:g} s"

    @property
    def duration(self) -> float:
        return self.seconds

    def perform(self, actuators: Actuators) -> Cycles:
        return actuators.wait(self.seconds)
