"""From the reference and the arm's state to a wrench, and from that to joint torques."""

import math

import numpy as np
from scipy.linalg import lapack

from sdsrm_core.arrays import Array
from sdsrm_core.control.arm import ArmState
from sdsrm_core.control.parameters import ControlParameters
from sdsrm_core.control.ramps import Ramps
from sdsrm_core.control.reference import ReferenceLimiter
from sdsrm_core.pose import pose_values
from sdsrm_core.rotations import Floats, clipped, pose_gap, product

# kg. Towards a singularity the tool's inertia grows without bound. Beyond this it is cut off,
# which also lets the posture keep a stretched elbow from snapping through.
MAX_TASK_INERTIA = 200.0
# 1/s. Faster damping rings in a 1 kHz loop with a cycle or two of delay.
MAX_DAMPING_RATE = 200.0
# s. Keeps steps in the reference's acceleration, and a sender's jitter, out of the torque.
FEEDFORWARD_SMOOTHING = 0.01

# Where the linear and the angular stiffness stand in a flat 6x6 matrix.
_BLOCKS = np.flatnonzero(np.kron(np.eye(2), np.ones((3, 3))))


class ImpedanceLaw:
    """A spring and a damper at the tool, and a posture in the null space."""

    def __init__(self, parameters: ControlParameters) -> None:
        self._parameters = parameters
        self._stiffness = np.zeros((6, 6))
        self._feedforward = np.zeros(6)
        self._last_jacobian: Array | None = None
        self._missed = 0.0  # s, since that Jacobian's cycle
        self.wrench: Array = np.zeros(6)

    def miss_cycle(self, dt: float) -> None:
        self._missed += dt

    def torques(
        self,
        state: ArmState,
        reference: ReferenceLimiter,
        ramps: Ramps,
        pull: Array,
        tracking: bool,
        dt: float,
    ) -> Array:
        """The joint torques (7,) in Nm, without Coriolis and gravity. Sets `wrench`.

            wrench = K·e + D·(v_ref - J·q̇) + Λ·(a_ref - J̇·q̇) + commanded wrench
            torque = Jᵀ·wrench + (M - Jᵀ·Λ·J)·pull

        e is the pose error, v_ref and a_ref the reference's twist and acceleration, Λ = Q·Qᵀ the
        tool's inertia, D = Q·diag(2·ζ·ω)·Qᵀ the damping, and `pull` the joint acceleration
        towards the posture.
        """
        parameters, jacobian = self._parameters, state.jacobian
        stiffness = ramps.linear.value, ramps.angular.value
        shapes, frequencies = self._modes(state, stiffness)
        rates = np.minimum(
            np.maximum(2.0 * parameters.damping_ratio * frequencies, parameters.guiding_damping),
            MAX_DAMPING_RATE,
        )
        twist = (*reference.linear.velocity, *reference.angular.velocity)
        twist_error = np.array(twist) - jacobian.dot(state.velocities)
        feedforward = self._smooth_feedforward(state, reference, tracking, dt)
        wrench = shapes.dot(rates * twist_error.dot(shapes) + feedforward.dot(shapes))
        wrench += self._spring(state, reference, stiffness)
        if any(ramps.wrench):
            wrench += ramps.wrench
        self.wrench = self._clip(wrench)

        # This wrench would give the tool the acceleration that the posture's pull gives it.
        felt_at_tool = shapes.dot(jacobian.dot(pull).dot(shapes))
        return (self.wrench - felt_at_tool).dot(jacobian) + state.mass_matrix.dot(pull)

    def _modes(self, state: ArmState, stiffness: tuple[Floats, Floats]) -> tuple[Array, Array]:
        """Double diagonalisation: Q and ω, with inertia Q·Qᵀ and stiffness Q·diag(ω²)·Qᵀ."""
        # LAPACK is called directly because numpy.linalg's checks take longer than the solving.
        _, response, failed = lapack.dposv(state.mass_matrix, state.jacobian.T)
        mobilities, axes, _ = lapack.dsyev(state.jacobian.dot(response), lower=1)
        roots = np.sqrt(np.maximum(mobilities, 1.0 / MAX_TASK_INERTIA))
        whitening = axes * roots
        self._stiffness.put(_BLOCKS, (*stiffness[0], *stiffness[1]))
        squares, modes, _ = lapack.dsyev(whitening.T.dot(self._stiffness).dot(whitening), lower=1)
        if failed:
            squares[:] = math.nan
        return (axes / roots).dot(modes), np.sqrt(np.maximum(squares, 0.0))

    def _smooth_feedforward(
        self, state: ArmState, reference: ReferenceLimiter, tracking: bool, dt: float
    ) -> Array:
        wanted = np.array((*reference.linear.acceleration, *reference.angular.acceleration))
        if tracking and self._last_jacobian is not None:
            # Joints at constant speed already accelerate the tool, by dJ/dt times that speed.
            change = state.jacobian - self._last_jacobian
            wanted -= change.dot(state.velocities) / (dt + self._missed)
        self._last_jacobian, self._missed = state.jacobian.copy(), 0.0
        self._feedforward += dt / (dt + FEEDFORWARD_SMOOTHING) * (wanted - self._feedforward)
        return self._parameters.acceleration_feedforward * self._feedforward

    def _spring(
        self, state: ArmState, reference: ReferenceLimiter, stiffness: tuple[Floats, Floats]
    ) -> Floats:
        parameters = self._parameters
        translation, rotation = pose_gap(reference.pose, pose_values(state.pose))
        force = product(stiffness[0], clipped(translation, parameters.max_position_error))
        torque = product(stiffness[1], clipped(rotation, parameters.max_orientation_error))
        return (
            *clipped(force, parameters.max_spring_force),
            *clipped(torque, parameters.max_spring_torque),
        )

    def _clip(self, wrench: Array) -> Array:
        """Scale force and torque alike, since inertia couples them."""
        values = wrench.tolist()
        excess = max(
            math.hypot(*values[:3]) / self._parameters.max_force,
            math.hypot(*values[3:]) / self._parameters.max_torque,
        )
        return wrench / excess if excess > 1.0 else wrench
