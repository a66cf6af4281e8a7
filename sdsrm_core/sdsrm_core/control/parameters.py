"""The controller's gains and safety limits, each with the range that it may take."""

from dataclasses import dataclass, field, fields

import numpy as np

from sdsrm_core.arrays import finite_array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.robot import JOINT_COUNT

MAX_FRICTION = 2.5  # Nm. More is implausible, and compensating it would drive the joint.


def _ranged(default: float, lowest: float, highest: float) -> float:
    return field(default=default, metadata={"range": (lowest, highest)})


@dataclass(frozen=True, kw_only=True)
class ControlParameters:
    """Gains and safety limits, in SI units. docs/controller.md says what each one does."""

    # Franka's drivers add gravity themselves. Gazebo does not.
    compensate_gravity: bool = False

    # Each joint's dry friction, in Nm. All zero turns its compensation off.
    friction: tuple[float, ...] = (0.0,) * JOINT_COUNT

    hold_linear_stiffness: float = _ranged(1000.0, 10.0, 3000.0)
    hold_angular_stiffness: float = _ranged(50.0, 1.0, 300.0)
    damping_ratio: float = _ranged(1.0, 0.3, 2.0)
    guiding_damping: float = _ranged(2.0, 0.1, 20.0)
    posture_frequency: float = _ranged(4.0, 0.5, 10.0)
    planned_posture_frequency: float = _ranged(10.0, 0.5, 20.0)
    velocity_smoothing: float = _ranged(0.0, 0.0, 0.002)
    acceleration_feedforward: float = _ranged(1.0, 0.0, 1.0)

    command_timeout: float = _ranged(0.1, 0.002, 0.5)
    max_command_distance: float = _ranged(0.3, 0.01, 1.0)
    max_command_angle: float = _ranged(1.6, 0.05, 3.0)
    max_linear_stiffness: float = _ranged(2000.0, 10.0, 3000.0)
    max_angular_stiffness: float = _ranged(200.0, 1.0, 300.0)
    max_command_force: float = _ranged(30.0, 0.0, 50.0)
    max_command_torque: float = _ranged(5.0, 0.0, 10.0)

    # Above a motion's default limits, so that it passes unchanged, and never above the Panda's.
    max_linear_speed: float = _ranged(1.2, 0.01, 1.7)
    max_angular_speed: float = _ranged(2.3, 0.05, 2.5)
    max_linear_acceleration: float = _ranged(7.0, 0.5, 13.0)
    max_angular_acceleration: float = _ranged(20.0, 1.0, 25.0)
    approach_linear_speed: float = _ranged(0.25, 0.01, 0.5)
    approach_angular_speed: float = _ranged(0.75, 0.05, 1.5)
    near_distance: float = _ranged(0.05, 0.005, 0.2)
    near_angle: float = _ranged(0.2, 0.02, 0.8)
    max_linear_stiffness_rate: float = _ranged(5000.0, 500.0, 50000.0)
    max_angular_stiffness_rate: float = _ranged(750.0, 75.0, 7500.0)
    max_command_force_rate: float = _ranged(100.0, 10.0, 1000.0)
    max_command_torque_rate: float = _ranged(20.0, 2.0, 200.0)

    max_position_error: float = _ranged(0.2, 0.005, 0.5)
    max_orientation_error: float = _ranged(0.8, 0.02, 1.6)
    max_spring_force: float = _ranged(50.0, 1.0, 150.0)
    max_spring_torque: float = _ranged(10.0, 0.5, 30.0)
    max_force: float = _ranged(100.0, 5.0, 200.0)
    max_torque: float = _ranged(30.0, 1.0, 60.0)

    joint_limit_margin: float = _ranged(0.1, 0.02, 0.5)
    joint_torque_fraction: float = _ranged(0.95, 0.5, 1.0)
    max_joint_torque_rate: float = _ranged(950.0, 500.0, 1000.0)

    def __post_init__(self) -> None:
        if not isinstance(self.compensate_gravity, bool):
            raise SdsrmError(
                f"compensate_gravity is {self.compensate_gravity!r}. Give True or False."
            )
        friction = tuple(finite_array("friction", self.friction, (JOINT_COUNT,)).tolist())
        if not all(0.0 <= value <= MAX_FRICTION for value in friction):
            raise SdsrmError(
                f"friction is {friction}. Give 0 to {MAX_FRICTION:g} Nm for each joint."
            )
        object.__setattr__(self, "friction", friction)
        for name, (lowest, highest) in PARAMETER_RANGES.items():
            value = getattr(self, name)
            if not (isinstance(value, int | float | np.floating) and lowest <= value <= highest):
                raise SdsrmError(
                    f"{name} is {value!r}. Give a number from {lowest:g} to {highest:g}."
                )
        for kind in ("linear", "angular"):
            hold, maximum = f"hold_{kind}_stiffness", f"max_{kind}_stiffness"
            if getattr(self, hold) > getattr(self, maximum):
                raise SdsrmError(f"{hold} is above {maximum}. Lower the first or raise the second.")


PARAMETER_RANGES: dict[str, tuple[float, float]] = {
    entry.name: entry.metadata["range"] for entry in fields(ControlParameters) if entry.metadata
}
