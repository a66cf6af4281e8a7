"""The joints that the null space pulls towards: those it rested at, or a sender's plan."""

import math

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.control.arm import JOINT_COUNT, ArmState, JointLimits
from sdsrm_core.control.joint_guard import avoiding_limits
from sdsrm_core.control.least_squares import joint_motion
from sdsrm_core.control.parameters import ControlParameters
from sdsrm_core.control.reference import CLOSING_RATE
from sdsrm_core.control.watchdog import RATE_SMOOTHING

# rad/s. A jump in the planned joints is approached this slowly.
APPROACH_SPEED = 0.3
# s. Keeps steps in the plan's velocity out of the torque.
VELOCITY_SMOOTHING = 0.01
# rad. The pull grows no further beyond this, so that a person can push the elbow aside.
MAX_PLAN_ERROR = 0.1


class Posture:
    """Follows planned joints as the reference follows a pose, and else stays where it is.

    Attributes:
        positions: (7,), in rad.
        velocities: (7,), in rad/s.
        is_planned: Whether the last command had planned joints.
    """

    def __init__(self, limits: JointLimits, parameters: ControlParameters) -> None:
        self._limits, self._parameters = limits, parameters
        self.rest_at(np.zeros(JOINT_COUNT))

    def rest_at(self, positions: Array) -> None:
        self.positions: Array = positions.copy()
        self.velocities: Array = np.zeros(JOINT_COUNT)
        self.is_planned = False
        self._plan: Array | None = None
        self._plan_velocities: Array = np.zeros(JOINT_COUNT)
        self._plan_error: Array = np.zeros(JOINT_COUNT)
        self._age = 0.0

    def feed(self, plan: Array | None, age: float, measured: Array) -> None:
        """Take the joints of a command that is `age` seconds old, with the arm's at `measured`."""
        if plan is None:
            self.rest_at(self.positions)
            return
        if self._plan is None:
            self.rest_at(measured)
        else:
            # v ← v + (Δq - v·Δt) / (Δt + τ): a low-pass of Δq/Δt. No joint can follow a jump.
            interval, before = self._age - age, self._plan_velocities
            after = before + (plan - self._plan - interval * before) / (interval + RATE_SMOOTHING)
            is_jump = max((np.abs(after) - self._limits.speed).tolist()) > 0.0
            self._plan_velocities = np.zeros(JOINT_COUNT) if is_jump else after
        self._plan, self._age, self.is_planned = plan, age, True

    def advance(self, tracking: bool, dt: float) -> None:
        """Move on by a cycle. Without `tracking`, come to rest."""
        if not self.is_planned:
            return
        wanted = np.zeros(JOINT_COUNT)
        if not tracking:
            self._plan = None
        elif self._plan is not None:
            gap = self._plan + self._age * self._plan_velocities - self.positions
            distance = math.sqrt(gap.dot(gap))
            rate = APPROACH_SPEED / max(distance, APPROACH_SPEED / CLOSING_RATE)
            wanted = self._plan_velocities + rate * gap
            self._age += dt
        self.velocities += dt / (dt + VELOCITY_SMOOTHING) * (wanted - self.velocities)
        self.positions += dt * self.velocities

    def pull(self, state: ArmState) -> Array:
        """The joint acceleration (7,) towards the posture: ω²·(q_p - q) + 2·ω·(q̇_p - q̇).

        For planned joints it is projected onto the null space, so it cannot move the tool.
        """
        error = avoiding_limits(self.positions, state.positions, self._limits) - state.positions
        if not self.is_planned:
            frequency = self._parameters.posture_frequency
            return frequency * (frequency * error - 2.0 * state.velocities)
        frequency = self._parameters.planned_posture_frequency
        error *= MAX_PLAN_ERROR / max(math.sqrt(error.dot(error)), MAX_PLAN_ERROR)
        self._plan_error = error
        pull = frequency * (frequency * error + 2.0 * (self.velocities - state.velocities))
        return joint_motion(state.jacobian, 0.0, pull)

    def spring_torques(self, state: ArmState, dead_band: float) -> Array | float:
        """M·ω²·e (7,): the last `pull` by a plan's null-space error e, beyond `dead_band` rad."""
        if not self.is_planned or self._plan_error.dot(self._plan_error) <= dead_band**2:
            return 0.0
        error = joint_motion(state.jacobian, 0.0, self._plan_error)
        share = 1.0 - dead_band / max(math.sqrt(error.dot(error)), dead_band)
        return share * self._parameters.planned_posture_frequency**2 * state.mass_matrix.dot(error)
