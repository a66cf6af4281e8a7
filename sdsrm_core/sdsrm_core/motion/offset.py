"""Bending a path so that it begins at another pose."""

from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.rotations import conjugate, multiply, turn_between

# At a full turn a skill's coordinates fold. The Panda's last joint has 332 degrees.
LARGEST_TURN = np.radians(345.0)


class Offset(NamedTuple):
    """What takes a path to a start: `shifts` (nodes, 3), and the rotation vector `turn` (3,)."""

    shifts: Array
    turn: Array

    @classmethod
    def to_start(cls, poses: Array, start: Array, departing: Array | None = None) -> "Offset":
        """From `poses` (nodes, 7) to a copy of them that begins at `start` (7,).

        With `departing`, the copy has the shape of those poses instead.
        """
        shape = (poses if departing is None else departing)[:, :3]
        shifts = start[:3] + (shape - shape[0]) - poses[:, :3]
        return cls(shifts, _turn_to_start(poses[:, 3:], start[3:]))

    def the_long_way(self) -> "Offset":
        """The same offset, with its turn, which must not be zero, the other way round."""
        return self._replace(turn=_other_way(self.turn))

    def added_to(self, poses: Array, shares: Array) -> Array:
        """p + f * shift and exp(f * turn / 2) * q, for each pose (p, q) and share f."""
        halves = 0.5 * np.linalg.norm(self.turn) * shares
        turns = [*np.outer(self.turn, 0.5 * shares * np.sinc(halves / np.pi)), np.cos(halves)]
        quaternions = np.column_stack(multiply(turns, list(poses[:, 3:].T)))
        return np.hstack([poses[:, :3] + shares[:, None] * self.shifts, quaternions])

    def steps(self, shares: Array) -> Array:
        """The metres and the radians (nodes, 2) of it that fade from one node to the next."""
        distances = np.linalg.norm(self.shifts, axis=1)
        angles = np.full(len(shares), np.linalg.norm(self.turn))
        return -np.gradient(shares)[:, None] * np.column_stack([distances, angles])


def _turn_to_start(quaternions: Array, start: Array) -> Array:
    """The rotation vector from the first of a path's `quaternions` to `start`.

    It is the short one, unless that and the path add up to a turn that no wrist can make.
    """
    first, last = quaternions[0].tolist(), quaternions[-1].tolist()
    short = np.array(turn_between(first, start.tolist()))
    angle = np.linalg.norm(short)
    if angle == 0.0:
        return short
    *axis, cosine = multiply(last, conjugate(first))
    half_angle = np.arccos(np.clip(cosine, -1.0, 1.0))
    taught = 2.0 * np.array(axis) / np.sinc(half_angle / np.pi)
    long = _other_way(short)
    with_short, with_long = np.linalg.norm([taught - short, taught - long], axis=1)
    return long if with_short > max(LARGEST_TURN, with_long) else short


def _other_way(turn: Array) -> Array:
    return turn * (1.0 - 2.0 * np.pi / np.linalg.norm(turn))
