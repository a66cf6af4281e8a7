"""Where along a path the offset to its start is removed, so that both ends keep their shape."""

from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import phases, smoothstep, travelled_share
from sdsrm_core.pose import POSE_SCALE

DEPARTURE = 0.05  # m that move rigidly with the start, as when the tool lifts out of a slot
APPROACH = 0.10  # m that move rigidly with the goal, as when it goes into one
_DEPARTURE_SHARE = 0.2  # of a short path's length: the most that its departure takes
ENDS_SHARE = 0.6  # likewise, for the departure and the approach together
_RAMP_SHARE = 0.2  # of the length between them, over which the weight's slope rises or falls
_MIN_RAMP_SHARE = 0.01  # above zero, since it divides
_MIN_MIDDLE_NODES = 8  # A spline through fewer would ring.
_MIN_LENGTH = 1e-4  # m, added evenly, so that a tool that only turns is measured by time instead


class OffsetWeights(NamedTuple):
    """The offset's weight f at each node: 1 up to `departure`, and 0 from `approach` on."""

    values: Array
    departure: int
    approach: int

    @classmethod
    def along(cls, poses: Array, distance: float, departs: bool = True) -> "OffsetWeights":
        """For nominal `poses` (nodes, 7), run from a start `distance` metres from the goal.

        A run that joins its path midway has no departure: give `departs=False`.
        """
        positions, arc, last = poses[:, :3], arc_lengths(poses), len(poses) - 1
        # A start nearer to the goal than the nominal one shortens the path by about the difference.
        shortening = max(float(np.linalg.norm(positions[-1] - positions[0])) - distance, 0.0)
        length = arc[-1] - shortening
        departure_share = _DEPARTURE_SHARE if departs else 0.0
        departure = _rigid_nodes(positions, arc, DEPARTURE, departure_share * length)
        approach = last - _rigid_nodes(
            positions[::-1], arc[-1] - arc[::-1], APPROACH, (ENDS_SHARE - departure_share) * length
        )
        if approach - departure < _MIN_MIDDLE_NODES:
            departure = max((departure + approach - _MIN_MIDDLE_NODES) // 2, 0)
            approach = min(departure + _MIN_MIDDLE_NODES, last)
        # Ramps that shrink with the path keep a straight one from running backwards.
        kept = 1.0 - shortening / (arc[approach] - arc[departure])
        middle = _falling(poses[departure : approach + 1], max(_RAMP_SHARE * kept, _MIN_RAMP_SHARE))
        values = np.concatenate([np.ones(departure), middle, np.zeros(last - approach)])
        return cls(values, departure, approach)

    @classmethod
    def linear(cls, nodes: int) -> "OffsetWeights":
        """For a path that nobody taught, and so has no departure or approach to keep."""
        return cls(1.0 - phases(nodes), 0, nodes - 1)


def arc_lengths(poses: Array) -> Array:
    """The metres that the tool has travelled at each of `poses` (nodes, 7), strictly rising."""
    steps = np.linalg.norm(np.diff(poses[:, :3], axis=0), axis=1)
    return np.concatenate([[0.0], np.cumsum(steps + _MIN_LENGTH / len(steps))])


def _rigid_nodes(positions: Array, arc: Array, distance: float, max_arc: float) -> int:
    """The first node that is `distance` from the first, or else `max_arc` along the path.

    The distance is taken in a straight line, so that wiggling in a slot does not use it up.
    """
    beyond = np.linalg.norm(positions - positions[0], axis=1) >= distance
    return int(np.argmax(beyond | (arc >= max_arc)))


def _falling(poses: Array, ramp: float) -> Array:
    """f from 1 to 0, with df/du proportional to -smoothstep(min(u, 1 - u) / ramp).

    u is the share of the length along `poses`, not of the time, so f is constant in a pause.
    """
    u = travelled_share(poses * POSE_SCALE)
    middles = 0.5 * (u[1:] + u[:-1])
    fallen = np.cumsum(smoothstep(np.minimum(middles, 1.0 - middles) / ramp) * np.diff(u))
    return np.concatenate([[1.0], 1.0 - fallen / fallen[-1]])
