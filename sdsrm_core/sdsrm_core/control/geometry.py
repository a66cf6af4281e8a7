"""Vectors and rotations as plain floats: at this size, NumPy's calls cost more than the sums."""

import math
from collections.abc import Sequence

Floats = Sequence[float]

ZERO = (0.0, 0.0, 0.0)


def added(vector: Floats, other: Floats, factor: float) -> Floats:
    """`vector + factor * other`, for three numbers each."""
    x, y, z = vector
    return x + factor * other[0], y + factor * other[1], z + factor * other[2]


def clipped(vector: Floats, length: float) -> Floats:
    """`vector` (3,), shortened to `length` if it is longer."""
    actual = math.hypot(*vector)
    return vector if actual <= length else added(ZERO, vector, length / actual)


def product(matrix: Floats, vector: Floats) -> Floats:
    """A 3x3 matrix, given row by row, times a vector (3,)."""
    a, b, c, d, e, f, g, h, i = matrix
    x, y, z = vector
    return a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z


def pose_gap(target: Floats, pose: Floats) -> tuple[Floats, Floats]:
    """The shift and the shortest rotation vector from `pose` to `target`, in the base frame.

    Poses are seven numbers, x y z qx qy qz qw.
    """
    tx, ty, tz, ax, ay, az, aw = target
    px, py, pz, bx, by, bz, bw = pose
    x = bw * ax - aw * bx - ay * bz + az * by
    y = bw * ay - aw * by - az * bx + ax * bz
    z = bw * az - aw * bz - ax * by + ay * bx
    w = aw * bw + ax * bx + ay * by + az * bz
    sine = math.hypot(x, y, z)
    scale = 2.0 * math.atan2(sine, abs(w)) / sine if sine > 0.0 else 0.0
    if w < 0.0:
        scale = -scale
    return (tx - px, ty - py, tz - pz), (scale * x, scale * y, scale * z)


def moved(pose: Floats, linear: Floats, angular: Floats, duration: float) -> Floats:
    """Where `pose` is after `duration` at a constant velocity, given in the base frame."""
    px, py, pz, bx, by, bz, bw = pose
    speed = math.hypot(*angular)
    half_angle = 0.5 * speed * duration
    scale = math.sin(half_angle) / speed if speed > 0.0 else 0.0
    ax, ay, az = scale * angular[0], scale * angular[1], scale * angular[2]
    aw = math.cos(half_angle)
    x = aw * bx + bw * ax + ay * bz - az * by
    y = aw * by + bw * ay + az * bx - ax * bz
    z = aw * bz + bw * az + ax * by - ay * bx
    w = aw * bw - ax * bx - ay * by - az * bz
    norm = math.hypot(x, y, z, w)
    return *added((px, py, pz), linear, duration), x / norm, y / norm, z / norm, w / norm
