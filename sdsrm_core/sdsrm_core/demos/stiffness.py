"""What a recorded stiffness must be, so that it can be learned and the controller takes it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.manifolds.spd import symmetric

# A note that begins so says why a file's stiffness columns could not be read.
UNREAD_NOTE = "read no stiffness, because"
_SYMMETRY_TOLERANCE = 1e-3  # of the largest entry: admits a table that was rounded
LIMIT_ALLOWANCE = 1.0 + 1e-6  # The controller takes this times its limit, for rounding.


class Half(NamedTuple):
    """The linear or the angular half of a stiffness.

    Attributes:
        name: Of the attribute and the columns that hold it.
        controller_limit: The default of the controller's parameter max_`name`.
    """

    name: str
    unit: str
    controller_limit: float

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(f"{self.name}_{row}{column}" for row in "xyz" for column in "xyz")

    @property
    def words(self) -> str:
        return self.name.replace("_", " ")

    def first_fault(self, matrices: Array) -> tuple[int, str] | None:
        """The first of `matrices` (count, 3, 3) that is no stiffness, and why."""
        is_finite = np.isfinite(matrices.sum(axis=(1, 2)))
        matrices = np.where(is_finite[:, None, None], matrices, np.eye(3))
        skews = np.abs(matrices - matrices.swapaxes(1, 2)).max(axis=(1, 2))
        is_symmetric = skews <= _SYMMETRY_TOLERANCE * np.abs(matrices).max(axis=(1, 2))
        softest, _, stiffest = np.linalg.eigvalsh(symmetric(matrices)).T
        is_definite = softest > np.finfo(np.float32).eps * stiffest
        is_taken = stiffest <= self.controller_limit * LIMIT_ALLOWANCE
        is_valid = is_finite & is_symmetric & is_definite & is_taken
        if is_valid[row := int(np.argmin(is_valid))]:
            return None
        if not is_finite[row]:
            fault = "has an entry that is missing or not finite"
        elif not is_symmetric[row]:
            fault = "is not symmetric"
        elif not is_definite[row]:
            fault = f"is not positive definite: it has an eigenvalue of {softest[row]:.3g}"
        else:
            fault = (
                f"reaches {stiffest[row]:.4g} {self.unit}, and the controller drops commands "
                f"above {self.controller_limit:g} {self.unit}"
            )
        return row, f"the {self.words} {fault}"

    def checked(self, source: str, values: ArrayLike, samples: int) -> Array:
        """`values`, (samples, 3, 3) or one (3, 3) for all, as symmetric matrices of each sample."""
        matrices = finite_array(f"{source}: the {self.words}", values)
        if matrices.shape not in ((3, 3), (samples, 3, 3)):
            raise SdsrmError(
                f"{source}: the {self.words} has shape {matrices.shape}. "
                f"Give ({samples}, 3, 3), or (3, 3) for all samples."
            )
        matrices = np.broadcast_to(matrices, (samples, 3, 3))
        if fault := self.first_fault(matrices):
            raise SdsrmError(f"{source}, sample {fault[0] + 1}: {fault[1]}. Correct it.")
        return symmetric(matrices)


LINEAR = Half("linear_stiffness", "N/m", 2000.0)
ANGULAR = Half("angular_stiffness", "Nm/rad", 200.0)
HALVES = (LINEAR, ANGULAR)
