"""What stands around the simulated arm, what it holds, and what it can pick up."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import Pose, pose_values

Colour = tuple[float, float, float, float]

_GREY = (0.62, 0.65, 0.7, 1.0)
NO_TURN = (0.0, 0.0, 0.0, 1.0)
POINTING_DOWN = (1.0, 0.0, 0.0, 0.0)
# The tool's z axis is the base's y, and its x axis points up.
POINTING_LEFT = (0.5, 0.5, 0.5, -0.5)


def rotation_of(pose: Pose) -> Rotation:
    """The orientation of a pose."""
    return Rotation.from_quat(pose_values(pose)[3:])


def offset(frame: Pose, position: ArrayLike, quaternion: ArrayLike = NO_TURN) -> Pose:
    """The pose that lies at `position` and `quaternion` as seen from `frame`."""
    rotation = rotation_of(frame)
    return Pose(
        frame.position + rotation.as_matrix() @ position,
        (rotation * Rotation.from_quat(quaternion)).as_quat(),
    )


def turned(pose: Pose, degrees: float) -> Pose:
    """`pose`, turned on the spot about the vertical."""
    turn = Rotation.from_euler("z", degrees, degrees=True)
    return Pose(pose.position, (turn * rotation_of(pose)).as_quat())


@dataclass(frozen=True)
class Shape:
    """One convex solid.

    Attributes:
        name: What a strike calls it. The parts of one object share a name.
        kind: Cylinders and capsules lie along their z axis.
        size: In metres: a box's three half lengths, or a radius and a half length.
        pose: Of its centre.
        colour: Red, green, blue and opacity, from 0 to 1.
        mass: In kg. That of a fixture does not matter.
    """

    name: str
    kind: Literal["box", "cylinder", "capsule", "sphere"]
    size: tuple[float, ...]
    pose: Pose
    colour: Colour
    mass: float = 0.0

    def placed(self, frame: Pose) -> "Shape":
        """This shape, with its pose taken as seen from `frame`."""
        return replace(self, pose=offset(frame, self.pose.position, self.pose.quaternion))


@dataclass(frozen=True)
class FreeObject:
    """A rigid body that nothing but contact holds.

    Attributes:
        name: What `SimulatedArm.object_pose` and a strike call it.
        shapes: Its parts, in its own frame.
        pose: Of that frame, at the start.
        supports: The names of what it may stand on. To touch anything else is a strike.
    """

    name: str
    shapes: tuple[Shape, ...]
    pose: Pose
    supports: tuple[str, ...] = ("table",)

    @property
    def mass(self) -> float:
        """In kg."""
        return sum(shape.mass for shape in self.shapes)


@dataclass(frozen=True)
class Scene:
    """The default is empty space, where the arm can strike only itself.

    Attributes:
        fixtures: Fixed in the base frame. The arm and what it holds collide with them.
        held: Fixed in the tool frame. The arm is told their weight, as its load.
        pusher: Drawn in the tool frame while a point that the arm holds is pushed. Not solid.
        grip: The gap between the fingers at the start, in metres.
        objects: What the hand can pick up. The arm is not told their weight.
    """

    fixtures: tuple[Shape, ...] = ()
    held: tuple[Shape, ...] = ()
    pusher: tuple[Shape, ...] = ()
    grip: float = 0.04
    objects: tuple[FreeObject, ...] = ()

    def __post_init__(self) -> None:
        taken = {shape.name for shape in (*self.fixtures, *self.held)}
        for free in self.objects:
            if free.name in taken:
                raise SdsrmError(f"Two things are called {free.name!r}. Give each its own name.")
            if not free.mass > 0.0:
                raise SdsrmError(
                    f"The object {free.name!r} weighs nothing. Give its shapes a mass."
                )
            taken.add(free.name)

    @classmethod
    def of(cls, obstacles: Iterable[Obstacle]) -> "Scene":
        """The scene whose fixtures are `obstacles`."""
        return cls(fixtures=tuple(map(_shape_of, obstacles)))

    def obstacles(self) -> list[Obstacle]:
        """The fixtures, for a plan. A capsule is given as the cylinder around it."""
        return [_obstacle_of(shape) for shape in self.fixtures]


def _shape_of(obstacle: Obstacle) -> Shape:
    x, y, z = (side / 2 for side in obstacle.size)
    if obstacle.shape == "box":
        return Shape(obstacle.name, "box", (x, y, z), obstacle.pose, _GREY)
    if obstacle.shape == "sphere":
        return Shape(obstacle.name, "sphere", (x, 0.0), obstacle.pose, _GREY)
    return Shape(obstacle.name, "cylinder", (x, z), obstacle.pose, _GREY)


def _obstacle_of(shape: Shape) -> Obstacle:
    name, size, position, turn = shape.name, shape.size, shape.pose.position, shape.pose.quaternion
    if shape.kind == "box":
        return Obstacle.box(name, 2 * np.array(size), position, turn)
    if shape.kind == "sphere":
        return Obstacle.sphere(name, size[0], position)
    length = 2 * (sum(size) if shape.kind == "capsule" else size[1])
    return Obstacle.cylinder(name, size[0], length, position, turn)


def box(name: str, size: ArrayLike, centre: ArrayLike, colour: Colour, mass: float = 0.0) -> Shape:
    """A box of full `size` (3,), whose edges lie along the axes."""
    halves = tuple((np.asarray(size) / 2).tolist())
    return Shape(name, "box", halves, Pose(centre, NO_TURN), colour, mass)


TABLE = box("table", (1.2, 1.3, 0.04), (0.35, 0.0, -0.02), _GREY)
