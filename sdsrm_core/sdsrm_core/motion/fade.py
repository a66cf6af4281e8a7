"""Where along a path the offset to its start is given up, so that both ends keep their shape."""

from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import phases, smoothstep, travelled_share
from sdsrm_core.pose import POSE_SCALE

# The departure moves rigidly with the start, and the approach with the goal. In metres.
DEPARTURE, APPROACH = 0.05, 0.10
# On a short path they take at most these shares of its length: the departure, and both together.
_DEPARTURE_SHARE, ENDS_SHARE = 0.2, 0.6
# The fade's slope rises over this share of what lies between them, and falls over as much.
_RAMP_SHARE, _LEAST_RAMP_SHARE = 0.2, 0.01
_FEWEST_FADING_NODES = 8
# In metres. With this much added evenly, a tool that only turns is measured by time instead.
_LEAST_LENGTH = 1e-4


class Fade(NamedTuple):
    """The share f of the offset at each node: 1 up to `departure`, and 0 from `approach` on."""

    shares: Array
    departure: int
    approach: int


def fade_along(poses: Array, distance: float, departs: bool = True) -> Fade:
    """The fade for nominal `poses` (nodes, 7), run from a start `distance` metres from the goal.

    A run that joins its path midway has no departure: give `departs=False`.
    """
    positions, way = poses[:, :3], arc_lengths(poses)
    # A start nearer to the goal than the nominal one shortens the path by about the difference.
    shortening = max(float(np.linalg.norm(positions[-1] - positions[0])) - distance, 0.0)
    length = way[-1] - shortening
    departure_share = _DEPARTURE_SHARE if departs else 0.0
    departure = _rigid_nodes(positions, way, DEPARTURE, departure_share * length)
    approach = (len(way) - 1) - _rigid_nodes(
        positions[::-1], way[-1] - way[::-1], APPROACH, (ENDS_SHARE - departure_share) * length
    )
    if approach - departure < _FEWEST_FADING_NODES:
        departure = max((departure + approach - _FEWEST_FADING_NODES) // 2, 0)
        approach = min(departure + _FEWEST_FADING_NODES, len(way) - 1)
    # Ramps that shrink with the path keep a straight one from running backwards.
    kept = 1.0 - shortening / (way[approach] - way[departure])
    middle = _falling(poses[departure : approach + 1], max(_RAMP_SHARE * kept, _LEAST_RAMP_SHARE))
    shares = np.concatenate([np.ones(departure), middle, np.zeros(len(way) - 1 - approach)])
    return Fade(shares, departure, approach)


def even_fade(nodes: int) -> Fade:
    """The fade for a path that nobody taught, and so has no departure or approach to keep."""
    return Fade(1.0 - phases(nodes), 0, nodes - 1)


def arc_lengths(poses: Array) -> Array:
    """The metres that the tool has travelled at each of `poses` (nodes, 7), strictly rising."""
    steps = np.linalg.norm(np.diff(poses[:, :3], axis=0), axis=1)
    return np.concatenate([[0.0], np.cumsum(steps + _LEAST_LENGTH / len(steps))])


def _rigid_nodes(positions: Array, way: Array, reach: float, longest: float) -> int:
    """The first node that is `reach` from the first, or else `longest` along the `way`.

    Reach is taken in a straight line, so that wiggling in a slot does not use it up.
    """
    beyond = np.linalg.norm(positions - positions[0], axis=1) >= reach
    return int(np.argmax(beyond | (way >= longest)))


def _falling(poses: Array, ramp: float) -> Array:
    """f from 1 to 0, with df/du proportional to -smoothstep(min(u, 1 - u) / ramp).

    u is the share of the way along `poses`, not of the time, so f stays put through a pause.
    """
    way = travelled_share(poses * POSE_SCALE)
    halfway = 0.5 * (way[1:] + way[:-1])
    fallen = np.cumsum(smoothstep(np.minimum(halfway, 1.0 - halfway) / ramp) * np.diff(way))
    return np.concatenate([[1.0], 1.0 - fallen / fallen[-1]])
