"""Boxes, spheres and cylinders that the arm must keep clear of, and that simulators build."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from sdsrm_core.arrays import finite_array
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
