"""The time-independent field of the blend, and its Lyapunov function."""

import numpy as np
from scipy.interpolate import BSpline

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import extent, phases
from sdsrm_core.dynamics.system import OFFSET_DECAY

# Large, so that a motion skips ahead on a curve only where the curve nearly meets itself.
_DISTANCE_WEIGHT = 1e5
_SEGMENTS_PER_COEFFICIENT = 6  # of a spline, so that its polyline follows each bend
_MIN_SEGMENTS = 200  # so that the field of a simple curve is nearly smooth too


class CurveField:
    """Follows the curve d, at the phase s, that minimises (1 - s) + c |x - c_d(s)|^2 / extent^2.

    Along the field s rises and the distance shrinks, so that minimum falls until x is the goal.
    The curves are taken as fine polylines, on which the minimum is exact.
    """

    def __init__(self, curves: list[BSpline], durations: Array) -> None:
        count = max(_MIN_SEGMENTS, _SEGMENTS_PER_COEFFICIENT * max(len(c.c) for c in curves))
        phase = phases(count + 1)
        polylines = [curve(phase) for curve in curves]
        self._weight = _DISTANCE_WEIGHT / extent(polylines) ** 2
        self._corners = np.vstack(polylines)
        # Each polyline ends in a segment of no length: rest at the goal.
        self._segments = np.vstack([np.diff(line, axis=0, append=line[-1:]) for line in polylines])
        self._squared_lengths = np.maximum(np.sum(self._segments**2, axis=1), 1e-150)
        self._remaining = np.tile(1.0 - phase, len(curves))
        self._gains = np.tile(np.diff(phase, append=1.0), len(curves))
        self._durations = np.repeat(durations, count + 1)
        self._count = count

    def evaluate(self, coordinates: Array) -> tuple[float, Array]:
        """The Lyapunov function at `coordinates`, and their change per second."""
        offsets = coordinates - self._corners
        pull = np.einsum("ij,ij->i", offsets, self._segments) + self._gains / (2.0 * self._weight)
        along = np.clip(pull / self._squared_lengths, 0.0, 1.0)
        offsets -= along[:, None] * self._segments
        values = self._remaining - along * self._gains
        values += self._weight * np.einsum("ij,ij->i", offsets, offsets)
        best = int(np.argmin(values))
        # At a corner take the segment ahead. The one behind would push the motion off the curve.
        ahead = best + 1 if along[best] == 1.0 else best
        rate = self._count * self._segments[ahead] - OFFSET_DECAY * offsets[best]
        return float(values[best]), rate / self._durations[best]
