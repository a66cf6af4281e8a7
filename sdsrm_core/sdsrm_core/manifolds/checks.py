"""Shape checks that the built-in manifolds share."""

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.errors import SdsrmError


def batch_of(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Array:
    """Return `values` as a finite array whose last axes are `shape`."""
    array = finite_array(name, values)
    if array.shape[-len(shape) :] != shape:
        raise SdsrmError(
            f"{name} has shape {array.shape}, but this manifold's points and tangents have shape "
            f"{shape}. Give one of those, or a batch with more axes in front."
        )
    return array


def matching(*arrays: Array) -> tuple[Array, ...]:
    """Return `arrays` if their batch axes broadcast."""
    try:
        np.broadcast(*arrays)
    except ValueError as error:
        shapes = " and ".join(str(array.shape) for array in arrays)
        raise SdsrmError(
            f"The shapes {shapes} do not match. Give batches of one length, or a single point."
        ) from error
    return arrays
