"""Planning a job's motions one after another, each from where the one before it ends."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sdsrm_core.arrays import Array
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.errors import SdsrmError
from sdsrm_core.job.steps import MotionStep, SkillStep, Step
from sdsrm_core.motion.arm.goal_search import Detour, GoalSearch
from sdsrm_core.motion.goal_noise import GoalHistory
from sdsrm_core.motion.limits import Limits
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.straight import move_to
from sdsrm_core.motion.workspace import Workspace
from sdsrm_core.pose import Pose
from sdsrm_core.robot import Robot

MOVE_STIFFNESS = 1000.0, 50.0  # N/m and Nm/rad, for a motion that nobody taught
_SAME_TURN = math.radians(10.0)


class Stance(NamedTuple):
    """Where the arm is at rest. `joints` (7,) are None if only the tool is planned."""

    pose: Pose
    joints: Array | None


class Stage(NamedTuple):
    """One step's `motion`, and the stance that it was planned from."""

    motion: Motion
    start: Stance


@dataclass(frozen=True)
class Itinerary:
    """All that the motions depend on, apart from the start. `goals` has every motion step's."""

    steps: tuple[Step, ...]
    goals: dict[str, Pose]
    speed: float
    limits: Limits | None
    workspace: Workspace
    robot: Robot | None
    obstacles: tuple[Obstacle, ...]
    move_stiffness: tuple[float, float]

    def with_goal(self, step: Step, goal: Pose) -> "Itinerary":
        return replace(self, goals=self.goals | {step.name: goal})

    def stages(self, first: int, stance: Stance, resume: bool = False) -> dict[int, Stage]:
        """The stages from `steps[first]` on, by index. Only that step itself may `resume`."""
        stages = {}
        for index, step in enumerate(self.steps[first:], start=first):
            if isinstance(step, MotionStep):
                with naming(step):
                    motion = self._motion(index, step, stance, resume and index == first)
                joints = None if self.robot is None else motion.planned_joints(2)[-1]
                stages[index], stance = Stage(motion, stance), Stance(motion.goal, joints)
        return stages

    def standstill(self, stance: Stance) -> Motion:
        """What holds the arm while a run begins with the hand, or with a wait."""
        return move_to(stance.pose, stance.pose, **self._stiffness(), **self._arguments(stance))

    def _motion(self, index: int, step: MotionStep, stance: Stance, resume: bool) -> Motion:
        goal, speed = self.goals[step.name], self.speed * step.speed
        if not isinstance(step, SkillStep):
            return move_to(stance.pose, goal, speed, **self._stiffness(), **self._arguments(stance))
        return step.skill.start(
            stance.pose,
            goal,
            speed,
            rotate_approach=step.rotate_approach,
            rotate_departure=self._has_come_turned(index, stance.pose),
            resume=resume,
            **self._arguments(stance),
        )

    def _has_come_turned(self, index: int, pose: Pose) -> bool:
        """A hand that went in along a turned approach must come out along it too."""
        motions = [step for step in self.steps[:index] if isinstance(step, MotionStep)]
        if not (motions and isinstance(last := motions[-1], SkillStep) and last.rotate_approach):
            return False
        return pose.angle_to(self.goals[last.name]) < _SAME_TURN

    def _stiffness(self) -> dict[str, Any]:
        skills = [step.skill for step in self.steps if isinstance(step, SkillStep)]
        linear = [self.move_stiffness[0], *(skill.max_linear_stiffness for skill in skills)]
        angular = [self.move_stiffness[1], *(skill.max_angular_stiffness for skill in skills)]
        return {"linear_stiffness": min(linear), "angular_stiffness": min(angular)}

    def _arguments(self, stance: Stance) -> dict[str, Any]:
        return {
            "limits": self.limits,
            "workspace": self.workspace,
            "robot": self.robot,
            "joints": stance.joints,
            "obstacles": self.obstacles,
        }


@dataclass(frozen=True, eq=False)
class Replan:
    """The result of a `JobSearch`, for `JobRun.adopt`.

    Attributes:
        ticket, index, history, goal, under_way: The search's.
        stages: New ones for the steps that have not begun.
        detour: For a step under way with a robot, its way to the goal.
    """

    ticket: int
    index: int
    history: GoalHistory
    goal: Pose
    under_way: bool
    stages: dict[int, Stage]
    detour: Detour | None = None


@dataclass(frozen=True, eq=False)
class JobSearch:
    """Plans a new goal for `steps[index]`, and every later step after it. It can be pickled.

    Attributes:
        ticket: The run's at the time. Each goal that it takes gives it another.
        history: The step's goals, with the new one among them.
        itinerary: With the new goal in it.
        start: Where the step will begin. None if it is under way.
        diversion: For a step under way with a robot, the search for its own way.
    """

    ticket: int
    index: int
    history: GoalHistory
    itinerary: Itinerary
    start: Stance | None
    diversion: GoalSearch | None = None

    def __call__(self) -> Replan:
        itinerary, step = self.itinerary, self.itinerary.steps[self.index]
        goal = itinerary.goals[step.name]
        if self.start:
            stages = itinerary.stages(self.index, self.start)
            return Replan(self.ticket, self.index, self.history, goal, False, stages)
        with naming(step):
            detour = self.diversion() if self.diversion else None
        end = Stance(goal, detour.end_joints if detour else None)
        stages = itinerary.stages(self.index + 1, end)
        return Replan(self.ticket, self.index, self.history, goal, True, stages, detour)


@contextlib.contextmanager
def naming(step: Step) -> Iterator[None]:
    """Put the step's name before a refusal, which keeps its type and its attributes."""
    try:
        yield
    except SdsrmError as error:
        error.args = (f"Step {step.name!r}: {error}",)
        raise
