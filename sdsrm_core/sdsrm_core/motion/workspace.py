"""Where a motion may start and end."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.errors import SdsrmError, require_positive
from sdsrm_core.motion.refusal import Refusal
from sdsrm_core.pose import Pose, pose_values, refuse_pose

_GROWTH_MARGIN = 0.05  # m beyond the demonstrations, since a new start or goal is never exact
PATH_TOLERANCE = 1e-3  # m. A path that ends on a table may graze it by its spline's accuracy.


@dataclass(frozen=True)
class Workspace:
    """A ball of reach, cut by a box. All in metres, in the base frame.

    Attributes:
        centre: The ball's centre; by default the Panda's shoulder.
        radius: The ball's radius; by default the Panda's reach with its hand.
        lower: The least x, y and z, such as a table's height; minus infinity for no bound.
        upper: The greatest x, y and z.
    """

    centre: Sequence[float] = (0.0, 0.0, 0.333)
    radius: float = 1.0
    lower: Sequence[float] = (-math.inf,) * 3
    upper: Sequence[float] = (math.inf,) * 3

    def __post_init__(self) -> None:
        require_positive("The workspace's radius", self.radius)
        centre = finite_array("The workspace's centre", self.centre, (3,))
        try:
            lower, upper = np.array([self.lower, self.upper], dtype=float).reshape(2, 3)
            ordered = bool((lower < upper).all())
        except (TypeError, ValueError):
            ordered = False
        if not ordered:
            raise SdsrmError(
                f"The workspace runs from {self.lower} to {self.upper}. Give three numbers for "
                "each corner, with every lower one below its upper one."
            )
        for name, values in (("centre", centre), ("lower", lower), ("upper", upper)):
            object.__setattr__(self, name, tuple(values.tolist()))

    def check(self, pose: Pose, name: str = "pose") -> None:
        """Raise a `Refusal` if `pose` is outside. The message calls it `name`."""
        if not isinstance(pose, Pose):
            refuse_pose(name, pose)
        position = pose_values(pose)[:3]
        reach = math.dist(position, self.centre)
        if reach > self.radius:
            raise Refusal(
                f"The {name} {_format(position)} is out of reach: it is {reach:.3g} m from the "
                f"workspace's centre, and the limit is {self.radius:.3g} m. Give a nearer one, "
                "in metres, in the base frame.",
                pose,
            )
        self._check_box(position, 0.0, f"The {name} {_format(position)} is outside", pose)

    def _check_box(
        self, position: Sequence[float], tolerance: float, subject: str, pose: Pose
    ) -> None:
        for axis, value, lower, upper in zip("xyz", position, self.lower, self.upper, strict=True):
            if not lower - tolerance <= value <= upper + tolerance:
                raise Refusal(
                    f"{subject} the workspace: {axis} = {value:.3f} m is not between {lower:g} "
                    f"and {upper:g} m. Choose another start or goal, or widen the workspace.",
                    pose,
                )


def is_bounded(workspace: Workspace) -> bool:
    """Whether any side of the box is finite."""
    return any(map(math.isfinite, (*workspace.lower, *workspace.upper)))


def check_path(workspace: Workspace, poses: Array) -> None:
    """Raise a `Refusal` if `poses` (count, 7) cross a side of the box. It names the furthest."""
    positions = poses[:, :3]
    excess = np.maximum(workspace.lower - positions, positions - workspace.upper).max(axis=1)
    if excess.max() > PATH_TOLERANCE:
        first = poses[np.argmax(excess > PATH_TOLERANCE)]
        pose = Pose(first[:3], first[3:] / np.linalg.norm(first[3:]))
        furthest = positions[excess.argmax()].tolist()
        workspace._check_box(furthest, PATH_TOLERANCE, "The path would leave", pose)


def workspace_around(paths: Iterable[Array]) -> Workspace:
    """The default workspace, grown to hold every one of `paths` (count, 3)."""
    default = Workspace()
    reach = max(np.linalg.norm(path - np.array(default.centre), axis=1).max() for path in paths)
    return Workspace(radius=max(default.radius, float(reach) + _GROWTH_MARGIN))


def _format(position: Sequence[float]) -> str:
    return "({:.3g}, {:.3g}, {:.3g})".format(*position)
