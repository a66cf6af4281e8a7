"""Quaternions (xyzw) as plain floats. NumPy's overhead is ten times this arithmetic at 1 kHz."""

import math
from collections.abc import Sequence

Vector = tuple[float, float, float]
Quaternion = tuple[float, float, float, float]


def multiply(first: Sequence[float], second: Sequence[float]) -> Quaternion:
    """The Hamilton product: the rotation `second`, then `first`."""
    ax, ay, az, aw = first
    bx, by, bz, bw = second
    return (
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by + ay * bw + az * bx - ax * bz,
        aw * bz + az * bw + ax * by - ay * bx,
        aw * bw - ax * bx - ay * by - az * bz,
    )


def conjugate(quaternion: Sequence[float]) -> Quaternion:
    x, y, z, w = quaternion
    return -x, -y, -z, w


def turn_between(start: Sequence[float], end: Sequence[float]) -> Vector:
    """The shortest rotation vector from `start` to `end`, in the base frame, at any length."""
    sx, sy, sz, sw = start
    x, y, z, w = multiply(end, (-sx, -sy, -sz, sw))
    sine = math.hypot(x, y, z)
    if sine == 0.0:
        return 0.0, 0.0, 0.0
    scale = math.copysign(2.0 * math.atan2(sine, abs(w)) / sine, w)
    return scale * x, scale * y, scale * z


def turned(quaternion: Sequence[float], angular_velocity: Vector, dt: float) -> Quaternion:
    """The unit quaternion after `dt` at `angular_velocity`, which is in the base frame."""
    x, y, z = angular_velocity
    speed = math.hypot(x, y, z)
    half_angle = 0.5 * speed * dt
    scale = math.sin(half_angle) / speed if speed else 0.0
    x, y, z, w = multiply((scale * x, scale * y, scale * z, math.cos(half_angle)), quaternion)
    length = math.hypot(x, y, z, w)
    return x / length, y / length, z / length, w / length
