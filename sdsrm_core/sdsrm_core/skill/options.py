"""The choices that a skill is trained with."""

from dataclasses import dataclass

from sdsrm_core.dynamics.learning import METHODS
from sdsrm_core.errors import require_choice, require_positive
from sdsrm_core.motion.geometry.transit import DeclaredWork
from sdsrm_core.typed import Number

STIFFNESS_MODES = ("variable", "constant")
# The defaults of the controller's parameters max_linear_stiffness and max_angular_stiffness.
CONTROLLER_LINEAR_STIFFNESS = 2000.0  # N/m
CONTROLLER_ANGULAR_STIFFNESS = 200.0  # Nm/rad
WORK_LENGTH = Number(0.0, 1000.0, "m")  # more than an hour of teaching covers


@dataclass(frozen=True)
class TrainingOptions:
    """The arguments of `train`, checked."""

    method: str
    stiffness: str
    max_linear_stiffness: float
    max_angular_stiffness: float
    approach: float = 0.0
    departure: float = 0.0

    def __post_init__(self) -> None:
        require_choice("method", self.method, METHODS)
        require_choice("stiffness", self.stiffness, STIFFNESS_MODES)
        for name in ("max_linear_stiffness", "max_angular_stiffness"):
            object.__setattr__(self, name, require_positive(name, getattr(self, name)))
        for name in ("approach", "departure"):
            object.__setattr__(self, name, WORK_LENGTH.read(name, getattr(self, name)))

    @property
    def declared_work(self) -> DeclaredWork:
        return DeclaredWork(self.departure, self.approach)

    def excesses(
        self,
        linear: float = CONTROLLER_LINEAR_STIFFNESS,
        angular: float = CONTROLLER_ANGULAR_STIFFNESS,
    ) -> list[str]:
        """A message for each stiffness that is above the controller's limit."""
        stiffnesses = [
            ("max_linear_stiffness", self.max_linear_stiffness, linear, "N/m"),
            ("max_angular_stiffness", self.max_angular_stiffness, angular, "Nm/rad"),
        ]
        return [
            f"The skill's stiffness reaches {ours:g} {unit}, and the controller drops commands "
            f"above its parameter {name}, {limit:g} {unit}. Train with a lower {name}, or raise "
            "the controller's."
            for name, ours, limit, unit in stiffnesses
            if ours > require_positive(name, limit)
        ]
