"""What was measured while the simulated arm performed a motion or a job."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array
from sdsrm_core.pose import Pose
from sdsrm_core.sim.model import STEP
from sdsrm_core.sim.pictures.clip import Clip
from sdsrm_core.sim.trajectory import Trajectory


class Phase(NamedTuple):
    """A named stretch of a run, in seconds."""

    name: str
    begin: float
    end: float


@dataclass(frozen=True, eq=False)
class RunLog:
    """One simulated motion or job, sampled at 1 kHz.

    Attributes:
        clip: Its title, its scene and its frames.
        setpoints: What the motion asked for.
        measured: (samples, 7): the tool's poses, x y z qx qy qz qw.
        goal: The last goal.
        arrival: The time at which the motion ended, or None if the arm got stuck.
        phases: When something was done to the arm, or the steps of a job.
        strikes: For each pair of things that touched, the time at which they first did.
        dropped_commands: How many setpoints the controller refused.
        last_drop_reason: Why it refused the last of them, or "".
        reflexes: For each cause that would have stopped a real arm, the time of its first.
        fault: What ended a job early, with the name of its step, or "".
    """

    clip: Clip
    setpoints: Trajectory
    measured: Array
    goal: Pose
    arrival: float | None
    phases: tuple[Phase, ...]
    strikes: dict[tuple[str, str], float]
    dropped_commands: int
    last_drop_reason: str
    reflexes: dict[str, float] = field(default_factory=dict)
    fault: str = ""

    @property
    def is_complete(self) -> bool:
        """Whether it reached its end, without a fault and without getting stuck."""
        return self.arrival is not None and not self.fault

    @property
    def end(self) -> Pose:
        """The last measured pose."""
        return Pose(self.measured[-1, :3], self.measured[-1, 3:])

    @property
    def position_errors(self) -> Array:
        """(samples,): how far the tool was from the setpoint, in metres."""
        return np.linalg.norm(self.measured[:, :3] - self.setpoints.poses[:, :3], axis=1)

    @property
    def orientation_errors(self) -> Array:
        """(samples,): the angle between the tool and the setpoint, in radians."""
        wanted = Rotation.from_quat(self.setpoints.poses[:, 3:])
        return (Rotation.from_quat(self.measured[:, 3:]) * wanted.inv()).magnitude()

    @property
    def speeds(self) -> Array:
        """(samples,): the tool's, in m/s."""
        return np.linalg.norm(np.gradient(self.measured[:, :3], STEP, axis=0), axis=1)

    @property
    def moving(self) -> slice:
        """The samples up to the motion's end. Those at rest would flatter an average."""
        return self.between(0.0, self.arrival or self.setpoints.times[-1])

    @property
    def tracking_rms(self) -> float:
        """The root mean square of the position error during the motion, in metres."""
        return float(np.sqrt(np.mean(self.position_errors[self.moving] ** 2)))

    def between(self, begin: float, end: float) -> slice:
        """The samples from one time to another."""
        return slice(round(begin / STEP), round(end / STEP) + 1)
