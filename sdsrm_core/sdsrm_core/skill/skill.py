"""A trained skill."""

import copy
import dataclasses
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.cell.cell import Cell, cell_from
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.stiffness import ANGULAR, LINEAR
from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike
from sdsrm_core.motion.geometry.offset_weights import work_stretches
from sdsrm_core.motion.geometry.placement import Placement
from sdsrm_core.motion.geometry.stretching import stretched
from sdsrm_core.motion.limits import Limits, require_speed
from sdsrm_core.motion.measurement import Measurement
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.planning.plan import Planner
from sdsrm_core.motion.running.place import Place
from sdsrm_core.motion.workspace import Workspace, workspace_around
from sdsrm_core.pose import Pose
from sdsrm_core.robot import Robot
from sdsrm_core.skill.comparison import replay_error
from sdsrm_core.skill.model import SkillModel
from sdsrm_core.skill.planning import choose_layout
from sdsrm_core.skill.routes import Routes
from sdsrm_core.skill.stiffness_checks import excesses
from sdsrm_core.skill.storage import SKILL_FILE, SkillData, read_skill, write_skill

_PLACE_LOST = (
    "This run cannot go on from where the last one stopped, because the tool, the goal or the "
    "skill has changed too much since. It begins as a plain run does, and may repeat or skip work."
)


