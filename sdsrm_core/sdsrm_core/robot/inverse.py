"""Inverse kinematics by Newton's method, for a batch of postures at once."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array
from sdsrm_core.robot.chain import TOOL, Chain

_MAX_STEP = 0.5  # rad per iteration. Further than this the linearisation does not hold.
_IDENTITY = np.eye(6)


class Postures(NamedTuple):
    """Joint positions, and the kinematics around them.

    Attributes:
        joints: (n, 7).
        frames: (n, 9, 4, 4), as from `Chain.frames`.
        jacobians: (n, 6, 7): J.
        inverses: (n, 7, 6): J⁺ = Jᵀ·(J·Jᵀ + λ·I)⁻¹, for a damping λ.
        singular_values: (n,): 1 / √trace((J·Jᵀ + λ·I)⁻¹). It is J's smallest singular value near a
            singularity, and somewhat less elsewhere, at a tenth of the cost.
    """

    joints: Array
    frames: Array
    jacobians: Array
    inverses: Array
    singular_values: Array

    @classmethod
    def at(cls, chain: Chain, joints: Array, damping: float = 1e-6) -> "Postures":
        frames = chain.frames(joints)
        jacobians = np.ascontiguousarray(chain.jacobians(frames))
        transposes = jacobians.swapaxes(1, 2)
        grams = np.linalg.inv(jacobians @ transposes + damping * _IDENTITY)
        return cls(
            joints, frames, jacobians, transposes @ grams, np.einsum("nii->n", grams) ** -0.5
        )

    def errors(self, targets: Array) -> Array:
        """Pose errors (n, 6), translation first, from the tool to `targets` ([n,] 4, 4)."""
        tool = self.frames[:, TOOL]
        rotations = targets[..., :3, :3] @ tool[:, :3, :3].swapaxes(1, 2)
        # For a rotation by θ about u, the skew part is 2·sin θ·u and the trace 1 + 2·cos θ.
        axes = rotations[:, (2, 0, 1), (1, 2, 0)] - rotations[:, (1, 2, 0), (2, 0, 1)]
        sines = np.sqrt(np.einsum("ni,ni->n", axes, axes)) + 1e-15
        axes *= (np.arctan2(sines, np.einsum("nii->n", rotations) - 1.0) / sines)[:, None]
        return np.concatenate([targets[..., :3, 3] - tool[:, :3, 3], axes], axis=1)

    def steps(self, errors: Array) -> Array:
        """The minimum-norm joint changes (n, 7) that move the tool by `errors` (n, 6)."""
        return np.einsum("nij,nj->ni", self.inverses, errors)

    def self_motions(self) -> Array:
        """Unit vectors (n, 7), of either sign, along which the joints leave the tool still."""
        # The projector onto the null space, I - J⁺·J, is n·nᵀ. Its largest row is the most exact.
        projectors = np.eye(7) - self.inverses @ self.jacobians
        rows = projectors[np.arange(len(projectors)), np.einsum("nii->ni", projectors).argmax(1)]
        return rows / np.sqrt(np.einsum("ni,ni->n", rows, rows))[:, None]


def solve(
    chain: Chain,
    targets: Array,
    guesses: Array,
    iterations: int = 6,
    damping: float = 1e-6,
    tolerance: float = 1e-7,
) -> Postures:
    """The postures that Newton's method reaches from `guesses` (n, 7). It ignores joint limits.

    It ends early once every error is within `tolerance`, in metres and radians.
    """
    postures = Postures.at(chain, guesses, damping)
    for _ in range(iterations):
        errors = postures.errors(targets)
        if np.abs(errors).max() <= tolerance:
            break
        steps = postures.steps(errors)
        steps /= np.maximum(np.abs(steps).max(axis=1, keepdims=True) / _MAX_STEP, 1.0)
        postures = Postures.at(chain, postures.joints + steps, damping)
    return postures


def transforms(poses: Array) -> Array:
    """The homogeneous matrices (n, 4, 4) of `poses` (n, 7), x y z qx qy qz qw."""
    matrices = np.tile(np.eye(4), (len(poses), 1, 1))
    matrices[:, :3, :3] = Rotation.from_quat(np.array(poses[:, 3:])).as_matrix()
    matrices[:, :3, 3] = poses[:, :3]
    return matrices
