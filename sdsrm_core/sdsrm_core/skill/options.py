"""The choices that a skill is trained with."""

from dataclasses import dataclass

from sdsrm_core.dynamics.learning import METHODS
from sdsrm_core.errors import require_choice, require_positive

STIFFNESS_MODES = ("variable", "constant")


@dataclass(frozen=True)
class Options:
    """The arguments of `train`, checked."""

    method: str
    stiffness: str
    max_linear_stiffness: float
    max_angular_stiffness: float

    def __post_init__(self) -> None:
        require_choice("method", self.method, METHODS)
        require_choice("stiffness", self.stiffness, STIFFNESS_MODES)
        for name in ("max_linear_stiffness", "max_angular_stiffness"):
            object.__setattr__(self, name, require_positive(name, getattr(self, name)))
