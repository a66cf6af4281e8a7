"""Keeps the joints away from their end stops and below their top speeds."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.control.arm import ArmState, JointLimits

# At its end stop, a joint is pushed back with this share of its torque limit.
REPULSION_SHARE = 0.25
# 1/s, at the end stop. It takes up a joint's top speed within the default margin.
END_STOP_DAMPING = 60.0
# Above this share of its top speed a joint is braked, at this rate in 1/s.
FREE_SPEED_SHARE = 0.85
OVERSPEED_DAMPING = 100.0
# This near an end stop, in rad, the elbow gives way: by the gain times the joint's intrusion.
AVOIDANCE_MARGIN = 0.4
AVOIDANCE_GAIN = 8.0


class JointGuard:
    def __init__(self, limits: JointLimits, margin: float) -> None:
        self._margin = margin
        self._middle = 0.5 * (limits.lower + limits.upper)
        self._free_travel = np.maximum(0.5 * (limits.upper - limits.lower) - margin, 0.0)
        self._free_speed = FREE_SPEED_SHARE * limits.speed
        self._spare_speed = limits.speed - self._free_speed
        self._repulsion = REPULSION_SHARE * limits.torque
        self._roomy = limits.lower + AVOIDANCE_MARGIN, limits.upper - AVOIDANCE_MARGIN

    def avoiding(self, posture: Array, positions: Array) -> Array:
        """`posture` (7,), moved so that the null space makes room for joints that need it.

        A joint may stay as near to its end stop as `posture` has it, so a resting arm rests.
        """
        lower, upper = np.minimum(self._roomy[0], posture), np.maximum(self._roomy[1], posture)
        allowed = np.minimum(np.maximum(positions, lower), upper)
        return posture + AVOIDANCE_GAIN * (allowed - positions)

    def apply(self, torques: Array, state: ArmState) -> Array:
        """`torques` (7,) in Nm, less what drives a joint into a limit, plus what drives it out.

        It acts within the margin of an end stop and near top speed, and nowhere else.
        """
        offset = state.positions - self._middle
        intrusion = np.abs(offset) - self._free_travel
        overspeed = np.abs(state.velocities) - self._free_speed
        if max(intrusion.tolist() + overspeed.tolist()) <= 0.0:
            return torques
        depth = np.clip(intrusion / self._margin, 0.0, 1.0)
        overspeed = np.clip(overspeed, 0.0, self._spare_speed)
        fade = np.maximum(
            depth * (torques * offset > 0.0),
            overspeed / self._spare_speed * (torques * state.velocities > 0.0),
        )
        braking = END_STOP_DAMPING * depth * state.velocities
        braking += OVERSPEED_DAMPING * np.copysign(overspeed, state.velocities)
        repulsion = np.copysign(self._repulsion * depth * depth, offset)
        return (1.0 - fade) * torques - repulsion - state.mass_matrix.dot(braking)
