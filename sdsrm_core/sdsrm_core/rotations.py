"""Vectors, quaternions (xyzw) and poses as plain floats, for the code that runs at 1 kHz.

At this size a call to NumPy costs ten times the arithmetic. A pose is seven numbers,
`x y z qx qy qz qw`. Rotation vectors and velocities are in the base frame.
"""

import math
from collections.abc import Sequence

Floats = Sequence[float]
Vector = tuple[float, float, float]
Quaternion = tuple[float, float, float, float]

ZERO: Vector = (0.0, 0.0, 0.0)


def added(vector: Floats, other: Floats, factor: float) -> Vector:
    """`vector + factor * other`, for three numbers each."""
    x, y, z = vector
    return x + factor * other[0], y + factor * other[1], z + factor * other[2]


def clipped(vector: Floats, length: float) -> Vector:
    """`vector` (3,), shortened to `length` if it is longer."""
    x, y, z = vector
    actual = math.hypot(x, y, z)
    return (x, y, z) if actual <= length else added(ZERO, vector, length / actual)


def product(matrix: Floats, vector: Floats) -> Vector:
    """A 3x3 matrix, given row by row, times a vector (3,)."""
    a, b, c, d, e, f, g, h, i = matrix
    x, y, z = vector
    return a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z


def multiply(first: Floats, second: Floats) -> Quaternion:
    """The Hamilton product: the rotation `second`, then `first`."""
    ax, ay, az, aw = first
    bx, by, bz, bw = second
    return (
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by + ay * bw + az * bx - ax * bz,
        aw * bz + az * bw + ax * by - ay * bx,
        aw * bw - ax * bx - ay * by - az * bz,
    )


def conjugate(quaternion: Floats) -> Quaternion:
    x, y, z, w = quaternion
    return -x, -y, -z, w


def same_sign(quaternion: tuple[float, ...], model: Floats) -> tuple[float, ...]:
    """`quaternion` or its negative, which is the same rotation: the one nearer to `model`."""
    x, y, z, w = quaternion
    alike = x * model[0] + y * model[1] + z * model[2] + w * model[3] >= 0.0
    return quaternion if alike else (-x, -y, -z, -w)


def turn_between(start: Floats, end: Floats) -> Vector:
    """The shortest rotation vector from `start` to `end`, quaternions of any length.

    With (v, w) = end * conjugate(start), it is sign(w) * 2 atan2(|v|, |w|) * v / |v|.
    """
    sx, sy, sz, sw = start
    x, y, z, w = multiply(end, (-sx, -sy, -sz, sw))
    sine = math.hypot(x, y, z)
    if sine == 0.0:
        return ZERO
    scale = math.copysign(2.0 * math.atan2(sine, abs(w)) / sine, w)
    return scale * x, scale * y, scale * z


def turned(quaternion: Floats, angular_velocity: Floats, dt: float) -> Quaternion:
    """The unit quaternion exp(angular_velocity * dt / 2) * quaternion."""
    x, y, z = angular_velocity
    speed = math.hypot(x, y, z)
    half_angle = 0.5 * speed * dt
    scale = math.sin(half_angle) / speed if speed else 0.0
    x, y, z, w = multiply((scale * x, scale * y, scale * z, math.cos(half_angle)), quaternion)
    length = math.hypot(x, y, z, w)
    return x / length, y / length, z / length, w / length


def pose_gap(target: Floats, pose: Floats) -> tuple[Vector, Vector]:
    """The shift and the shortest rotation vector from `pose` to `target`."""
    shift = target[0] - pose[0], target[1] - pose[1], target[2] - pose[2]
    return shift, turn_between(pose[3:], target[3:])


def moved(pose: Floats, linear: Floats, angular: Floats, duration: float) -> tuple[float, ...]:
    """Where `pose` is after `duration` at a constant linear and angular velocity."""
    return added(pose[:3], linear, duration) + turned(pose[3:], angular, duration)
