"""One calibration, stepped like a motion."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.calibration.fit import CalibrationResult, StrokeMean, fit
from sdsrm_core.calibration.strokes import Swing, plan_strokes
from sdsrm_core.cell.cell import Cell
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.errors import SdsrmError, require_positive
from sdsrm_core.motion.fault import Fault, FaultKind
from sdsrm_core.motion.generator import MotionGenerator
from sdsrm_core.motion.measurement import Measurement, measured_pose
from sdsrm_core.motion.setpoint import Setpoint
from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_core.motion.workspace import Workspace
from sdsrm_core.pose import Pose
from sdsrm_core.robot import JOINT_COUNT, Robot

MAX_ERROR = Tolerance(0.02, 0.15)  # Neither friction nor 1 kg keeps the tool so far off.
BRAKING_TIME = 0.2  # s
SETTLING_TIME = 0.5  # s before the first stroke, for the controller to take up the stiffness
MIN_SAMPLES = 5  # in each stroke. With fewer, the noise decides its mean.
_NOT_FOLLOWED = (
    "The arm did not follow: something holds it, or it carries a heavy load that it "
    "was not told of. Free the arm, check its tool, and calibrate again."
)


class Calibration(MotionGenerator):
    """Swings each joint slowly about `joints` (7,), and keeps the torques that this takes.

    Step it with measurements that have joints and torques, at 50 Hz or more, until it is `done`.
    Then ask for the `result`. A blocked arm would spoil that, so it is a `fault`.
    """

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
        self._strokes = plan_strokes(Cell(robot, obstacles), self._start, workspace or Workspace())
        self._linear = require_positive("linear_stiffness", linear_stiffness) * np.eye(3)
        self._angular = require_positive("angular_stiffness", angular_stiffness) * np.eye(3)
        self._goal = self._pose = robot.pose(self._start)
        self._swings = [Swing(self._goal, column) for column in robot.jacobians(self._start).T]
        self._duration = SETTLING_TIME + sum(stroke.duration for stroke in self._strokes)
        self._index, self._stroke_time, self._time = 0, -SETTLING_TIME, 0.0
        self._rate = 1.0  # seconds of the routine in a second. It falls to zero on a stop.
        self._is_stopping = False
        # For each stroke: the number of samples, and the sum of their joint's torque.
        self._sums = np.zeros((len(self._strokes), 2))
        self._crossed: set[int] = set()  # The strokes whose joint was seen beyond the middle half.

    @property
    def done(self) -> bool:
        return self._rate == 0.0

    @property
    def goal(self) -> Pose:
        return self._goal

    @property
    def duration(self) -> float:
        return self._duration

    def step(self, dt: float, measured: Measurement | Pose | None = None) -> Setpoint:
        pose = measured_pose(measured)
        if pose and not (self._is_stopping or MAX_ERROR.contains(pose, self._pose)):
            if self._time == 0.0:
                raise SdsrmError(
                    "The arm is not at the calibration's joints. Give its present ones."
                )
            self.fault = Fault(FaultKind.NOT_REACHED, _NOT_FOLLOWED)
            self.stop()
        if isinstance(measured, Measurement):
            self.observe(measured.joints, measured.torques)
        self._advance(require_positive("dt", dt))
        stroke = self._strokes[self._index]
        offset, velocity = stroke.at(max(self._stroke_time, 0.0))
        joints = self._start.copy()
        joints[stroke.joint] += offset
        self._pose, direction = self._swings[stroke.joint].at(float(offset))
        twist = self._rate * velocity * direction
        progress = min(self._time / self.duration, 1.0)
        stiffness = self._linear.copy(), self._angular.copy()
        return Setpoint(self._pose, twist, *stiffness, progress, joints)

    def observe(self, joints: ArrayLike | None, torques: ArrayLike | None) -> None:
        """Take the arm's `joints` (7,), and the `torques` (7,) commanded there, without gravity."""
        if joints is None or torques is None:
            return
        stroke = self._strokes[self._index]
        offset = np.asarray(joints)[stroke.joint] - self._start[stroke.joint]
        # In the middle half the joint slides, and what its inertia takes sums to nothing.
        if stroke.is_measured and abs(offset) < 0.5 * abs(stroke.end):
            self._sums[self._index] += 1.0, np.asarray(torques)[stroke.joint]
        elif offset * stroke.end > 0.0:
            self._crossed.add(self._index)

    def stop(self) -> None:
        self._is_stopping = True

    def planned_path(self, samples: int = 100) -> Array:
        return self._robot.poses(self.planned_joints(samples))

    def planned_joints(self, samples: int = 100) -> Array:
        """Only the ends of the strokes that remain."""
        ends = np.tile(self._start, (len(self._strokes), 1))
        for joints, stroke in zip(ends, self._strokes, strict=True):
            joints[stroke.joint] += stroke.end
        return ends[np.linspace(self._index, len(ends) - 1, samples, dtype=int)]

    def result(self) -> CalibrationResult:
        """What was measured. Raises `SdsrmError` if it did not finish, or was disturbed."""
        if self._time < self.duration:
            state = "was stopped" if self._is_stopping else "is not done. Keep stepping"
            raise self.fault or SdsrmError(f"The calibration {state}.")
        means = []
        for index, stroke in enumerate(self._strokes):
            if not stroke.is_measured:
                continue
            count, total = self._sums[index]
            if index not in self._crossed or count < MIN_SAMPLES or not np.isfinite(total):
                raise SdsrmError(
                    f"Joint {stroke.joint + 1} did not swing, or its torques did not arrive. "
                    "Free the arm, check the controller's state, and calibrate again."
                )
            means.append(StrokeMean(stroke.joint, stroke.end > 0.0, total / count))
        return fit(self._robot, self._start, means)

    def _advance(self, dt: float) -> None:
        if self._is_stopping:
            self._rate = max(self._rate - dt / BRAKING_TIME, 0.0)
        self._time += self._rate * dt
        self._stroke_time += self._rate * dt
        while self._stroke_time > (duration := self._strokes[self._index].duration):
            if self._index == len(self._strokes) - 1:
                self._time, self._stroke_time, self._rate = self.duration, duration, 0.0
            else:
                self._index, self._stroke_time = self._index + 1, self._stroke_time - duration
