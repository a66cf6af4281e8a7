"""A command, and the checks that it must pass before the controller accepts it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from sdsrm_core.arrays import Array
from sdsrm_core.control.arm import JOINT_COUNT, JointLimits
from sdsrm_core.control.parameters import ControlParameters
from sdsrm_core.pose import QUATERNION_LENGTH_TOLERANCE
from sdsrm_core.rotations import Floats, pose_gap

# Relative. It lets through a matrix that rounding has made asymmetric, or slightly too stiff.
STIFFNESS_TOLERANCE = 1e-6

NO_WRENCH = (0.0,) * 6

# The C++ controller gives the same reasons, word for word.
WRONG_FRAME = "the frame is not the arm's base frame"
WRONG_SHAPE = "it is not made of 3, 4, 6, 9 and 9 numbers"
NOT_FINITE = "a number is not finite"
NOT_A_ROTATION = "the quaternion is not of unit length"
NOT_SPD = "a stiffness is not symmetric positive definite"
TOO_STIFF = "a stiffness is above max_linear_stiffness or max_angular_stiffness"
TOO_FAST = "the twist is above max_linear_speed or max_angular_speed"
TOO_FAR = "the pose is further from the tool than max_command_distance or max_command_angle"
TOO_OLD = "it is older than command_timeout"
NOT_A_POSTURE = "the planned joints are not seven finite numbers within the joints' limits"
POSTURE_TOO_FAR = "a planned joint is further from the arm's than max_command_angle"
NOT_A_WRENCH = "the wrench is not six finite numbers"
TOO_STRONG = "the wrench is above max_command_force or max_command_torque"
TOO_SOFT = "the spring is too soft to hold the tool against the wrench"
GUIDING = "the arm is in guiding mode"
LEFT_BEHIND = "the arm was guided away from these commands; start again from its pose"


class Command(NamedTuple):
    """A pose (7,), a twist (6,), two stiffness matrices (9,), an age, joints and a wrench (6,)."""

    pose: Floats
    twist: Floats
    linear_stiffness: Floats
    angular_stiffness: Floats
    age: float
    joints: Array | None
    wrench: Floats


def read_command(
    *parts: ArrayLike, joints: ArrayLike | None, wrench: ArrayLike | None
) -> Command | None:
    """Flatten a position, a quaternion, a twist, two matrices and an age. None if they are not."""
    try:
        numbers = [np.asarray(part, dtype=np.float64).ravel().tolist() for part in parts]
    except (TypeError, ValueError, OverflowError):
        return None
    if [len(part) for part in numbers] != [3, 4, 6, 9, 9, 1]:
        return None
    position, quaternion, twist, linear, angular, (age,) = numbers
    plan = None if joints is None else _read_vector(joints, JOINT_COUNT)
    load = NO_WRENCH if wrench is None else tuple(_read_vector(wrench, 6).tolist())
    return Command(position + quaternion, twist, linear, angular, age, plan, load)


def find_fault(command: Command, tool: Floats, parameters: ControlParameters) -> str:
    """Why `command` must be dropped while the tool is at the pose `tool`, or "" if it is valid."""
    pose, twist, linear, angular, age, _, wrench = command
    if not all(map(math.isfinite, (*pose, *twist, *linear, *angular, age))):
        return NOT_FINITE
    if abs(math.hypot(*pose[3:]) - 1.0) > QUATERNION_LENGTH_TOLERANCE:
        return NOT_A_ROTATION
    if not (_is_spd(linear) and _is_spd(angular)):
        return NOT_SPD
    if not (
        _is_softer(linear, parameters.max_linear_stiffness)
        and _is_softer(angular, parameters.max_angular_stiffness)
    ):
        return TOO_STIFF
    if (
        math.hypot(*twist[:3]) > parameters.max_linear_speed
        or math.hypot(*twist[3:]) > parameters.max_angular_speed
    ):
        return TOO_FAST
    if not is_within(pose, tool, parameters.max_command_distance, parameters.max_command_angle):
        return TOO_FAR
    if age > parameters.command_timeout:
        return TOO_OLD
    return _find_wrench_fault(command, parameters) if any(wrench) else ""


def find_posture_fault(
    joints: Array, measured: Array, limits: JointLimits, parameters: ControlParameters
) -> str:
    """Why planned `joints` must be dropped while the arm's are at `measured`, or ""."""
    if not all(room >= 0.0 for room in limits.room(joints).tolist()):
        return NOT_A_POSTURE
    if max(map(abs, (joints - measured).tolist())) > parameters.max_command_angle:
        return POSTURE_TOO_FAR
    return ""


def is_within(pose: Floats, other: Floats, distance: float, angle: float) -> bool:
    """Whether two poses (7,) differ by at most `distance` in m and `angle` in rad."""
    translation, rotation = pose_gap(pose, other)
    return math.hypot(*translation) <= distance and math.hypot(*rotation) <= angle


def _read_vector(values: ArrayLike, count: int) -> Array:
    """A copy of `values` (count,). They are NaN if they are not that many numbers."""
    try:
        return np.array(values, dtype=np.float64).reshape(count)
    except (TypeError, ValueError, OverflowError):
        return np.full(count, math.nan)


def _find_wrench_fault(command: Command, parameters: ControlParameters) -> str:
    wrench = command.wrench
    if not all(map(math.isfinite, wrench)):
        return NOT_A_WRENCH
    force, torque = math.hypot(*wrench[:3]), math.hypot(*wrench[3:])
    if force > parameters.max_command_force or torque > parameters.max_command_torque:
        return TOO_STRONG
    # If the object slips from the hand, only the spring keeps the wrench from driving the arm off.
    can_resist = (
        force <= parameters.max_spring_force
        and torque <= parameters.max_spring_torque
        and _deflection(command.linear_stiffness, wrench[:3]) <= parameters.max_position_error
        and _deflection(command.angular_stiffness, wrench[3:]) <= parameters.max_orientation_error
    )
    return "" if can_resist else TOO_SOFT


def _deflection(stiffness: Floats, load: Floats) -> float:
    """|K⁻¹·load|: how far a spring of the 3x3 `stiffness` K gives way."""
    if not any(load):
        return 0.0
    _, deflection, failed = lapack.dposv(np.array(stiffness).reshape(3, 3), load, lower=1)
    return math.inf if failed else math.hypot(*deflection.tolist())


def _is_spd(matrix: Floats) -> bool:
    xx, xy, xz, yx, yy, yz, zx, zy, zz = matrix
    asymmetry = abs(xy - yx) + abs(xz - zx) + abs(yz - zy)
    symmetric = asymmetry <= STIFFNESS_TOLERANCE * (xx + yy + zz)
    return symmetric and _has_positive_pivots(xx, yx, zx, yy, zy, zz)


def _is_softer(matrix: Floats, limit: float) -> bool:
    """Whether every eigenvalue is below `limit`, which is so if `limit`·I - matrix is definite."""
    xx, _, _, yx, yy, _, zx, zy, zz = matrix
    limit *= 1.0 + STIFFNESS_TOLERANCE
    return _has_positive_pivots(limit - xx, -yx, -zx, limit - yy, -zy, limit - zz)


def _has_positive_pivots(xx: float, yx: float, zx: float, yy: float, zy: float, zz: float) -> bool:
    if not xx > 0.0:
        return False
    second = yy - yx * yx / xx
    coupling = zy - zx * yx / xx
    return second > 0.0 and zz - zx * zx / xx - coupling * coupling / second > 0.0
