"""What stands around the simulated arm, what it holds, and what it can pick up."""

from dataclasses import dataclass, replace

from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from sdsrm_core.cell.obstacles import Colour, Obstacle
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import Pose, pose_values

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


def placed(solid: Obstacle, frame: Pose) -> Obstacle:
    """`solid`, with its pose taken as seen from `frame`."""
    return replace(solid, pose=offset(frame, solid.pose.position, solid.pose.quaternion))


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
    shapes: tuple[Obstacle, ...]
    pose: Pose
    supports: tuple[str, ...] = ("table",)

    @property
    def mass(self) -> float:
        """In kg."""
        return sum(shape.mass for shape in self.shapes)


@dataclass(frozen=True)
class Scene:
    """The default is empty space, where the arm can collide only with itself.

    Attributes:
        fixtures: Fixed in the base frame. The arm and what it holds collide with them.
        held: Fixed in the tool frame. Their weight is compensated, as the arm's payload.
        pusher: Drawn in the tool frame while a point that the arm holds is pushed. Not solid.
        grip: The gap between the fingers at the start, in metres.
        objects: What the hand can pick up. Their weight is not compensated.
    """

    fixtures: tuple[Obstacle, ...] = ()
    held: tuple[Obstacle, ...] = ()
    pusher: tuple[Obstacle, ...] = ()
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


def box(
    name: str, size: ArrayLike, centre: ArrayLike, colour: Colour, mass: float = 0.0
) -> Obstacle:
    """A box of full `size` (3,), whose edges lie along the axes."""
    return replace(Obstacle.box(name, size, centre), colour=colour, mass=mass)


def bottle_part(
    radius: float, length: float, z: float, mass: float, rounded: bool = False
) -> Obstacle:
    """A cylinder of green glass, whose centre is at `z` on the z axis."""
    cylinder = Obstacle.cylinder("bottle", radius, length, (0.0, 0.0, z))
    return replace(cylinder, colour=(0.1, 0.5, 0.28, 1.0), mass=mass, rounded=rounded)


TABLE = Obstacle.box("table", (1.2, 1.3, 0.04), (0.35, 0.0, -0.02))
