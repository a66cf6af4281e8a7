"""Boxes, spheres and cylinders that the arm must keep clear of, and that simulators build."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.errors import SdsrmError, require_choice, require_positive
from sdsrm_core.pose import Pose, refuse_pose

SHAPES = ("box", "sphere", "cylinder")
_UPRIGHT = (0.0, 0.0, 0.0, 1.0)

Colour = tuple[float, float, float, float]


@dataclass(frozen=True)
class Obstacle:
    """A convex solid. Get one from `box`, `sphere` or `cylinder`.

    Attributes:
        name: What a refusal or a simulated collision calls it. An object's parts share a name.
        shape: "box", "sphere" or "cylinder".
        size: Its full extent along its own x, y and z, in metres, as in an RViz marker.
        pose: Of its centre; for a plan, in the base frame. A cylinder lies along its own z.
        colour: In a simulator: red, green, blue and opacity, from 0 to 1.
        mass: In a simulator, in kg. That of a fixed solid does not matter.
        rounded: Makes a cylinder a capsule in a simulator. A plan avoids the whole cylinder.
    """

    name: str
    shape: str
    size: tuple[float, float, float]
    pose: Pose
    colour: Colour = (0.62, 0.65, 0.7, 1.0)
    mass: float = 0.0
    rounded: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise SdsrmError(f"An obstacle's name is {self.name!r}. Give a word.")
        require_choice("The shape", self.shape, SHAPES)
        size = finite_array("The size", self.size, (3,)).tolist()
        object.__setattr__(self, "size", tuple(require_positive("A side", side) for side in size))
        if not isinstance(self.pose, Pose):
            refuse_pose("obstacle's pose", self.pose)

    @property
    def primitive(self) -> str:
        """What MuJoCo and Gazebo call its shape."""
        return "capsule" if self.rounded else self.shape

    @property
    def radius_and_length(self) -> tuple[float, float]:
        """Of a cylinder or a sphere, in metres. A capsule's length is without its two caps."""
        width, _, length = self.size
        return width / 2, length - width * self.rounded

    @classmethod
    def box(
        cls, name: str, size: ArrayLike, position: ArrayLike, quaternion: ArrayLike = _UPRIGHT
    ) -> "Obstacle":
        """A box with the sides `size` (3,), around `position`."""
        x, y, z = finite_array("The size", size, (3,))
        return cls(name, "box", (x, y, z), Pose(position, quaternion))

    @classmethod
    def sphere(cls, name: str, radius: float, position: ArrayLike) -> "Obstacle":
        width = 2.0 * require_positive("The radius", radius)
        return cls(name, "sphere", (width, width, width), Pose(position, _UPRIGHT))

    @classmethod
    def cylinder(
        cls,
        name: str,
        radius: float,
        length: float,
        position: ArrayLike,
        quaternion: ArrayLike = _UPRIGHT,
    ) -> "Obstacle":
        """A cylinder around `position`, upright unless `quaternion` turns it."""
        width = 2.0 * require_positive("The radius", radius)
        size = width, width, require_positive("The length", length)
        return cls(name, "cylinder", size, Pose(position, quaternion))


class Surroundings:
    """Obstacles, ready to be measured against."""

    def __init__(self, obstacles: Iterable[Obstacle]) -> None:
        self.obstacles = tuple(obstacles) if isinstance(obstacles, Iterable) else (obstacles,)
        if not all(isinstance(obstacle, Obstacle) for obstacle in self.obstacles):
            raise SdsrmError("The obstacles are not Obstacles. Read a file with load_obstacles.")
        self._rotations = [
            Rotation.from_quat(obstacle.pose.quaternion).as_matrix() for obstacle in self.obstacles
        ]

    def distances(self, points: Array) -> Array:
        """The signed distance (..., obstacles) of `points` (..., 3): negative inside.

        With e for how far a point is beyond each pair of faces, it is |max(e, 0)| + min(max e, 0).
        """
        flat = points.reshape(-1, 3).T
        distances = np.empty((len(self.obstacles), flat.shape[1]))
        for row, obstacle, rotation in zip(distances, self.obstacles, self._rotations, strict=True):
            local = np.abs(rotation.T @ (flat - obstacle.pose.position[:, None]))
            halves = 0.5 * np.array(obstacle.size)[:, None]
            if obstacle.shape == "sphere":
                local, halves = _lengths(local)[None], halves[:1]
            elif obstacle.shape == "cylinder":
                local, halves = np.array([_lengths(local[:2]), local[2]]), halves[1:]
            beyond = local - halves
            row[:] = _lengths(np.maximum(beyond, 0.0)) + np.minimum(beyond.max(axis=0), 0.0)
        return distances.T.reshape(*points.shape[:-1], len(self.obstacles))


def _lengths(columns: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->j", columns, columns))
