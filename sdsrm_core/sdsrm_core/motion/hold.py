"""Telling a held arm from one that only lags."""

from typing import NamedTuple

from sdsrm_core.motion.limits import Limits
from sdsrm_core.motion.spring import Spring
from sdsrm_core.rotations import ZERO, Floats, Vector, pose_gap

# As shares of the hold limits: where the motion begins to slow, and where it counts as waiting.
_FREE_LOAD, _WAITING_LOAD = 0.6, 0.9


class Hold(NamedTuple):
    """How far the arm is from the setpoint, and how hard the spring therefore pulls.

    Attributes:
        shift, turn: From the setpoint to the arm, in metres and as a rotation vector.
        force, torque: The spring's, as shares of the hold limits.
    """

    shift: Vector = ZERO
    turn: Vector = ZERO
    force: float = 0.0
    torque: float = 0.0

    @property
    def waiting(self) -> bool:
        return max(self.force, self.torque) > _WAITING_LOAD

    def speed_share(self) -> float:
        """The share of its speed that a motion keeps: it falls linearly to none at a limit."""
        load = max(self.force, self.torque)
        return 1.0 if load <= _FREE_LOAD else max((1.0 - load) / (1.0 - _FREE_LOAD), 0.0)


FREE = Hold()


def measure_hold(setpoint: Floats, arm: Floats, spring: Spring, limits: Limits) -> Hold:
    """The hold on an arm at the pose `arm`. Both poses are seven numbers."""
    shift, turn = pose_gap(arm, setpoint)
    force, torque = spring.wrench_sizes(shift, turn)
    return Hold(shift, turn, force / limits.hold_force, torque / limits.hold_torque)
