"""The stiffness and the commanded wrench in force. Neither may jump."""

import math

from sdsrm_core.control.command import NO_WRENCH
from sdsrm_core.control.parameters import ControlParameters
from sdsrm_core.control.stiffness import StiffnessRamp, isotropic
from sdsrm_core.rotations import ZERO, Floats, added


class Ramps:
    """Moves each to its target within the rate limits, and keeps it there.

    Attributes:
        linear, angular: The stiffnesses.
        wrench: (6,), in N and Nm.
    """

    def __init__(self, parameters: ControlParameters) -> None:
        self._parameters = parameters
        self.linear = StiffnessRamp(
            parameters.hold_linear_stiffness, parameters.max_linear_stiffness_rate
        )
        self.angular = StiffnessRamp(
            parameters.hold_angular_stiffness, parameters.max_angular_stiffness_rate
        )
        self.wrench: Floats = NO_WRENCH
        self._wanted_wrench: Floats = NO_WRENCH
        self._is_fading = False

    @property
    def is_limp(self) -> bool:
        return not (any(self.linear.value) or any(self.angular.value))

    def set_target(self, linear: Floats, angular: Floats, wrench: Floats) -> None:
        self.linear.target, self.angular.target = linear, angular
        self._wanted_wrench, self._is_fading = wrench, False

    def hold(self) -> None:
        """Ramp to the hold stiffness, and no wrench."""
        linear = isotropic(self._parameters.hold_linear_stiffness)
        self.set_target(linear, isotropic(self._parameters.hold_angular_stiffness), NO_WRENCH)

    def fade(self) -> None:
        """Ramp to zero. The wrench keeps in step with the stiffness, so a free arm never pushes."""
        self.set_target(isotropic(0.0), isotropic(0.0), NO_WRENCH)
        self._is_fading = True

    def advance(self, dt: float) -> None:
        linear_left, angular_left = self.linear.advance(dt), self.angular.advance(dt)
        wanted, parameters = self._wanted_wrench, self._parameters
        if self.wrench == wanted:
            return
        force, torque = self.wrench[:3], self.wrench[3:]
        if self._is_fading:
            self.wrench = (*added(ZERO, force, linear_left), *added(ZERO, torque, angular_left))
        else:
            self.wrench = (
                *_towards(force, wanted[:3], parameters.max_command_force_rate * dt),
                *_towards(torque, wanted[3:], parameters.max_command_torque_rate * dt),
            )


def _towards(value: Floats, target: Floats, step: float) -> Floats:
    distance = math.dist(value, target)
    return target if distance <= step else added(value, added(target, value, -1.0), step / distance)