class Skill:
    """What was learned from some demonstrations. It is immutable; `train` and `load` make one."""

    def __init__(self, contents: SkillData) -> None:
        self._contents = contents
        self._model = SkillModel(contents.demos, contents.options)
        self._routes = Routes(self._model)
        self._workspace = workspace_around(demo.positions for demo in contents.demos)

    @classmethod
    def load(cls, path: PathLike) -> "Skill":
        """Read a skill file of this or any earlier release."""
        contents = read_skill(path)
        try:
            return cls(contents)
        except SdsrmError as error:
            raise SKILL_FILE.damaged(path, error) from error

    def _warned(self, warnings: tuple[str, ...]) -> "Skill":
        """A copy with other warnings, which need not be fitted again."""
        skill = copy.copy(self)
        skill._contents = self._contents._replace(warnings=warnings)
        return skill

    def save(self, path: PathLike) -> None:
        """Write the skill file. If that fails, a file that was there stays whole."""
        write_skill(path, self._contents)

    def start(
        self,
        start: Pose,
        goal: Pose | None = None,
        speed: float = 1.0,
        *,
        rotate_approach: bool = False,
        rotate_departure: bool = False,
        limits: Limits | None = None,
        workspace: Workspace | None = None,
        resume: bool | Place = True,
        cell: Cell | None = None,
        joints: ArrayLike | None = None,
        robot: Robot | None = None,
        obstacles: Iterable[Obstacle] = (),
    ) -> Motion:
        """Begin a run, at rest.

        Args:
            start: Where the arm is.
            goal: Where to end; by default the taught goal.
            speed: A factor on the demonstrations' speed. The limits still hold.
            rotate_approach: Turn the path and the stiffness with `goal`.
            rotate_departure: Turn the departure with `start`, so it keeps its way for the tool.
            limits: By default `Limits()`.
            workspace: By default the skill's.
            resume: From a start on what was shown, go on from there. If false, run it all.
                With the `place` of a stopped motion, go on with that, by default to its goal.
            cell: Plan its whole robot, and refuse what that cannot do. See docs/robot.md.
            joints: (7,): the robot's at `start`, in rad.
            robot, obstacles: Short for `cell=Cell(robot, obstacles)`.
        """
        speed, workspace = require_speed(speed), workspace or self._workspace
        maxima = self.max_linear_stiffness, self.max_angular_stiffness
        place = resume if isinstance(resume, Place) else None
        if isinstance(resume, Place):
            if (resume.placement.taught, resume.max_stiffness) != (self.goal, maxima):
                resume = True  # It is another skill's.
            elif goal is None:
                goal, rotate_approach = resume.placement.goal, resume.placement.rotate_approach
        goal = self.goal if goal is None else goal
        workspace.check(start, "start")
        workspace.check(goal, "goal")
        placement = Placement(self.goal, goal, rotate_approach)
        cell, limits = cell_from(cell, robot, obstacles), limits or Limits()
        layout = choose_layout(self._routes, start, placement, resume, rotate_departure)
        planner = Planner(
            Measurement(start, joints), cell, limits, speed, workspace, self.demonstrations
        )
        plan = planner.plan(partial(stretched, layout, start))
        warnings = (_PLACE_LOST,) if place and layout.nominal is not place.rest.nominal else ()
        return Motion(plan, np.array(maxima), self.stiffness == "recorded", warnings)

    def check_stiffness(
        self,
        max_linear_stiffness: float = LINEAR.controller_limit,
        max_angular_stiffness: float = ANGULAR.controller_limit,
    ) -> None:
        """Raise `SdsrmError` if a controller with these parameters would drop its commands."""
        limits = {LINEAR: max_linear_stiffness, ANGULAR: max_angular_stiffness}
        if messages := excesses(self._model.stiffness, limits):
            raise SdsrmError(" ".join(messages))

    def replay_errors(self) -> list[tuple[float, float]]:
        """For each demonstration, how far it is from the learned path from its start, on average.

        Each pair is a distance in metres and an angle in radians.
        """
        placement = Placement(self.goal, self.goal)
        return [
            replay_error(placement.apply(self._routes.fitted(start).nominal.poses), demo)
            for start, demo in zip(self._model.shown_starts, self.demonstrations, strict=True)
        ]

    @property
    def work(self) -> tuple[tuple[float, float], ...]:
        """The stretches that keep their shape, in m along the path from the first shown start."""
        nominal = self._routes.from_start(self._model.shown_starts[0]).nominal
        return work_stretches(nominal)

    @property
    def ways(self) -> tuple[tuple[str, ...], ...]:
        """The demonstrations' sources, grouped by the way that they take. Usually there is one."""
        demos = self.demonstrations
        return tuple(tuple(demos[index].source for index in way) for way in self._routes.ways)

    @property
    def goal(self) -> Pose:
        """The mean of the demonstrations' ends."""
        return self._model.goal

    @property
    def demonstrations(self) -> tuple[Demonstration, ...]:
        """The demonstrations after cleaning. Their `notes` say what it did."""
        return self._contents.demos

    @property
    def duration(self) -> float:
        """The demonstrations' mean duration, in seconds."""
        return sum(demo.duration for demo in self.demonstrations) / len(self.demonstrations)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What looked wrong in training."""
        return self._contents.warnings

    @property
    def workspace(self) -> Workspace:
        """The Panda's reach, grown to hold the demonstrations."""
        return self._workspace

    @property
    def base_frame(self) -> str:
        """The frame that the skill was taught in; empty if the recordings did not say."""
        return self.demonstrations[0].base_frame

    @property
    def tool_frame(self) -> str:
        """The frame that was recorded; empty if the recordings did not say."""
        return self.demonstrations[0].tool_frame

    @property
    def settings(self) -> dict[str, Any]:
        """The keywords that `train` was given, with the defaults of the others."""
        return dataclasses.asdict(self._contents.options)

    @property
    def method(self) -> str:
        return self._contents.options.method

    @property
    def stiffness(self) -> str:
        """The choice given to `train`: "variable", "constant" or "recorded"."""
        return self._contents.options.stiffness

    @property
    def approach(self) -> float:
        """As given to `train`, in metres."""
        return self._contents.options.approach

    @property
    def departure(self) -> float:
        """As given to `train`, in metres."""
        return self._contents.options.departure

    @property
    def min_linear_stiffness(self) -> float:
        """Of the softest place and direction, in N/m."""
        return self._model.stiffness[LINEAR].minimum

    @property
    def max_linear_stiffness(self) -> float:
        """Of the stiffest place and direction, in N/m."""
        return self._model.stiffness[LINEAR].maximum

    @property
    def min_angular_stiffness(self) -> float:
        """In Nm/rad."""
        return self._model.stiffness[ANGULAR].minimum

    @property
    def max_angular_stiffness(self) -> float:
        """In Nm/rad."""
        return self._model.stiffness[ANGULAR].maximum
