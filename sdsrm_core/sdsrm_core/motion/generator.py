"""The protocol of everything that gives setpoints: a motion, a job or a calibration."""

import enum
from abc import ABC, abstractmethod

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.motion.measurement import Measurement
from sdsrm_core.motion.running.replanning import GoalChange, Replan, Search
from sdsrm_core.motion.setpoint import Setpoint
from sdsrm_core.pose import Pose

NO_JOB = "No job is under way. Give a step's goal in the request of run_job."


class FaultKind(enum.Enum):
    """The names are those of the outcomes of the action RunJob."""

    NOT_REACHED = enum.auto()
    GRASP_FAILED = enum.auto()
    OBJECT_LOST = enum.auto()
    HAND_LOST = enum.auto()


class Fault(SdsrmError):
    """What has ended a run early. The message gives the cause and the cure."""

    def __init__(self, kind: FaultKind, message: str) -> None:
        super().__init__(message)
        self.kind = kind


class MotionGenerator(ABC):
    """Gives the setpoints of one run. Use it from one thread, or under one lock.

    Attributes:
        fault: What has ended the run early, or None. The generator then brakes by itself.
        pending_search: A search that the generator itself needs, or None. Whoever steps the
            generator calls it, in another process if need be, and gives its result to `adopt`.
    """

    fault: Fault | None = None
    pending_search: Search | None = None

    @abstractmethod
    def step(self, dt: float, measured: Measurement | Pose | None = None) -> Setpoint:
        """Advance by `dt` seconds. Without a measurement, the arm is taken to follow."""

    @abstractmethod
    def stop(self) -> None:
        """Brake, for good. Keep stepping until `done`."""

    @property
    @abstractmethod
    def done(self) -> bool:
        """Whether the setpoint rests: at the end, or where a stop or a fault left it."""

    @property
    @abstractmethod
    def goal(self) -> Pose:
        """Where the motion under way will end."""

    @property
    @abstractmethod
    def duration(self) -> float:
        """The seconds that the run was planned to take. Waiting or a new goal adds to them."""

    @abstractmethod
    def planned_path(self, samples: int = 100) -> Array:
        """The poses (n, 7), `x y z qx qy qz qw`, that remain: `samples` for each motion."""

    @abstractmethod
    def planned_joints(self, samples: int = 100) -> Array:
        """The joints (n, 7), in rad, at the poses of `planned_path`."""

    @property
    def motion(self) -> "MotionGenerator":
        """The part of the run that is under way. Only to be read."""
        return self

    @property
    def waiting(self) -> bool:
        """Whether a blocked arm kept the last step from advancing."""
        return False

    @property
    def start_progress(self) -> float:
        """The progress at which the run began: 0 at the beginning, and 1 at the goal."""
        return 0.0

    def goal_of(self, step: str) -> Pose:
        """The goal that a `GoalChange` for `step` would replace."""
        return self.goal

    def change_goal(self, change: GoalChange) -> Search | None:
        """Take a new goal, or give the search that it needs. A refusal changes nothing."""
        raise SdsrmError("This run takes no new goal. Stop it first.")

    def adopt(self, replan: Replan, /) -> bool:
        """Take the result of a search. False means that it is out of date, and changes nothing."""
        return False

    def forget_search(self) -> None:  # noqa: B027
        """Go on with the goals as they are, since a caller's search was refused or given up."""
