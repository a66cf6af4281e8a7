"""From the torques of a calibration's strokes to friction and load."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.control.parameters import MAX_FRICTION
from sdsrm_core.errors import SdsrmError
from sdsrm_core.robot import JOINT_COUNT, Robot
from sdsrm_core.robot.franka import GRAVITY
from sdsrm_core.robot.inverse import transforms

_MAX_DISAGREEMENT = 0.3  # Nm. Two like strokes that differ by more were disturbed.
# This prior keeps the torque sensors' offsets out of the estimated centre of a light payload.
_TYPICAL_OFFSET = 0.15  # Nm, of a torque sensor
_TYPICAL_DISTANCE = 0.1  # m from the tool's origin to a payload's centre
_MIN_PAYLOAD = 0.15  # kg. The offsets alone can look like nearly this much.


class StrokeMean(NamedTuple):
    """The mean `torque` of a `joint` while it slid in one direction, in Nm."""

    joint: int
    is_forward: bool
    torque: float


@dataclass(frozen=True)
class CalibrationResult:
    """What a calibration measured.

    Attributes:
        friction: Each joint's dry friction, in Nm.
        load_mass: What the arm carries beyond its configured load, in kg. Negative if less.
        load_centre: That load's centre in the tool frame, in m. Zero where the load is too light
            to place. How high it hangs cannot be measured from one pose, and is given as zero.
    """

    friction: tuple[float, ...]
    load_mass: float
    load_centre: tuple[float, ...]

    @property
    def warning(self) -> str:
        """What is wrong with the arm's configured load, or ""."""
        if abs(self.load_mass) < _MIN_PAYLOAD:
            return ""
        more = "more" if self.load_mass > 0.0 else "less"
        centre = ", ".join(f"{value:.2f}" for value in self.load_centre)
        return (
            f"The load is wrong: the arm carries {abs(self.load_mass):.2f} kg {more} than it was "
            f"told, at about ({centre}) m in the tool frame. A freed arm will drift. "
            "Correct the tool's description, and calibrate again."
        )

    def parameter_file(self) -> str:
        """The text of a ROS parameter file that gives the controller this friction."""
        friction = ", ".join(f"{value:.3f}" for value in self.friction)
        return f"/**/sdsrm_controller:\n  ros__parameters:\n    friction: [{friction}]\n"


def fit(robot: Robot, joints: Array, means: Sequence[StrokeMean]) -> CalibrationResult:
    """Separate friction and payload, given that a sliding joint needs ±friction + payload torque.

    Half the difference between its two directions is the friction, and their mean the payload's.
    """
    forward, backward = (
        np.array([_mean_torque(means, joint, is_forward) for joint in range(JOINT_COUNT)])
        for is_forward in (True, False)
    )
    friction = np.maximum(0.5 * (forward - backward), 0.0)
    if friction.max() > MAX_FRICTION:
        raise SdsrmError(
            f"Joint {friction.argmax() + 1} drags with {friction.max():.1f} Nm, which is more than "
            "friction. Look for a cable or a contact, and calibrate again."
        )
    mass, moment = _fit_payload(robot, joints, 0.5 * (forward + backward))
    centre = moment / mass if abs(mass) >= _MIN_PAYLOAD else np.zeros(3)
    return CalibrationResult(tuple(friction.tolist()), mass, tuple(centre.tolist()))


def _mean_torque(means: Sequence[StrokeMean], joint: int, is_forward: bool) -> float:
    torques = [mean.torque for mean in means if mean[:2] == (joint, is_forward)]
    if np.ptp(torques) > _MAX_DISAGREEMENT:
        raise SdsrmError(
            f"Something touched the arm while joint {joint + 1} was measured. "
            "Leave it alone, and calibrate again."
        )
    return float(np.mean(torques))


def _fit_payload(robot: Robot, joints: Array, torques: Array) -> tuple[float, Array]:
    """The mass m and the moment h = m·c (3,) in the tool frame, by least squares from

        τ = Jvᵀ·m·g + Jωᵀ·((R·h) ^ g) + offsets

    where g points up, R is the tool's rotation and ^ the cross product. The base stands upright.
    """
    jacobian, lift = robot.jacobians(joints), np.array([0.0, 0.0, GRAVITY])
    tool_axes = transforms(robot.poses(joints[None]))[0, :3, :3].T
    regressor = np.vstack([lift @ jacobian[:3], np.cross(tool_axes, lift) @ jacobian[3:]]).T
    rough_mass = np.linalg.lstsq(regressor[:, :1], torques, rcond=None)[0][0]
    prior = (
        _TYPICAL_OFFSET / (_TYPICAL_DISTANCE * max(abs(rough_mass), _MIN_PAYLOAD)) * np.eye(4)[1:]
    )
    load = np.linalg.lstsq(np.vstack([regressor, prior]), [*torques, 0, 0, 0], rcond=None)[0]
    return float(load[0]), load[1:]
