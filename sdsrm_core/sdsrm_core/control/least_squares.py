"""The Jacobian's damped pseudo-inverse."""

import numpy as np
from scipy.linalg import lapack

from sdsrm_core.arrays import Array

# λ. Along a direction with a smaller singular value, the tool counts as unable to move.
SINGULAR_VALUE = 0.0005

_DAMPING = SINGULAR_VALUE**2 * np.eye(6)


def joint_motion(jacobian: Array, tool_motion: Array | float, preferred: Array) -> Array:
    """The joint motion (7,) nearest to `preferred` that gives `tool_motion` (6,).

    q̇ = p + Jᵀ·(J·Jᵀ + λ²·I)⁻¹·(v - J·p). With v = 0 that is p's part in the null space.
    """
    missing = tool_motion - jacobian.dot(preferred)
    _, weights, _ = lapack.dposv(jacobian.dot(jacobian.T) + _DAMPING, missing)
    return preferred + weights.dot(jacobian)
