"""The array type of the package, and the check that users' numbers pass to become one."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sdsrm_core.errors import SdsrmError

Array = NDArray[np.floating[Any]]


def finite_array(name: str, values: ArrayLike, shape: tuple[int, ...] | None = None) -> Array:
    """Return a float copy of `values`, which must be finite and, if it is given, of `shape`."""
    try:
        array = np.asarray(values).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError) as error:
        raise SdsrmError(
            f"{name} is not an array of real numbers. Give numbers in rows of equal length."
        ) from error
    if shape is not None and array.shape != shape:
        raise SdsrmError(f"{name} has shape {array.shape}. Give an array of shape {shape}.")
    finite = np.isfinite(array)
    if not finite.all():
        row = f" in row {np.argwhere(~finite)[0][0]}" if array.ndim > 1 else ""
        raise SdsrmError(f"{name} is not finite: NaN or infinity{row}. Give finite numbers only.")
    return array


def read_only(array: Array) -> Array:
    """Lock `array` against writing, and return it."""
    array.flags.writeable = False
    return array
