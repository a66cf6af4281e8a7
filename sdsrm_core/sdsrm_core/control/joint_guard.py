"""Keeps the joints away from their end stops and below their top speeds."""

import math

import numpy as np
from scipy.linalg import lapack

from sdsrm_core.arrays import Array
from sdsrm_core.control.arm import JOINT_COUNT, ArmState, JointLimits

# At its end stop, a joint is pushed back with this share of its torque limit.
REPULSION_SHARE = 0.25
# 1/s, at the end stop. It stops a joint from its speed limit within the default margin.
END_STOP_DAMPING = 60.0
SLOW_SHARE = 0.25  # of a joint's speed limit. A slower joint is left alone.
FREE_SPEED_SHARE = 0.85  # of that limit. A joint is kept to this, which leaves room for errors.
APPROACH_RATE = 30.0  # 1/s: how fast a joint may approach that speed
OVERSPEED_DAMPING = 80.0  # 1/s: how fast it is braked back to that speed
# s. A top speed that falls towards a stop is read this far ahead, since braking takes time.
SPEED_LOOKAHEAD = 0.05
# kg·m². A model without rotors makes the wrist seem so light that it would get no torque.
MIN_INERTIA = 0.07
# Braking one joint can speed up another, so the brakes are iterated this many times.
SWEEPS = 3
AVOIDANCE_MARGIN = 0.4  # rad. This near an end stop, the elbow moves to make room.
AVOIDANCE_GAIN = 8.0  # rad that the posture moves for each rad of intrusion into that margin

_IDENTITY = np.eye(JOINT_COUNT)


def avoiding_limits(posture: Array, positions: Array, limits: JointLimits) -> Array:
    """`posture` (7,), moved so that the null space makes room for joints that need it.

    A joint may stay as near to its end stop as `posture` has it, so an arm at rest stays still.
    """
    lower = np.minimum(limits.lower + AVOIDANCE_MARGIN, posture)
    upper = np.maximum(limits.upper - AVOIDANCE_MARGIN, posture)
    allowed = np.minimum(np.maximum(positions, lower), upper)
    return posture + AVOIDANCE_GAIN * (allowed - positions)


class JointGuard:
    """It acts within the `margin` of an end stop, in rad, and on fast joints, and nowhere else."""

    def __init__(self, limits: JointLimits, margin: float) -> None:
        self._limits, self._margin = limits, margin
        self._middle = 0.5 * (limits.lower + limits.upper)
        # A falling top speed reaches zero c²/(2·a) before the stop, so the travel ends there.
        standstill = limits.speed_offset**2 / (2.0 * limits.deceleration)
        travel = 0.5 * (limits.upper - limits.lower) - standstill
        self._free_travel = np.maximum(travel - margin, 0.0)
        self._repulsion = REPULSION_SHARE * limits.torque

    def apply(self, torques: Array, state: ArmState) -> Array:
        """`torques` (7,) in Nm, less what drives a joint into a limit, plus what drives it out."""
        return self._below_top_speed(self._clear_of_stops(torques, state), state)

    def _clear_of_stops(self, torques: Array, state: ArmState) -> Array:
        """Deeper into the margin, driving torque fades out, and damping and repulsion fade in."""
        offset = state.positions - self._middle
        intrusion = np.abs(offset) - self._free_travel
        if max(intrusion.tolist()) <= 0.0:
            return torques
        depth = np.clip(intrusion / self._margin, 0.0, 1.0)
        fade = depth * (torques * offset > 0.0)
        braking = state.mass_matrix.dot(END_STOP_DAMPING * depth * state.velocities)
        repulsion = np.copysign(self._repulsion * depth * depth, offset)
        return (1.0 - fade) * torques - repulsion - braking

    def _below_top_speed(self, torques: Array, state: ArmState) -> Array:
        """Brake each joint whose acceleration M⁻¹·τ is more than its speed allows.

        The brake acts at that joint alone, as a real one would. That needs the minimum torque, so
        the limit on the torque's rate does not set the other joints swinging.
        """
        ahead = state.positions + SPEED_LOOKAHEAD * state.velocities
        top_speeds = self._limits.speeds_at(ahead, state.velocities).tolist()
        velocities = state.velocities.tolist()
        fast = [
            (joint, math.copysign(1.0, velocity), _allowed_acceleration(abs(velocity), top_speed))
            for joint, (velocity, top_speed) in enumerate(zip(velocities, top_speeds, strict=True))
            if abs(velocity) > SLOW_SHARE * top_speed
        ]
        if not fast:
            return torques
        _, mobility, _ = lapack.dposv(state.mass_matrix, _IDENTITY)
        brakes = np.zeros(JOINT_COUNT)
        for joint, direction, allowed in fast * SWEEPS:
            brakes[joint] = 0.0
            inertia_ratio = max(MIN_INERTIA * mobility[joint, joint], 1.0)
            maximum = allowed * inertia_ratio if allowed > 0.0 else allowed
            excess = max(direction * mobility[joint].dot(torques + brakes) - maximum, 0.0)
            brakes[joint] = -direction * excess / mobility[joint, joint]
        return torques + brakes


def _allowed_acceleration(speed: float, top_speed: float) -> float:
    """In rad/s². It is negative above the free speed, and has no bound at the slow one.

    So a joint that carries a static load keeps all of its torque.
    """
    slow, free = SLOW_SHARE * top_speed, FREE_SPEED_SHARE * top_speed
    if speed >= free:
        return OVERSPEED_DAMPING * (free - speed)
    return APPROACH_RATE * (free - speed) * (free - slow) / (speed - slow)
