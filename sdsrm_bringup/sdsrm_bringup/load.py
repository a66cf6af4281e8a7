"""A rigid body on the flange, as the arm's load is configured."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core import SdsrmError
from sdsrm_core.arrays import Array, finite_array

_MAX_MASS = 5.0  # kg, as for the controller's payload
_MAX_OFFSET = 1.0  # m. A larger number is probably in millimetres.
_BALL_RADIUS = 0.05  # m: about the size of a gripper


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
    def checked(cls, name: str, mass: float, centre: ArrayLike, inertia: ArrayLike) -> "Load":
        """From a user's numbers, with the `inertia` (9,) row by row.

        A real arm refuses a mass without inertia, so nine zeros give that of a ball, 2/5·m·r².
        """
        mass = float(finite_array(f"{name}.mass", mass, ()))
        if not 0.0 <= mass <= _MAX_MASS:
            raise SdsrmError(f"{name}.mass is {mass:g}. Give 0 to {_MAX_MASS:g} kg.")
        matrix = finite_array(f"{name}.inertia", inertia, (9,)).reshape(3, 3)
        if not matrix.any():
            matrix = 0.4 * mass * _BALL_RADIUS**2 * np.eye(3)
        elif not np.allclose(matrix, matrix.T) or not _is_physical(matrix):
            raise SdsrmError(
                f"{name}.inertia is that of no real body. Give a symmetric matrix in kg m², whose "
                "principal moments are above zero and each within the sum of the others, or none."
            )
        return cls(mass, near_flange(f"{name}.center_of_mass", centre), matrix)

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


def near_flange(name: str, position: ArrayLike) -> Array:
    """Return `position` (3,) if it can be in metres."""
    values = finite_array(name, position, (3,))
    if np.abs(values).max() > _MAX_OFFSET:
        raise SdsrmError(f"{name} is {values.tolist()}. Give metres, each within ±{_MAX_OFFSET:g}.")
    return values


def _is_physical(inertia: Array) -> bool:
    smallest, middle, largest = np.linalg.eigvalsh(inertia)
    # The margin admits a flat plate whose moments were rounded.
    return smallest > 0.0 and largest <= 1.001 * (smallest + middle)
