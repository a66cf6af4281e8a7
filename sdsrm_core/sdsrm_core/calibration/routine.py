"""One calibration, stepped like a motion."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.calibration.fit import CalibrationResult, StrokeMean, fit
from sdsrm_core.calibration.strokes import Swing, plan_strokes
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.errors import SdsrmError, require_positive
from sdsrm_core.motion.setpoint import Setpoint
from sdsrm_core.motion.workspace import Workspace
from sdsrm_core.pose import Pose
from sdsrm_core.robot import JOINT_COUNT, Robot

# m and rad. Neither friction nor a load of 1 kg keeps the tool this far from its setpoint.
MOST_DISTANCE, MOST_ANGLE = 0.02, 0.15
BRAKING_TIME = 0.2  # s
# s. The first stroke waits this long for the controller to take up the stiffness.
SETTLING_TIME = 0.5
LEAST_SAMPLES = 5


class Calibration:
    """Swings each joint slowly about `joints` (7,), and keeps the torques that this takes.

    Call `step` every cycle and `observe` with each state of the arm, at 50 Hz or more, until it is
    `done`. Then ask for the `result`. It is not thread-safe.

    Attributes:
        goal: The pose at which it begins and ends.
        duration: In seconds.
        waiting: Always false. A held arm would spoil the measurement, so that ends it.
    """

    waiting = False

    def __init__(
        self,
        robot: Robot,
        joints: ArrayLike,
        *,
        obstacles: Iterable[Obstacle] = (),
        workspace: Workspace | None = None,
        linear_stiffness: float = 1000.0,
        angular_stiffness: float = 50.0,
    ) -> None:
        self._robot, self._start = robot, finite_array("The joints", joints, (JOINT_COUNT,)).copy()
        self._strokes = plan_strokes(robot, self._start, obstacles, workspace or Workspace())
        self._linear = require_positive("linear_stiffness", linear_stiffness) * np.eye(3)
        self._angular = require_positive("angular_stiffness", angular_stiffness) * np.eye(3)
        self.goal = self._pose = robot.pose(self._start)
        self._swings = [Swing(self.goal, column) for column in robot.jacobians(self._start).T]
        self.duration = SETTLING_TIME + sum(stroke.duration for stroke in self._strokes)
        self._index, self._stroke_time, self._time = 0, -SETTLING_TIME, 0.0
        self._pace = 1.0  # Seconds of the routine in a second. It falls to zero on a stop.
        self._failure = ""
        # For each stroke: the number of samples, and the sum of their joint's torque.
        self._sums = np.zeros((len(self._strokes), 2))
        self._crossed: set[int] = set()  # The strokes whose joint was seen beyond the middle half.

    @property
    def done(self) -> bool:
        """Whether the setpoint rests: at the end, or where it was stopped."""
        return self._pace == 0.0

    def step(self, dt: float, measured: Pose | None = None) -> Setpoint:
        """Advance by `dt` seconds. It stops if the arm's `measured` pose is far off."""
        if measured is not None and not self._failure and not self._is_following(measured):
            if self._time == 0.0:
                raise SdsrmError(
                    "The arm is not at the calibration's joints. Give its present ones."
                )
            self._failure = (
                "The arm did not follow: something holds it, or it carries a heavy load that it "
                "was not told of. Free the arm, check its tool, and calibrate again."
            )
        self._advance(require_positive("dt", dt))
        stroke = self._strokes[self._index]
        offset, velocity = stroke.at(max(self._stroke_time, 0.0))
        joints = self._start.copy()
        joints[stroke.joint] += offset
        self._pose, direction = self._swings[stroke.joint].at(float(offset))
        twist = self._pace * velocity * direction
        progress = min(self._time / self.duration, 1.0)
        return Setpoint(self._pose, twist, self._linear, self._angular, progress, joints)

    def observe(self, joints: ArrayLike, torques: ArrayLike) -> None:
        """Take the arm's `joints` (7,), and the `torques` (7,) commanded there, without gravity."""
        stroke = self._strokes[self._index]
        offset = np.asarray(joints)[stroke.joint] - self._start[stroke.joint]
        # In the middle half the joint slides, and what its inertia takes sums to nothing.
        if stroke.is_measured and abs(offset) < 0.5 * abs(stroke.end):
            self._sums[self._index] += 1.0, np.asarray(torques)[stroke.joint]
        elif offset * stroke.end > 0.0:
            self._crossed.add(self._index)

    def stop(self) -> None:
        """Brake, for good. Keep stepping until `done`."""
        self._failure = self._failure or "The calibration was stopped."

    def planned_path(self, samples: int = 100) -> Array:
        """The poses (samples, 7) at the ends of the strokes that remain."""
        ends = np.tile(self._start, (len(self._strokes), 1))
        for joints, stroke in zip(ends, self._strokes, strict=True):
            joints[stroke.joint] += stroke.end
        return self._robot.poses(ends[np.linspace(self._index, len(ends) - 1, samples, dtype=int)])

    def result(self) -> CalibrationResult:
        """What was measured. Raises `SdsrmError` if it did not finish, or was disturbed."""
        if self._time < self.duration:
            raise SdsrmError(self._failure or "The calibration is not done. Keep stepping.")
        means = []
        for index, stroke in enumerate(self._strokes):
            if not stroke.is_measured:
                continue
            count, total = self._sums[index]
            if index not in self._crossed or count < LEAST_SAMPLES or not np.isfinite(total):
                raise SdsrmError(
                    f"Joint {stroke.joint + 1} did not swing, or its torques did not arrive. "
                    "Free the arm, check the controller's state, and calibrate again."
                )
            means.append(StrokeMean(stroke.joint, stroke.end > 0.0, total / count))
        return fit(self._robot, self._start, means)

    def _is_following(self, measured: Pose) -> bool:
        pose = self._pose
        return pose.distance_to(measured) <= MOST_DISTANCE and pose.angle_to(measured) <= MOST_ANGLE

    def _advance(self, dt: float) -> None:
        if self._failure:
            self._pace = max(self._pace - dt / BRAKING_TIME, 0.0)
        self._time += self._pace * dt
        self._stroke_time += self._pace * dt
        while self._stroke_time > (duration := self._strokes[self._index].duration):
            if self._index == len(self._strokes) - 1:
                self._time, self._stroke_time, self._pace = self.duration, duration, 0.0
            else:
                self._index, self._stroke_time = self._index + 1, self._stroke_time - duration
