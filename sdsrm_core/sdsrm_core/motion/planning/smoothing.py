"""Taking the search's steps out of a path of the joints, without moving the tool."""

import numpy as np
from scipy.linalg import solveh_banded

from sdsrm_core.arrays import Array
from sdsrm_core.robot.inverse import Postures


def smoothed(postures: Postures, width: float, fixed: int) -> Array:
    """The joints (n, 7) of evenly spaced `postures`, smoothed over about `width` of them.

    Each moves by aᵢ along its self-motion nᵢ, and the first `fixed` stay. The aᵢ minimise

        Σ aᵢ² + width⁴·Σ |Δ²(q + a·n)ᵢ|²,

    with Δ² the second difference. Its normal equations have five diagonals.
    """
    joints, nulls = postures.joints, postures.self_motions()
    if len(joints) < fixed + 3:
        return joints
    bends = np.diff(joints, 2, axis=0)
    gradient = np.einsum("ni,ni->n", nulls, np.diff(np.pad(bends, ((2, 2), (0, 0))), 2, axis=0))
    ones = np.ones(len(bends))
    bands = np.zeros((3, len(joints)))
    bands[0] = np.convolve(ones, [1, 4, 1]) + width**-4
    bands[1, :-1] = np.convolve(ones, [-2, -2]) * np.einsum("ni,ni->n", nulls[:-1], nulls[1:])
    bands[2, :-2] = np.einsum("ni,ni->n", nulls[:-2], nulls[2:])
    moves = solveh_banded(bands[:, fixed:], -gradient[fixed:], lower=True)
    return joints + np.concatenate([np.zeros(fixed), moves])[:, None] * nulls
