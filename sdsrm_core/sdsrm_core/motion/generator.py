"""The protocol of everything that gives setpoints: a motion, a job or a calibration."""

from abc import ABC, abstractmethod

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.motion.fault import Fault
from sdsrm_core.motion.measurement import Measurement
from sdsrm_core.motion.running.goal_stream import MIN_JUMP, GoalStream
from sdsrm_core.motion.running.replanning import GoalChange, Replan, Search
from sdsrm_core.motion.setpoint import Setpoint
from sdsrm_core.pose import Pose

NO_JOB = "No job is under way. Give a step's goal in the request of run_job."


class MotionGenerator(ABC):
    """Gives the setpoints of one run. Use it from one thread, or under one lock.

    Attributes:
        fault: What has ended the run early, or None. The generator then brakes by itself.
        pending_search: A search that the generator itself needs, or None. Whoever steps the
            generator calls it, in another process if need be, and gives its result to `adopt`.
        speed_scale: What `set_speed_scale` was last given.
        stiffness_scale: What `set_stiffness_scale` was last given.
    """

    fault: Fault | None = None
    pending_search: Search | None = None
    speed_scale = 1.0
    stiffness_scale = 1.0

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

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a person should know of the plan."""
        return ()

    def set_stiffness_scale(self, scale: float) -> None:
        """Go on at `scale`, over 0 and up to 1, of the stiffness. It changes by 1 a second."""
        raise SdsrmError("The stiffness of this run cannot be changed.")

    def set_speed_scale(self, scale: float) -> None:
        """Go on at `scale`, from 0 to 1, of the speed. 0 brakes along the path, and waits."""
        raise SdsrmError("This run cannot be slowed or paused. Stop it instead.")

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

    def _admits(self, stream: GoalStream, change: GoalChange, time: float) -> bool:
        """Whether `change` may steer. A `stream` that keeps jumping ends the run."""
        try:
            is_admitted = change.is_confirmed or stream.admits(change.pose, time)
        except Fault as fault:
            self.fault = fault
            self.stop()
            return False
        return is_admitted or MIN_JUMP.contains(change.pose, self.goal_of(change.step))
