"""The time-independent field around learned curves, and its Lyapunov function."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics import joining
from sdsrm_core.dynamics.curves import extent, phases, squared_lengths

# An offset from the learned motion shrinks by exp(-OFFSET_DECAY) in one duration.
OFFSET_DECAY = 4.0

# Large, so that a motion skips ahead on a curve only where the curve nearly meets itself.
_DISTANCE_WEIGHT = 1e5
_SEGMENTS_PER_COEFFICIENT = 6  # of a spline, so that its polyline follows each bend
_MIN_SEGMENTS = 200  # so that the field of a simple curve is nearly smooth too
# Per duration: the speed is at most this times the way left. So the field is continuous at the
# goal, and Euler steps of up to a 50th of the duration settle there.
_ARRIVAL_GAIN = 50.0
_JOIN_RANGE = 0.02  # of the curves' extent: the unit of a gap


class CurvePlace(NamedTuple):
    """Where a start joins: which of its equivalent coordinates, on which curve, at what phase."""

    choice: int
    curve: int
    phase: float


class CurveField:
    """Follows the curve d, at the phase s, that minimises (1 - s) + c |x - c_d(s)|^2 / extent^2.

    Along the field s rises and the distance shrinks, so that minimum falls until x is the goal.
    The curves are taken as fine polylines, on which the minimum is exact.
    """

    def __init__(self, curves: list[BSpline], durations: Array) -> None:
        count = max(_MIN_SEGMENTS, _SEGMENTS_PER_COEFFICIENT * max(len(c.c) for c in curves))
        phase = phases(count + 1)
        self._curves, self._durations, self._count = curves, durations, count
        self._polylines = np.array([curve(phase) for curve in curves])
        self._extent = extent(list(self._polylines))
        self._corners = np.vstack(list(self._polylines))
        # Each polyline ends in a segment of no length: rest at the goal.
        segments = np.diff(self._polylines, axis=1, append=self._polylines[:, -1:])
        lengths = np.maximum(np.linalg.norm(segments, axis=2), 1e-75)
        self._segments, self._lengths = np.vstack(list(segments)), lengths.ravel()
        self._ways_left = np.cumsum(lengths[:, ::-1], axis=1)[:, ::-1].ravel()
        self._remaining = np.tile(1.0 - phase, len(curves))
        self._gains = np.tile(np.diff(phase, append=1.0), len(curves))

    def evaluate(self, coordinates: Array) -> tuple[float, Array]:
        """The Lyapunov function at `coordinates`, and their change per second."""
        weight = _DISTANCE_WEIGHT / self._extent**2
        offsets = coordinates - self._corners
        pull = np.einsum("ij,ij->i", offsets, self._segments) + self._gains / (2.0 * weight)
        along = np.clip(pull / self._lengths**2, 0.0, 1.0)
        offsets -= along[:, None] * self._segments
        values = self._remaining - along * self._gains + weight * squared_lengths(offsets)
        best = int(np.argmin(values))
        # At a corner take the segment ahead. The one behind would push the motion off the curve.
        ahead = best + 1 if along[best] == 1.0 and self._gains[best] else best
        way_left = self._ways_left[best] - along[best] * self._lengths[best]
        pace = min(self._count, _ARRIVAL_GAIN * way_left / self._lengths[ahead])
        rate = pace * self._segments[ahead] - OFFSET_DECAY * offsets[best]
        return float(values[best]), rate / self._durations[best // (self._count + 1)]

    def rate(self, candidates: Array) -> tuple[int, Array]:
        """Which of a point's equivalent coordinates to use, and their change per second."""
        values, rates = zip(*map(self.evaluate, candidates), strict=True)
        choice = int(np.argmin(values))
        return choice, rates[choice]

    def join(self, candidates: Array, to_starts: float) -> CurvePlace | None:
        """Where a point with the coordinates `candidates` joins; None if it is a new start."""
        unit = _JOIN_RANGE * self._extent
        to_goal = np.linalg.norm(candidates, axis=1)
        if joining.has_ended(float(to_goal.min()) / unit, to_starts / unit):
            return CurvePlace(int(np.argmin(to_goal)), 0, 1.0)
        squares = squared_lengths(self._polylines - candidates[:, None, None]).min(axis=2)
        choice, curve = map(int, np.unravel_index(np.argmin(squares), squares.shape))
        offsets, fractions = joining.nearest_on_segments(
            self._polylines[curve] - candidates[choice]
        )
        gaps = np.linalg.norm(offsets, axis=1) / unit
        # The field draws every point to a curve, so here the range counts from the nearest place.
        segment = joining.earliest_minimum(gaps - gaps.min())
        if not joining.is_clearly_nearer(gaps[segment], to_starts / unit):
            return None
        return CurvePlace(choice, curve, (segment + float(fractions[segment])) / self._count)

    def rest_of_curve(self, join: CurvePlace, start: Array, times: Array) -> Array:
        """x(t) = c(s + t / T) + exp(-k t / T) (start - c(s)), at `times` that begin at zero."""
        elapsed = times / self._durations[join.curve]
        path = self._curves[join.curve](np.minimum(join.phase + elapsed, 1.0))
        return path + np.outer(np.exp(-OFFSET_DECAY * elapsed), start - path[0])
