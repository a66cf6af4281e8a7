"""The setpoints of one motion, and rolling a motion out without an arm."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.motion.generator import MotionGenerator
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.setpoint import Setpoint
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.sim.model import STEP

# s. Every millisecond is kept in memory, and this many take about 500 MB.
MAX_DURATION = 1800.0

# A callback that gets the current activity, and the fraction of it that is done.
OnProgress = Callable[[str, float], None]


def ignore_progress(activity: str, fraction: float) -> None:
    """For callers that show no progress."""


def match_signs(quaternions: Array, references: Array) -> None:
    """Negate, in place, each of `quaternions` (n, 4) that points away from its reference."""
    quaternions[np.sum(quaternions * references, axis=1) < 0.0] *= -1.0


class GoalSwitch(NamedTuple):
    """A new `goal`, given `time` seconds after the start."""

    time: float
    goal: Pose
    rotate_approach: bool = False


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Setpoints at even times. The first is the start.

    Attributes:
        times: (samples,), in seconds.
        poses: (samples, 7): x y z qx qy qz qw.
        progress: (samples,), from 0 to 1.
        linear_stiffness: (samples, 3, 3), in N/m.
        angular_stiffness: (samples, 3, 3), in Nm/rad.
    """

    times: Array
    poses: Array
    progress: Array
    linear_stiffness: Array
    angular_stiffness: Array


class Player:
    """Steps a motion or a job, and keeps the setpoints. It switches a motion's goal when due."""

    def __init__(
        self,
        motion: MotionGenerator,
        start: Pose,
        switch: GoalSwitch | None = None,
        dt: float = STEP,
    ) -> None:
        self.motion = motion
        self.progress = motion.start_progress
        self._start, self._switch, self._dt = start, switch, dt
        self._steps = 0
        self._numbers = array("d")

    @property
    def time(self) -> float:
        return self._steps * self._dt

    @property
    def done(self) -> bool:
        """Whether the motion has arrived at its last goal."""
        return self._steps > 0 and self.motion.done and self._switch is None

    def step(self, measured: Pose | None = None) -> Setpoint:
        if self.time > MAX_DURATION:
            raise SdsrmError(f"The motion lasts over {MAX_DURATION:.0f} s. Give a higher speed.")
        if self._switch and self.time >= self._switch.time - self._dt / 2:
            assert isinstance(self.motion, Motion)  # A job's goals go by step.
            self.motion.set_goal(self._switch.goal, rotate_approach=self._switch.rotate_approach)
            self._switch = None
        if search := self.motion.pending_search:
            self.motion.adopt(search())
        setpoint = self.motion.step(self._dt, measured)
        if not self._steps:
            self._keep(setpoint._replace(pose=self._start, progress=self.progress))
        self._keep(setpoint)
        self._steps += 1
        self.progress = setpoint.progress
        return setpoint

    def trajectory(self) -> Trajectory:
        table = np.array(self._numbers).reshape(self._steps + 1, -1)
        linear, angular = table[:, 8:17].reshape(-1, 3, 3), table[:, 17:].reshape(-1, 3, 3)
        match_signs(table[:1, 3:7], table[1:2, 3:7])
        times = np.arange(len(table)) * self._dt
        return Trajectory(times, table[:, :7], table[:, 7], linear, angular)

    def _keep(self, setpoint: Setpoint) -> None:
        self._numbers.extend((*pose_values(setpoint.pose), setpoint.progress))
        self._numbers.frombytes(setpoint.linear_stiffness.tobytes())
        self._numbers.frombytes(setpoint.angular_stiffness.tobytes())


def roll_out(
    motion: MotionGenerator,
    start: Pose,
    switch: GoalSwitch | None = None,
    *,
    dt: float = STEP,
    on_progress: OnProgress = ignore_progress,
) -> Trajectory:
    """Run `motion`, which begins at `start`, to its end."""
    player = Player(motion, start, switch, dt)
    while not player.done:
        on_progress("Rolling out", player.step().progress)
    return player.trajectory()
