"""The numbers and layouts of the Franka Control Interface: version 5 (Panda) and 10 (FR3)."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

SUCCESS, NOT_POSSIBLE, INVALID_ARGUMENT = range(3)  # How the arm answers a setting.

# The place of each reflex among the state's 41 flags, by libfranka's name for it.
REFLEXES = {
    "joint_position_limits_violation": 0,
    "self_collision_avoidance_violation": 2,
    "joint_velocity_violation": 3,
    "joint_reflex": 6,
    "cartesian_reflex": 7,
    "communication_constraints_violation": 25,
    "controller_torque_discontinuity": 32,
    "tau_J_range_violation": 34,
}


class Mode(IntEnum):
    IDLE = 1
    MOVE = 2
    REFLEX = 4
    USER_STOPPED = 5


class Protocol(NamedTuple):
    """Attributes:
    requests: The name of each request that the unit knows, by its number.
    move_statuses: The number of each answer to a move.
    state, command: The layouts of the two UDP packets.
    """

    version: int
    requests: dict[int, str]
    move_statuses: dict[str, int]
    state: np.dtype
    command: np.dtype


def _state_layout(real, accelerometers):
    """The drivers' other fields stay zero, and are named here only by their place."""
    numbers = {
        "poses": (6, 16),
        "end_effector_and_load": 26,
        "elbow": 4,
        "tau_J": 7,
        "tau_J_d": 7,
        "dtau_J": 7,
        "q": 7,
        "q_d": 7,
        "dq": 7,
        "between": 116 + accelerometers,
    }
    return np.dtype(
        [
            ("message_id", "<u8"),
            *((name, real, shape) for name, shape in numbers.items()),
            ("motion_generator_mode", "u1"),
            ("controller_mode", "u1"),
            ("errors", "?", 41),
            ("reflex_reason", "?", 41),
            ("robot_mode", "u1"),
            ("success_rate", real),
        ]
    )


_COMMAND = [
    ("message_id", "<u8"),
    ("motion", "<f8", 38),
    ("valid_elbow", "?"),
    ("motion_finished", "?"),
    ("tau_J_d", "<f8", 7),
]
_FIRST_REQUESTS = {0: "connect", 1: "move", 2: "stop"}
_FIRST_STATUSES = {"finished": 0, "started": 1, "preempted": 2}

PROTOCOLS = {
    "panda": Protocol(
        5,
        _FIRST_REQUESTS | {4: "set_thresholds", 10: "set_load", 12: "recover", 13: "library"},
        _FIRST_STATUSES | {"not_possible": 3, "reflex": 6, "user_stop": 7},
        _state_layout("<f8", accelerometers=0),
        np.dtype(_COMMAND),
    ),
    "fr3": Protocol(
        10,
        _FIRST_REQUESTS | {3: "set_thresholds", 9: "set_load", 10: "recover", 11: "urdf"},
        _FIRST_STATUSES | {"not_possible": 5, "reflex": 8, "user_stop": 9},
        _state_layout("<f4", accelerometers=36),
        np.dtype([*_COMMAND, ("torques_finished", "?")]),
    ),
}
