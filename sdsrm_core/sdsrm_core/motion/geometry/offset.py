"""Displacing a path so that it begins at another pose."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array
from sdsrm_core.rotations import conjugate, multiply, turn_between

# At a full turn a skill's coordinates are singular. The Panda's last joint has 332 degrees.
MAX_ROTATION = np.radians(345.0)
# m/s and rad/s at speed 1. Nobody taught the way from a new start, so it is gentle.
OFFSET_SPEEDS = np.array([0.25, 0.8])


class Offset(NamedTuple):
    """What takes a path to a start: `translations` (nodes, 3) and a `rotation` vector (3,)."""

    translations: Array
    rotation: Array

    @classmethod
    def to_start(cls, poses: Array, start: Array, departing: Array | None = None) -> "Offset":
        """From `poses` (nodes, 7) to a copy of them that begins at `start` (7,).

        With `departing`, the copy has the shape of those poses instead.
        """
        shape = (poses if departing is None else departing)[:, :3]
        translations = start[:3] + (shape - shape[0]) - poses[:, :3]
        return cls(translations, _rotation_to_start(poses[:, 3:], start[3:]))

    def the_long_way(self) -> "Offset":
        """The same offset, with its rotation, which must not be zero, the other way round."""
        return self._replace(rotation=_other_way(self.rotation))

    def added_to(self, poses: Array, weights: Array) -> Array:
        """p + f * translation and exp(f * rotation / 2) * q, for each pose (p, q) and weight f."""
        quaternions = rotated(poses[:, 3:], self.rotation, weights)
        return np.hstack([poses[:, :3] + weights[:, None] * self.translations, quaternions])

    def steps(self, weights: Array) -> Array:
        """The metres and radians (nodes, 2) of it that are removed from node to node."""
        distances = np.linalg.norm(self.translations, axis=1)
        angles = np.full(len(weights), np.linalg.norm(self.rotation))
        return -np.gradient(weights)[:, None] * np.column_stack([distances, angles])


def rotated(quaternions: Array, rotation: Array, shares: Array) -> Array:
    """`quaternions` (count, 4), each turned by its share of the `rotation` vector (3,)."""
    halves = 0.5 * np.linalg.norm(rotation) * shares
    turns = [*np.outer(rotation, 0.5 * shares * np.sinc(halves / np.pi)), np.cos(halves)]
    return np.column_stack(multiply(turns, list(quaternions.T)))


def rotated_matrices(matrices: Array, rotation: Array, shares: Array) -> Array:
    """R K Rᵀ for the pairs of `matrices` K (..., 2, 3, 3), with R as in `rotated`."""
    if not rotation.any():
        return matrices
    turns = Rotation.from_rotvec(np.multiply.outer(shares, rotation)).as_matrix()[..., None, :, :]
    return turns @ matrices @ turns.swapaxes(-1, -2)


def _rotation_to_start(quaternions: Array, start: Array) -> Array:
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
    return long if with_short > max(MAX_ROTATION, with_long) else short


def _other_way(rotation: Array) -> Array:
    return rotation * (1.0 - 2.0 * np.pi / np.linalg.norm(rotation))
