"""The signs of work on a taught path. Each rule gives a mask over its even samples."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import binary_opening

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import interpolate, phases, squared_lengths
from sdsrm_core.pose import LEVER, POSE_SCALE

Mask = NDArray[np.bool_]

_SPACING = 0.005  # m between samples: finer than any stroke that a person makes
_MAX_SAMPLES = 4000  # bounds the time and memory that a path of over 20 m takes
_CHORD = 0.03  # m. A direction is taken over this much path, so that tremor does not count.
_MIN_CORNER = math.radians(35.0)  # between two such chords. A curve of 5 cm radius has as much.
_MAX_SLANT = math.radians(15.0)  # from the vertical, for a lift or a descent
_START_RADIUS = 0.05  # m. A descent within this of the start, seen from above, begins the path.
_MIN_TRAVEL_SHARE = 0.55  # of a step. With less, the tool turns by over 4 degrees a centimetre.
_MIN_TURN = math.radians(20.0)  # on the spot. A hesitating wrist makes less.
_RETURN_DISTANCE = 0.04  # m: the widest gap between two laps of a wipe
_RETURN_SHARE = 0.25  # of the path in between. A mere corner leaves a wider gap.
_MIN_LAP = 0.08  # m. A wrist that hesitates also stays in one place, but for less.
_MAX_LAP = 1.0  # m. A longer way back to the same place is an errand, with transit in it.
_MIN_DROP = 0.03  # m that the tool comes down to a surface, or rises from it
_SURFACE_DEPTH = 0.015  # m. A stroke along a surface wavers by no more.


class Samples(NamedTuple):
    """A path's `positions` (count, 3), `spacing` metres apart. A rotation counts as its arc.

    So a pause has no samples, and a pour on the spot has many.

    Attributes:
        times: (count,): the fraction of the path's duration at each.
    """

    positions: Array
    times: Array
    spacing: float

    @classmethod
    def along(cls, poses: Array) -> "Samples":
        """From `poses` (nodes, 7) at even steps of time."""
        steps = np.sqrt(squared_lengths(np.diff(poses * POSE_SCALE, axis=0)))
        arc = np.concatenate([[0.0], np.cumsum(steps + 1e-12)])
        count = int(np.clip(arc[-1] / _SPACING, 2, _MAX_SAMPLES))
        columns = np.column_stack([poses[:, :3], phases(len(poses))])
        rows = interpolate(np.linspace(0.0, arc[-1], count), arc, columns)
        return cls(rows[:, :3], rows[:, 3], arc[-1] / (count - 1))

    def count_in(self, length: float) -> int:
        """How many steps cover `length` metres, but no more than there are samples."""
        return min(math.ceil(length / self.spacing), len(self.times))

    def chords(self) -> tuple[Array, Array]:
        """The displacements (count, 3) that lead to each sample, and those that lead on from it."""
        index, reach = np.arange(len(self.times)), self.count_in(_CHORD)
        before, after = self.positions[np.clip([index - reach, index + reach], 0, index[-1])]
        return self.positions - before, after - self.positions


def turning(samples: Samples) -> Mask:
    """The tool turns more than it travels, as when it pours or screws."""
    travel = np.linalg.norm(np.gradient(samples.positions, axis=0), axis=1)
    on_the_spot = travel < _MIN_TRAVEL_SHARE * samples.spacing
    return binary_opening(on_the_spot, np.ones(samples.count_in(0.5 * LEVER * _MIN_TURN)))


def returning(samples: Samples) -> Mask:
    """The tool is on its way back to where it has been, as when it stirs, wipes or saws."""
    positions, count = samples.positions, len(samples.times)
    lags = np.arange(samples.count_in(_MAX_LAP))
    padded = np.pad(positions, [(0, lags[-1]), (0, 0)], constant_values=np.inf)
    later = sliding_window_view(padded, len(lags), axis=0).swapaxes(1, 2)
    near = np.minimum(_RETURN_SHARE * samples.spacing * lags, _RETURN_DISTANCE)
    near[: samples.count_in(_MIN_LAP)] = 0.0
    returns = squared_lengths(later - positions[:, None]) < near**2
    lap_ends = np.arange(count) + (returns * lags).max(axis=1)
    # A descent and a lift on one line are no lap. They have a rule of their own.
    return (np.maximum.accumulate(lap_ends) > np.arange(count)) & ~_is_steep(samples)


def on_surface(samples: Samples) -> Mask:
    """The tool has come down, and goes no lower, as when it cuts or presses."""
    return _valleys(np.append(samples.positions[:, 2], np.inf))[:-1]


def on_first_surface(samples: Samples) -> Mask:
    """The same where the path begins low. That may also be a level transit, so it is less sure."""
    return _valleys(np.append(np.inf, samples.positions[:, 2]))[1:]


def cornering(samples: Samples) -> Mask:
    """The tool changes its direction sharply."""
    before, after = chords = samples.chords()
    lengths = np.linalg.norm(chords, axis=2)
    is_sharp = np.sum(before * after, axis=1) < math.cos(_MIN_CORNER) * lengths.prod(axis=0)
    # A tool that turns on the spot has no direction.
    return is_sharp & (lengths.min(axis=0) > _SPACING)


def vertical(samples: Samples) -> Mask:
    """The tool lifts or descends. A path that begins by descending is only getting to its work."""
    aside = np.linalg.norm((samples.positions - samples.positions[0])[:, :2], axis=1)
    sinks_from_start = (aside < _START_RADIUS) & (samples.chords()[1][:, 2] < 0.0)
    return _is_steep(samples) & ~np.logical_and.accumulate(sinks_from_start)


def _is_steep(samples: Samples) -> Mask:
    chords = np.add(*samples.chords())
    return np.abs(chords[:, 2]) > math.cos(_MAX_SLANT) * np.linalg.norm(chords, axis=1)


def _valleys(heights: Array) -> Mask:
    """Where `heights` are near a minimum from which they rise on both sides."""
    mask = np.zeros(len(heights), dtype=bool)
    for bottom in _bottoms(heights.tolist()):
        low = heights < heights[bottom] + _SURFACE_DEPTH
        runs = np.cumsum(~low)
        mask |= low & (runs == runs[bottom])
    return mask


def _bottoms(heights: list[float]) -> Iterator[int]:
    """The index of the lowest height between each fall and the next rise of `_MIN_DROP`."""
    top, bottom = heights[0], None
    for index, height in enumerate(heights):
        if bottom is None:
            top = max(top, height)
            bottom = index if height < top - _MIN_DROP else None
        elif height < heights[bottom]:
            bottom = index
        elif height > heights[bottom] + _MIN_DROP:
            yield bottom
            top, bottom = height, None
