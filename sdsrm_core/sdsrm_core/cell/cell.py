"""`Cell`: all that the planner knows of the robot's surroundings."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.errors import SdsrmError
from sdsrm_core.robot import Robot


@dataclass(frozen=True, init=False)
class Cell:
    """A `robot`, and the `obstacles` that it must keep clear of. It is immutable."""

    robot: Robot
    obstacles: tuple[Obstacle, ...]

    def __init__(self, robot: Robot, obstacles: Iterable[Obstacle] = ()) -> None:
        if not isinstance(robot, Robot):
            raise SdsrmError(
                f"The robot is {robot!r}. Give Robot.named(...) or Robot.from_urdf(...)."
            )
        solids = tuple(obstacles) if isinstance(obstacles, Iterable) else (obstacles,)
        if not all(isinstance(solid, Obstacle) for solid in solids):
            raise SdsrmError("The obstacles are not Obstacles. Read a file with load_obstacles.")
        vars(self).update(robot=robot, obstacles=solids)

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
            elif obstacle.shape != "box":
                local, halves = np.array([_lengths(local[:2]), local[2]]), halves[1:]
            beyond = local - halves
            row[:] = _lengths(np.maximum(beyond, 0.0)) + np.minimum(beyond.max(axis=0), 0.0)
        return distances.T.reshape(*points.shape[:-1], len(self.obstacles))

    @cached_property
    def _rotations(self) -> list[Array]:
        return [Rotation.from_quat(each.pose.quaternion).as_matrix() for each in self.obstacles]


def cell_from(cell: Cell | None, robot: Robot | None, obstacles: Iterable[Obstacle]) -> Cell | None:
    """The cell that the keywords of a request describe, or None if it has no robot."""
    if cell is None:
        if robot is None and obstacles:
            raise SdsrmError("Obstacles need an arm. Give cell=Cell(robot, obstacles).")
        return None if robot is None else Cell(robot, obstacles)
    if not isinstance(cell, Cell):
        raise SdsrmError(f"The cell is a {type(cell).__name__}. Give Cell(robot, obstacles).")
    if robot is not None or obstacles:
        raise SdsrmError("The cell has its own robot and obstacles. Give only cell=.")
    return cell


def _lengths(columns: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->j", columns, columns))
