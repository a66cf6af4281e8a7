"""A simulated person who guides the arm by hand. It needs no physics engine."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator
from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError, require_positive
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.rotations import pose_gap
from sdsrm_core.sim.scene import rotation_of

_MAX_WRENCH = np.repeat([40.0, 5.0], 3)  # N and Nm: what a person gives without strain
_INTEGRAL_RATE = 3.0  # 1/s: how fast a person pushes harder against a steady error
_SETTLING = 1.0  # s at the goal, before the teacher lets go
_LEVER = 0.15  # m/rad: weighs a rotation against a distance when time is shared out
_SAMPLES = 2000  # of the intended path: about one for every other control cycle
_BLOCK_STIFFNESS = np.repeat([3000.0, 100.0], 3)  # N/m and Nm/rad: a tensed human arm
_BLOCK_DAMPING = np.repeat([250.0, 5.0], 3)  # Ns/m and Nms/rad
_PULL_STIFFNESS = np.repeat([300.0, 12.0], 3)  # N/m and Nm/rad: stable despite some delay
_PULL_DAMPING = np.repeat([40.0, 0.8], 3)  # Ns/m and Nms/rad
_MAX_PULL = np.repeat([20.0, 3.0], 3)  # N and Nm. With that damping, 0.5 m/s at most.


def blocking_wrench(grasped: Pose, pose: Pose, twist: Array) -> Array:
    """The force and torque (6,) of a person who keeps the tool where they `grasped` it."""
    gap = np.concatenate(pose_gap(pose_values(grasped), pose_values(pose)))
    return np.clip(_BLOCK_STIFFNESS * gap - _BLOCK_DAMPING * twist, -_MAX_WRENCH, _MAX_WRENCH)


def pulling_wrench(target: Pose, pose: Pose, twist: ArrayLike) -> Array:
    """The same of a person who gently leads a freed tool to `target`.

    The spring is limited before the damper is added, so a far target cannot make the tool race.
    """
    gap = np.concatenate(pose_gap(pose_values(target), pose_values(pose)))
    spring = np.clip(_PULL_STIFFNESS * gap, -_MAX_PULL, _MAX_PULL)
    return np.clip(spring - _PULL_DAMPING * np.asarray(twist), -_MAX_WRENCH, _MAX_WRENCH)


class Teacher:
    """A person who pulls the tool along an intended path, like a spring and a damper.

    Each seed gives another path and another duration. One teacher gives one demonstration.

    Args:
        start: Where the tool is when the teacher takes it.
        waypoints: The poses to pass. The last is the goal, and none is over 180° from it.
        duration: About how long the motion takes, in seconds.
        seed: Chooses this demonstration's duration and errors.
        spread: By how much the teacher typically misses each waypoint before the goal, in m:
            one number, or one for each. The orientation is missed in proportion.
        stiffness: Of the teacher's spring, in N/m and Nm/rad.
        damping: In Ns/m and Nms/rad. Lower it for a light arm behind a delay.

    Attributes:
        duration: The seconds after which the tool has settled at the goal.
    """

    def __init__(
        self,
        start: Pose,
        waypoints: Sequence[Pose],
        *,
        duration: float = 4.0,
        seed: int = 0,
        spread: ArrayLike = 0.02,
        stiffness: tuple[float, float] = (600.0, 30.0),
        damping: tuple[float, float] = (80.0, 3.0),
    ) -> None:
        if not waypoints:
            raise SdsrmError("The teacher has no waypoints. Give at least the goal.")
        random = np.random.default_rng(seed)
        self._motion_time = require_positive("duration", duration) * random.uniform(0.88, 1.12)
        self.duration = self._motion_time + _SETTLING
        self._stiffness, self._damping = np.repeat(stiffness, 3), np.repeat(damping, 3)

        goal = rotation_of(waypoints[-1])
        points = np.array(
            [
                [*pose.position, *(rotation_of(pose) * goal.inv()).as_rotvec() * _LEVER]
                for pose in (start, *waypoints)
            ]
        )
        misses = random.normal(size=points[1:-1].shape) * np.reshape(spread, (-1, 1))
        points[1:-1] += misses * np.repeat([1.0, 0.4], 3)
        # The square root gives short segments, where a person takes care, more than their share.
        segments = np.sqrt(np.linalg.norm(np.diff(points, axis=0), axis=1)) + 1e-6
        knots = np.concatenate([[0.0], np.cumsum(segments)]) / segments.sum()
        phase = np.linspace(0.0, 1.0, _SAMPLES + 1)
        # This interpolation never overshoots a waypoint. The speed is lowest at both ends.
        path = PchipInterpolator(knots, points)(phase - np.sin(2 * np.pi * phase) / (3 * np.pi))
        rotations = Rotation.from_rotvec(path[:, 3:] / _LEVER) * goal

        self._poses = np.hstack([path[:, :3], rotations.as_quat()]).tolist()
        steps = np.hstack(
            [np.diff(path[:, :3], axis=0), (rotations[1:] * rotations[:-1].inv()).as_rotvec()]
        )
        self._twists = np.vstack([steps * _SAMPLES / self._motion_time, np.zeros(6)])
        self._integral = np.zeros(6)
        self._time = 0.0

    def take_over(self, other: "Teacher") -> None:
        """Continue with the integral term of `other`, which carries the payload."""
        self._integral = other._integral.copy()

    @property
    def intended_path(self) -> Array:
        """The poses (n, 7), `x y z qx qy qz qw`, that the teacher means to pass."""
        return np.array(self._poses)

    def wrench(self, time: float, pose: Pose, twist: ArrayLike) -> Array:
        """The teacher's force and torque (6,) on the tool, `time` seconds after the start.

        `pose` and `twist` (6,) are measured. All are in the base frame. Call it at 100 Hz or more.
        """
        index = round(min(max(time / self._motion_time, 0.0), 1.0) * _SAMPLES)
        spring = self._stiffness * np.concatenate(pose_gap(self._poses[index], pose_values(pose)))
        self._integral += _INTEGRAL_RATE * spring * max(time - self._time, 0.0)
        self._integral = self._integral.clip(-_MAX_WRENCH / 2, _MAX_WRENCH / 2)
        self._time = time
        damper = self._damping * (self._twists[index] - np.asarray(twist))
        return np.clip(spring + damper + self._integral, -_MAX_WRENCH, _MAX_WRENCH)
