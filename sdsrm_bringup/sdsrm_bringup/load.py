"""A rigid body on the flange, as the arm's load is configured."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core import SdsrmError
from sdsrm_core.arrays import Array
from sdsrm_core.typed import Items, Number

_BALL_RADIUS = 0.05  # m: about the size of a gripper
_MAX_GYRATION_RADIUS = 0.6  # m: that of a rod 2 m long
_MIN_JUDGED_MASS = 0.1  # kg. A lighter body may have as much inertia as this one.

# The ranges are those of the controller's payload.
OFFSET = Items(Number(-1.0, 1.0, "m"), 3, required=True)
KEYS = {
    "mass": Number(0.0, 5.0, "kg", required=True),
    "center_of_mass": OFFSET,
    "inertia": Items(Number(-1.0, 1.0, "kg m²"), 9, default=(0.0,) * 9),
}


@dataclass(frozen=True, eq=False)
class Load:
    """In the flange's frame.

    Attributes:
        mass: In kg.
        center_of_mass: (3,), in m.
        inertia: (3, 3), about the centre of mass, in kg m².
    """

    mass: float
    center_of_mass: Array
    inertia: Array

    @classmethod
    def checked(cls, mass: float, centre: ArrayLike, inertia: ArrayLike) -> "Load":
        """From numbers in the ranges of `KEYS`, with the `inertia` (9,) row by row.

        A real arm refuses a mass without inertia, so nine zeros give that of a ball, 2/5·m·r².
        """
        matrix = np.array(inertia, float).reshape(3, 3)
        if not matrix.any():
            matrix = 0.4 * mass * _BALL_RADIUS**2 * np.eye(3)
        elif not np.allclose(matrix, matrix.T) or not _is_physical(matrix):
            raise SdsrmError(
                "The inertia is that of no real body. Give a symmetric matrix in kg m², whose "
                "principal moments are above zero and each within the sum of the others, or none."
            )
        elif matrix.max() > max(mass, _MIN_JUDGED_MASS) * _MAX_GYRATION_RADIUS**2:
            raise SdsrmError(
                f"The inertia {matrix.max():g} is too large for {mass:g} kg. Give kg m², which is "
                "10,000 kg cm² or 1,000,000 kg mm²."
            )
        return cls(mass, np.array(centre, float), matrix)

    def joined(self, other: "Load") -> "Load":
        """Both as one body, by the parallel axis theorem: I = Σ Iᵢ + mᵢ·(|d|²·E - d·dᵀ).

        d leads from the common centre of mass to that of part i, and E is the identity.
        """
        if not (self.mass and other.mass):
            return self if self.mass else other
        mass = self.mass + other.mass
        centre = (self.mass * self.center_of_mass + other.mass * other.center_of_mass) / mass
        inertia = np.zeros((3, 3))
        for part in (self, other):
            d = part.center_of_mass - centre
            inertia += part.inertia + part.mass * (d @ d * np.eye(3) - np.outer(d, d))
        return Load(mass, centre, inertia)


NO_LOAD = Load(0.0, np.zeros(3), np.zeros((3, 3)))


def _is_physical(inertia: Array) -> bool:
    smallest, middle, largest = np.linalg.eigvalsh(inertia)
    # The margin admits a flat plate whose moments were rounded.
    return smallest > 0.0 and largest <= 1.001 * (smallest + middle)
