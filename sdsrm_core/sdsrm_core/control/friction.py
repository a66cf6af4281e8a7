"""Compensates the joints' dry friction, without making the arm stiffer."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.control.arm import JOINT_COUNT, ArmState
from sdsrm_core.control.least_squares import joint_motion
from sdsrm_core.control.posture import Posture
from sdsrm_core.control.ramps import Ramps
from sdsrm_core.control.reference import ReferenceLimiter
from sdsrm_core.pose import pose_values
from sdsrm_core.rotations import Floats, added, clipped, pose_gap, product

# Less than all of the friction is fed forward, since too much would push the arm ahead.
FEEDFORWARD_SHARE = 0.8
SLIDING_SPEED = 0.02  # rad/s: the width of the tanh that smooths the friction's sign
FEEDFORWARD_SMOOTHING = 0.02  # s: keeps reversals of the reference out of the torque
INTEGRAL_RATE = 3.0  # 1/s, while a joint slides. Faster would oscillate.
STUCK_INTEGRAL_RATE = 15.0  # 1/s. A joint that sticks cannot oscillate, so it may be faster.
STUCK_SPEED = 0.01  # rad/s: below about this, a joint counts as stuck
# Inside the dead bands nothing is integrated, so a joint that sticks does not hunt.
DEAD_BAND_DISTANCE = 0.0003  # m
DEAD_BAND_ANGLE = 0.001  # rad
DEAD_BAND_ELBOW = 0.005  # rad, in the null space
INTEGRAL_ALLOWANCE = 0.2  # Nm that the integral may exceed the friction by, for a sensor's offset
# A joint torque above factor · friction + allowance means a blocked arm, and freezes the integral.
LOAD_FACTOR = 2.0
LOAD_ALLOWANCE = 0.6  # Nm
# Stiction alone can explain a torque of up to factor · friction + allowance.
STICKING_FACTOR = 1.5
STICKING_ALLOWANCE = 0.25  # Nm
MIN_LEVER = 0.05  # m. An upright arm cannot sense a payload.


class FrictionCompensation:
    """torque = share·f·tanh(q̇_ref / sliding speed) + ∫ rate·(Jᵀ·K·e + p) dt, for `friction` f (7,).

    q̇_ref is the reference's joint velocity. The measured one would be negative damping, and
    would do nothing at rest. e is the pose error outside the dead band, and K the stiffness.
    p is the pull towards planned joints. Without it the elbow would stick short of its plan, and
    that pull would go on fighting the tool's spring through the stuck joints.
    """

    def __init__(self, friction: Floats) -> None:
        self._has_friction = any(friction)
        self._feedforward_size = FEEDFORWARD_SHARE * np.array(friction)
        self._largest_integral = np.array(friction) + INTEGRAL_ALLOWANCE
        self._explained_load = LOAD_FACTOR * np.array(friction) + LOAD_ALLOWANCE
        self._sticking = STICKING_FACTOR * np.array(friction) + STICKING_ALLOWANCE
        self.clear()

    def clear(self) -> None:
        self._feedforward: Array = np.zeros(JOINT_COUNT)
        self._integral: Array = np.zeros(JOINT_COUNT)

    def torques(
        self,
        state: ArmState,
        reference: ReferenceLimiter,
        ramps: Ramps,
        posture: Posture,
        dt: float,
    ) -> Array:
        """What to add to the joint torques (7,) in this cycle, in Nm. Zero without friction."""
        if not self._has_friction:
            return np.zeros(JOINT_COUNT)
        twist = np.array((*reference.linear.velocity, *reference.angular.velocity))
        velocities = joint_motion(state.jacobian, twist, posture.velocities)
        wanted = self._feedforward_size * np.tanh(velocities / SLIDING_SPEED)
        self._feedforward += dt / (dt + FEEDFORWARD_SMOOTHING) * (wanted - self._feedforward)

        translation, rotation = pose_gap(reference.pose, pose_values(state.pose))
        force = product(ramps.linear.value, _beyond(translation, DEAD_BAND_DISTANCE))
        torque = product(ramps.angular.value, _beyond(rotation, DEAD_BAND_ANGLE))
        load = np.array((*force, *torque)).dot(state.jacobian)
        load += posture.spring_torques(state, DEAD_BAND_ELBOW)
        if min((self._explained_load - np.abs(load)).tolist()) >= 0.0:
            stuck = np.exp(-np.square(state.velocities / STUCK_SPEED))
            rates = INTEGRAL_RATE + (STUCK_INTEGRAL_RATE - INTEGRAL_RATE) * stuck
            integral, maximum = self._integral + rates * dt * load, self._largest_integral
            self._integral = np.minimum(np.maximum(integral, -maximum), maximum)
        return self._feedforward + self._integral

    def unexplained_lift(self, spring_lift: float, levers: Array) -> float:
        """The upward force of spring and integral together, in N, or 0 if friction explains it.

        `levers` (7,) are the Jacobian's row for z. The force that fits torques τ best is l·τ / l·l.
        """
        weights = levers / max(levers.dot(levers), MIN_LEVER**2)
        lift = float(spring_lift + weights.dot(self._integral))
        return lift if abs(lift) > np.abs(weights).dot(self._sticking) else 0.0


def _beyond(vector: Floats, length: float) -> Floats:
    """The part of `vector` (3,) outside a dead band of radius `length`."""
    return added(vector, clipped(vector, length), -1.0)
