"""Planning a job's motions one after another, each from where the one before it ends."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from sdsrm_core.cell.cell import Cell
from sdsrm_core.job.order import first_of, naming
from sdsrm_core.job.steps import MotionStep, MoveStep, Step
from sdsrm_core.job.steps.step import MotionRequest
from sdsrm_core.motion.limits import Limits
from sdsrm_core.motion.measurement import Measurement
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.running.place import Place
from sdsrm_core.motion.running.replanning import Replan, Search
from sdsrm_core.motion.workspace import Workspace
from sdsrm_core.pose import Pose

MOVE_STIFFNESS = (1000.0, 50.0)  # N/m and Nm/rad, for a motion that nobody taught
_SAME_ANGLE = math.radians(10.0)  # A tool that is turned less from a goal is still at it.


class JobChange(NamedTuple):
    """What the search for a step's new goal finds.

    Attributes:
        planner: With that goal in it.
        motions: New ones for the steps that had not begun.
        transition: For a step under way with a robot, the result of its motion's own search.
    """

    planner: "JobPlanner"
    motions: dict[str, Motion]
    transition: Replan | None = None


@dataclass(frozen=True)
class JobPlanner:
    """All that the motions depend on, apart from the start. `goals` has every motion step's."""

    steps: tuple[Step, ...]
    goals: dict[str, Pose]
    speed: float
    limits: Limits | None
    workspace: Workspace
    cell: Cell | None
    move_stiffness: tuple[float, float]

    def with_goal(self, step: str, goal: Pose) -> "JobPlanner":
        return replace(self, goals=self.goals | {step: goal})

    def motions(
        self, first: int, start: Measurement, resume: bool | Place = False
    ) -> dict[str, Motion]:
        """Those of `steps[first:]`, by name. Only the step `first` itself may `resume`."""
        motions = {}
        for index, step in enumerate(self.steps[first:], start=first):
            if isinstance(step, MotionStep):
                request = self._request(start, self.goals[step.name], self.speed)._replace(
                    resume=index == first and resume,
                    rotate_departure=self._has_come_turned(index, start.pose),
                )
                with naming(step):
                    motion = motions[step.name] = step.plan(request)
                start = Measurement(
                    motion.goal, motion.planned_joints(2)[-1] if self.cell else None
                )
        return motions

    def standstill(self, start: Measurement) -> Motion:
        """What keeps the arm still while a run begins with the hand, or with a wait."""
        return MoveStep("", start.pose).plan(self._request(start, start.pose, 1.0))

    def replan_ahead(self, index: int, start: Measurement) -> JobChange:
        """For a new goal of `steps[index]`, which will begin at `start`."""
        return JobChange(self, self.motions(index, start))

    def replan_under_way(self, index: int, search: Search | None) -> JobChange:
        """For a new goal of `steps[index]`, whose running motion has given the `search`."""
        step, transition, joints = self.steps[index], None, None
        if search:
            with naming(step):
                transition = search()
            plan, _ = transition.found
            joints = plan.joints.sample([plan.path.end])[0]
        later = self.motions(index + 1, Measurement(self.goals[step.name], joints))
        return JobChange(self, later, transition)

    def _has_come_turned(self, index: int, pose: Pose) -> bool:
        """A hand that went in along a turned approach must come out along it too."""
        last = first_of(MotionStep, reversed(self.steps[:index]))
        if not (last and last.rotate_approach):
            return False
        return pose.angle_to(self.goals[last.name]) < _SAME_ANGLE

    def _request(self, start: Measurement, goal: Pose, speed: float) -> MotionRequest:
        keywords = {
            "limits": self.limits,
            "workspace": self.workspace,
            "cell": self.cell,
            "joints": start.joints,
        }
        return MotionRequest(start.pose, goal, speed, keywords, self.move_stiffness)
