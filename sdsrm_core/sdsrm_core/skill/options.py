"""The settings that a skill is trained with, and which of them a new training keeps."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from sdsrm_core.demos.stiffness import HALVES, Half
from sdsrm_core.dynamics.learning import METHODS
from sdsrm_core.errors import SdsrmError, require_choice, require_positive
from sdsrm_core.motion.geometry.transit import DeclaredWork
from sdsrm_core.typed import Number

STIFFNESS_MODES = ("variable", "constant", "recorded")
WORK_LENGTH = Number(0.0, 1000.0, "m")  # more than an hour of teaching covers


@dataclass(frozen=True)
class TrainingOptions:
    """The arguments of `train`, checked."""

    method: str = "blend"
    stiffness: str = "variable"
    max_linear_stiffness: float = 1000.0
    max_angular_stiffness: float = 150.0
    min_linear_stiffness: float | None = None
    min_angular_stiffness: float | None = None
    approach: float = 0.0
    departure: float = 0.0

    def __post_init__(self) -> None:
        require_choice("method", self.method, METHODS)
        require_choice("stiffness", self.stiffness, STIFFNESS_MODES)
        for half in HALVES:
            (minimum, maximum), low, high = self.range_of(half), *range_names(half)
            object.__setattr__(self, high, maximum := require_positive(high, maximum))
            if minimum is not None:
                object.__setattr__(self, low, minimum := require_positive(low, minimum))
                if minimum > maximum:
                    raise SdsrmError(
                        f"{low} is {minimum:g}, above {high}, {maximum:g}. Change one of them."
                    )
        for name in ("approach", "departure"):
            object.__setattr__(self, name, WORK_LENGTH.read(name, getattr(self, name)))

    def range_of(self, half: Half) -> tuple[float | None, float]:
        low, high = range_names(half)
        return getattr(self, low), getattr(self, high)

    @property
    def declared_work(self) -> DeclaredWork:
        return DeclaredWork(self.departure, self.approach)


def range_names(half: Half) -> tuple[str, str]:
    return f"min_{half.name}", f"max_{half.name}"


DEFAULT_SETTINGS = asdict(TrainingOptions())


def renewed_settings(
    earlier: Mapping[str, Any], given: Mapping[str, Any]
) -> tuple[dict[str, Any], str]:
    """The `given` settings over the `earlier` ones, and a sentence on which were kept, or ""."""
    kept = {k: v for k, v in earlier.items() if k not in given and v != DEFAULT_SETTINGS[k]}
    listed = ", ".join(f"{k} {v}" if isinstance(v, str) else f"{k} {v:g}" for k, v in kept.items())
    news = f"Kept from the last training: {listed}. To forget that, train with reset." * bool(kept)
    try:
        return asdict(TrainingOptions(**kept, **given)), news
    except SdsrmError as error:
        raise SdsrmError(f"{error} {news}".strip()) from error
