"""What is known of the Franka Panda and FR3. docs/robot.md gives the sources."""

import math
from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.robot.capsules import Body, Capsule
from sdsrm_core.robot.chain import Chain, transform
from sdsrm_core.robot.limits import JOINT_COUNT, JointLimits


class FrankaVariant(NamedTuple):
    """Where the two arms differ: their limits, and their nominal dry `friction` in Nm."""

    limits: JointLimits
    friction: tuple[float, ...]


_TORQUE = np.array([87.0, 87.0, 87.0, 87.0, 12.0, 12.0, 12.0])  # Nm

MODELS = {
    "panda": FrankaVariant(
        JointLimits(
            lower=np.array([-2.8973, -1.7628, -2.8973, -3.0718, -2.8973, -0.0175, -2.8973]),
            upper=np.array([2.8973, 1.7628, 2.8973, -0.0698, 2.8973, 3.7525, 2.8973]),
            speed=np.array([2.175, 2.175, 2.175, 2.175, 2.61, 2.61, 2.61]),
            torque=_TORQUE,
        ),
        friction=(0.27, 0.44, 0.32, 0.64, 0.42, 0.15, 0.28),
    ),
    "fr3": FrankaVariant(
        JointLimits(
            lower=np.array([-2.7501, -1.7918, -2.9065, -3.0481, -2.8101, 0.5409, -3.0196]),
            upper=np.array([2.7501, 1.7918, 2.9065, -0.1458, 2.8101, 4.5205, 3.0196]),
            speed=np.array([2.62, 2.62, 2.62, 2.62, 5.26, 4.18, 5.26]),
            torque=_TORQUE,
            deceleration=np.array([6.0, 2.585, 3.5, 4.0, 17.0, 5.5, 17.0]),
            speed_offset=np.array([0.30, 0.20, 0.20, 0.30, 0.35, 0.35, 0.35]),
        ),
        friction=(1.137, 1.137, 1.137, 1.137, 0.763, 0.44, 0.248),
    ),
}

GRAVITY = 9.81  # m/s²
ROTOR_INERTIA = (0.195, 0.195, 0.195, 0.195, 0.074, 0.074, 0.074)  # kg·m², seen from the joint
TORQUE_RATE = 1000.0  # Nm/s
SELF_COLLISION_GAP = 0.06  # m. The arm stops by reflex when two of its capsules come this near.
# It also stops at an external load above its collision thresholds, here those of Franka's examples.
COLLISION_TORQUES = (35.0, 35.0, 32.0, 30.0, 29.0, 27.0, 24.0)  # Nm, at each joint
COLLISION_WRENCH = (40.0, 40.0, 40.0, 35.0, 35.0, 35.0)  # N and Nm, at the tool
# The elbow is bent and the hand points down, at (0.307, 0, 0.487).
HOME = (0.0, -0.785398, 0.0, -2.356194, 0.0, 1.570796, 0.785398)  # rad

FLANGE_LENGTH = 0.107  # m from link 7 to the flange
HAND_LENGTH = 0.1034  # m from the flange to the hand's tool frame
HAND_WIDTH = 0.08  # m between the fingers, at most
HAND_SPEED = 0.1  # m/s: how fast that width changes
MIN_GRIP_FORCE = 30.0  # N per finger, from the Franka Hand's data sheet
MAX_GRIP_FORCE = 70.0  # N per finger, continuous
HAND_IN_LINK_7 = transform((0.0, 0.0, FLANGE_LENGTH), (0.0, 0.0, -math.pi / 4))

# Modified Denavit-Hartenberg parameters: a and d in metres, and alpha in quarter turns.
_A = (0.0, 0.0, 0.0, 0.0825, -0.0825, 0.0, 0.088)
_D = (0.333, 0.0, 0.316, 0.0, 0.384, 0.0, 0.0)
_ALPHA = (0, -1, 1, 1, -1, 1, 1)

CHAIN = Chain(
    base=np.eye(4),
    origins=np.array(
        [
            transform((a, 0, 0), (alpha * math.pi / 2, 0, 0)) @ transform((0, 0, d))
            for a, d, alpha in zip(_A, _D, _ALPHA, strict=True)
        ]
    ),
    axes=np.tile([0.0, 0.0, 1.0], (JOINT_COUNT, 1)),
    tool=HAND_IN_LINK_7 @ transform((0.0, 0.0, HAND_LENGTH)),
)

_X, _Y, _Z = np.eye(3)
# Each row is a link, and a capsule's centre, axis, length and radius, in m.
_LINK_CAPSULES = (
    (0, (-0.075, 0.0, 0.06), _X, 0.03, 0.06),
    (1, (0.0, 0.0, -0.1915), _Z, 0.283, 0.06),
    (2, (0.0, 0.0, 0.0), _Z, 0.12, 0.06),
    (3, (0.0, 0.0, -0.145), _Z, 0.15, 0.06),
    (4, (0.0, 0.0, 0.0), _Z, 0.12, 0.06),
    (5, (0.0, 0.0, -0.26), _Z, 0.10, 0.06),
    (5, (0.0, 0.08, -0.13), _Z, 0.14, 0.025),
    (6, (0.0, 0.0, -0.03), _Z, 0.08, 0.05),
    (7, (0.0, 0.0, 0.01), _Z, 0.14, 0.04),
    (7, (0.06, 0.0, 0.082), _X, 0.01, 0.03),
)
_HAND_CAPSULES = ((7, (0.0, 0.0, 0.04), _Y, 0.10, 0.04), (7, (0.0, 0.0, 0.10), _Y, 0.10, 0.02))
_LINK_7_CAPSULE_FRAME = transform(rpy=(0.0, 0.0, math.pi / 4))
_COLLISION_PAIRS = {(0, 5), (0, 6), (0, 7), (1, 5), (1, 6), (1, 7), (2, 5), (2, 7)}


def body(hand: Array | None = HAND_IN_LINK_7) -> Body:
    """The arm's capsules, and those of a hand whose frame in link 7 is `hand` (4, 4)."""
    capsules = [
        _capsule(f"link {row[0]}", _LINK_7_CAPSULE_FRAME if row[0] == 7 else np.eye(4), *row)
        for row in _LINK_CAPSULES
    ]
    if hand is not None:
        capsules += [_capsule("the hand", hand, *row) for row in _HAND_CAPSULES]
    pairs = [
        (first, second)
        for first, near_base in enumerate(capsules)
        for second, near_tool in enumerate(capsules)
        if (near_base.link, near_tool.link) in _COLLISION_PAIRS
    ]
    return Body(capsules, pairs)


def model_of(chain: Chain, limits: JointLimits) -> str | None:
    """Which of the two arms has this chain and these limits, if either."""
    # The tolerance admits a description with an arm's own calibrated lengths.
    if not (
        np.allclose(chain.origins, CHAIN.origins, rtol=0.0, atol=0.002)
        and np.allclose(chain.axes, CHAIN.axes, rtol=0.0, atol=0.002)
    ):
        return None
    return min(MODELS, key=lambda name: np.abs(MODELS[name].limits.upper - limits.upper).sum())


def _capsule(
    name: str,
    frame: Array,
    link: int,
    centre: tuple[float, ...],
    axis: Array,
    length: float,
    radius: float,
) -> Capsule:
    start, end = (
        tuple((frame[:3, :3] @ (centre + side * length * axis) + frame[:3, 3]).tolist())
        for side in (-0.5, 0.5)
    )
    return Capsule(name, link, start, end, radius)
