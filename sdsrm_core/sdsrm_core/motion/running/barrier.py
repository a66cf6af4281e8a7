"""Keeps a setpoint in the workspace when a drag or a new goal has taken it off its path."""

import math

from sdsrm_core.motion.planning.time_scaling import CURVATURE_SHARE
from sdsrm_core.motion.workspace import PATH_TOLERANCE, Workspace
from sdsrm_core.rotations import Floats, Vector


class Barrier:
    """The workspace, raised to `floor` metres if that is higher, as bounds on a velocity."""

    def __init__(
        self, workspace: Workspace, acceleration_limit: float, floor: float = -math.inf
    ) -> None:
        self._centre, self._radius = workspace.centre, workspace.radius
        # A path's own bends use no more, so they pass unchanged.
        self._braking = CURVATURE_SHARE * acceleration_limit
        lower = *workspace.lower[:2], max(workspace.lower[2], floor)
        self._sides = [
            (axis, outward, side + outward * PATH_TOLERANCE)
            for outward, corner in ((-1.0, lower), (1.0, workspace.upper))
            for axis, side in enumerate(corner)
            if math.isfinite(side)
        ]

    def slowed(self, position: Floats, velocity: Vector, dt: float) -> Vector:
        """`velocity`, but no faster towards a side of the box than can be braked before it.

        One more step at v, and then braking at a, must fit in the room: v dt + v^2 / 2a <= room.
        """
        if not self._sides:
            return velocity
        kept, change = list(velocity), self._braking * dt
        for axis, outward, side in self._sides:
            room = max(outward * (side - position[axis]), 0.0)
            fastest = math.sqrt(2.0 * self._braking * room + change**2) - change
            kept[axis] = outward * min(outward * kept[axis], fastest)
        return kept[0], kept[1], kept[2]

    def reach_left(self, position: Floats, direction: Vector) -> float:
        """How far it is from `position` to the ball's surface, along `direction`."""
        offset = [value - centre for value, centre in zip(position[:3], self._centre, strict=True)]
        along = sum(a * b for a, b in zip(offset, direction, strict=True)) / math.hypot(*direction)
        inside = max(self._radius**2 - math.hypot(*offset) ** 2, 0.0)
        return math.sqrt(along**2 + inside) - along
