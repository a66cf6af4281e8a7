"""How an offset is removed along a stretch of transit, so that the work keeps its shape."""

import math
from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import phases, smoothstep, travelled_share
from sdsrm_core.motion.geometry.nominal import NominalPath
from sdsrm_core.motion.geometry.placement import Placement
from sdsrm_core.motion.geometry.transit import (
    APPROACH,
    DEPARTURE,
    MARGIN_SHARE,
    Stretch,
    arc_lengths,
)
from sdsrm_core.pose import POSE_SCALE

_DEPARTURE_SHARE = 0.2  # of a short path's length: the most that its departure takes
ENDS_SHARE = 0.6  # likewise, for the departure and the approach together
_RAMP_SHARE = 0.2  # of the length between them, over which the weight's slope rises or falls
_MIN_RAMP_SHARE = 0.01  # above zero, since it divides
MIN_TRANSIT_NODES = 8  # A spline through fewer would ring.


class OffsetWeights(NamedTuple):
    """The offset's weight f at each node: 1 up to `departure`, and 0 from `approach` on.

    At the node `final`, the last centimetres of the approach begin.
    """

    values: Array
    departure: int
    approach: int
    final: int

    @classmethod
    def along(cls, nominal: NominalPath, stretch: Stretch, distance: float) -> "OffsetWeights":
        """In a `stretch` of `nominal`, for a run from a start `distance` metres from the goal."""
        poses, last = nominal.poses, len(nominal.poses) - 1
        positions, arc = poses[:, :3], arc_lengths(poses)
        # A start nearer to the goal than the nominal one shortens the path by about the difference.
        shortening = max(float(np.linalg.norm(positions[-1] - positions[0])) - distance, 0.0)
        length = arc[-1] - shortening
        # A run that joins its path midway has no departure, unless it joins in work.
        departure_share = 0.0 if nominal.skipped else _DEPARTURE_SHARE
        departure = _rigid_nodes(positions, arc, DEPARTURE, departure_share * length)
        final = last - _rigid_nodes(
            positions[::-1], arc[-1] - arc[::-1], APPROACH, (ENDS_SHARE - departure_share) * length
        )
        bounds = math.ceil(stretch.begin * last), math.floor(stretch.end * last)
        departure, approach = np.clip([departure, final], min(bounds), bounds[1]).tolist()
        # Where no transit is left, the tool crosses over on the spot. The time scaling waits.
        if approach - departure < MIN_TRANSIT_NODES:
            departure = max(approach - MIN_TRANSIT_NODES, 0)
            approach = min(departure + MIN_TRANSIT_NODES, last)
        # Ramps that shrink with the path keep a straight one from running backwards.
        kept = 1.0 - shortening / (arc[approach] - arc[departure])
        middle = _falling(poses[departure : approach + 1], max(_RAMP_SHARE * kept, _MIN_RAMP_SHARE))
        values = np.concatenate([np.ones(departure), middle, np.zeros(last - approach)])
        return cls(values, departure, approach, max(final, approach))

    @classmethod
    def linear(cls, nodes: int) -> "OffsetWeights":
        """For a path that nobody taught, and so has no departure or approach to keep."""
        return cls(1.0 - phases(nodes), 0, nodes - 1, nodes - 1)

    def nodes_to_align(self, parameter: float) -> float:
        """How many are left for getting onto the path, or 0 in its last centimetres.

        That is due at the approach. A goal that is too late for it has the margin of the transit.
        """
        margin = MARGIN_SHARE * (self.approach - self.departure)
        dues = self.approach, min(self.approach + margin, len(self.values) - 1), self.final
        return next((due - parameter for due in dues if due > parameter), 0.0)

    def tilt_shares(self, nominal: NominalPath) -> Array:
        """A goal's further tilt is made where the tool was taught to tilt, or else in transit."""
        return 1.0 - self.values if nominal.tilt_shares is None else nominal.tilt_shares


def led_to(nominal: NominalPath, placement: Placement) -> tuple[Array, Array]:
    """The poses (nodes, 7) of `nominal` at a new goal, and those that lead there from its start."""
    shown_start = placement.taught.position + nominal.poses[0, :3]
    distance = math.dist(shown_start, placement.goal.position)
    weights = OffsetWeights.along(nominal, nominal.transit.to_goal, distance)
    placed = placement.apply(nominal.poses, weights.tilt_shares(nominal))
    offset = placement.offset_to(placement.as_taught(), nominal.poses)
    return placed, offset.added_to(placed, weights.values)


def work_stretches(nominal: NominalPath) -> tuple[tuple[float, float], ...]:
    """Where the work of a whole path begins and ends, in metres along it."""
    arc, distance = arc_lengths(nominal.poses), float(np.linalg.norm(nominal.poses[0, :3]))
    edges = [0.0]
    for stretch in sorted(set(nominal.transit)):
        weights = OffsetWeights.along(nominal, stretch, distance)
        edges += [float(arc[weights.departure]), float(arc[weights.approach])]
    edges.append(float(arc[-1]))
    return tuple(zip(edges[::2], edges[1::2], strict=True))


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
