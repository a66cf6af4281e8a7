"""The base class for each kind of request. The node treats all kinds alike."""

import math
from abc import ABC, abstractmethod
from typing import Any, ClassVar

from sdsrm_core import Workspace
from sdsrm_core.job import Arrival
from sdsrm_core.motion.generator import MotionGenerator
from sdsrm_ros.conversions import path_message, stamped
from sdsrm_ros.executor.goals.owner import Goal
from sdsrm_ros.executor.requests.context import Context
from sdsrm_ros.executor.requests.situation import Situation
from sdsrm_ros.executor.running.run import Run
from sdsrm_ros.executor.running.supervisor import Ending, Outcome
from sdsrm_ros.hand.remote import RemoteHand

_PATH_SAMPLES = 100  # for each motion of a preview


class Handler(ABC):
    """Serves one `request`, to its `ACTION` or to the service that previews it.

    Attributes:
        situation, generator: What `plan` has made.
        goal: The run's latest. None if it takes no new ones, which then wait for the next run.
        workspace: Where a new goal may lie.
        hand: The one that the generator commands.
        keep_following: Whether the run goes on after it has arrived.
    """

    ACTION: ClassVar[Any]
    situation: Situation
    generator: MotionGenerator
    goal: Goal | None = None
    workspace: Workspace | None = None
    hand: RemoteHand | None = None
    keep_following = False

    def __init__(self, context: Context, request: Any) -> None:
        self.context, self.request = context, request
        self.warnings: list[str] = []

    async def plan(self) -> None:
        """Make the generator, or raise SdsrmError. Nothing moves, and nothing is kept."""
        await self.gather()
        self.situation = await self.context.fresh_situation()
        self.generator = self.start(self.situation)
        # A preview and a calibration have no such field.
        if (scale := getattr(self.request, "stiffness_scale", 1.0)) != 1.0:
            self.generator.set_stiffness_scale(scale)
        self.warnings += self.generator.warnings
        if lack := self.situation.no_cell:
            self.warnings.append(f"The arm is not planned, only its tool, because {lack}")

    @abstractmethod
    async def gather(self) -> None:
        """Load and look up whatever takes time, so that `start` gets a fresh state of the arm."""

    @abstractmethod
    def start(self, situation: Situation) -> MotionGenerator:
        """The generator, at rest where the arm is."""

    @property
    def arrival(self) -> Arrival:
        return self.situation.settings.arrival

    def end(self, run: Run) -> None:  # noqa: B027
        """The run is over, however that came about."""

    def feedback(self, run: Run) -> Any:
        progress, waiting = float(run.setpoint.progress), bool(self.generator.waiting)
        return self.ACTION.Feedback(progress=progress, waiting=waiting, **self._errors(run))

    def result(self, run: Run) -> Any:
        result = self.result_of(run.ending, **self._errors(run))
        result.message += (
            f" The tool is {1000 * result.position_error:.1f} mm and "
            f"{math.degrees(result.orientation_error):.1f} degrees from the goal."
        )
        return result

    def result_of(self, ending: Ending, **fields: Any) -> Any:
        """Also for a request that has had no run. Its errors are then not a number."""
        result = self.ACTION.Result(outcome=ending.outcome, message=ending.reason, **fields)
        result.success = ending.outcome == Outcome.ARRIVED
        if hasattr(result, "position_error") and not fields:
            result.position_error = result.orientation_error = math.nan
        return result

    def preview(self, response: Any) -> None:
        """Fill in the answer of the service."""
        generator, cell = self.generator, self.situation.cell
        response.success, response.duration = True, float(generator.duration)
        poses = generator.planned_path(_PATH_SAMPLES)
        response.path = path_message(poses, self.situation.base_frame)
        if cell:
            response.joint_names = cell.robot.joint_names
            response.joints = generator.planned_joints(_PATH_SAMPLES).ravel().tolist()

    def _errors(self, run: Run) -> dict[str, Any]:
        goal = self.generator.goal
        return {
            "goal": stamped(goal, run.base_frame),
            "position_error": run.measured.distance_to(goal),
            "orientation_error": run.measured.angle_to(goal),
        }
