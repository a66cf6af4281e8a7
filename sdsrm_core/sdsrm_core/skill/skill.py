"""A trained skill."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.errors import SdsrmError, require_positive
from sdsrm_core.files import PathLike
from sdsrm_core.motion.limits import Limits
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.path import Path
from sdsrm_core.motion.placement import Placement
from sdsrm_core.motion.workspace import Workspace, workspace_around
from sdsrm_core.pose import Pose
from sdsrm_core.skill.comparison import replay_error
from sdsrm_core.skill.model import Model
from sdsrm_core.skill.storage import Contents, damaged, read_skill, write_skill

# Beyond these, a speed is a slip of the keyboard, and its squares leave the range of a float.
_SLOWEST, _FASTEST = 1e-6, 1e6


class Skill:
    """What was learned from some demonstrations. It is immutable; `train` and `load` make one."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._model = Model(contents.demos, contents.options)
        self._workspace = workspace_around(demo.positions for demo in contents.demos)

    @classmethod
    def load(cls, path: PathLike) -> "Skill":
        """Read a skill file of this or any earlier release."""
        contents = read_skill(path)
        try:
            return cls(contents)
        except SdsrmError as error:
            raise damaged(path, error) from error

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
        limits: Limits | None = None,
        workspace: Workspace | None = None,
    ) -> Motion:
        """Begin a run, at rest.

        Args:
            start: Where the arm is.
            goal: Where to end; by default the taught goal.
            speed: The pace, against the demonstrations'. The limits still hold.
            rotate_approach: Turn the path and the stiffness with `goal`.
            limits: By default `Limits()`.
            workspace: By default the skill's.
        """
        if not _SLOWEST <= require_positive("speed", speed) <= _FASTEST:
            raise SdsrmError(
                f"speed is {speed:g}. Give {_SLOWEST:g} to {_FASTEST:g}; 1 is as shown."
            )
        goal = self.goal if goal is None else goal
        workspace = workspace or self._workspace
        workspace.check(start, "start")
        workspace.check(goal, "goal")
        placement = Placement(self.goal, goal, rotate_approach)
        path, limits = self._path(placement.relative(start)), limits or Limits()
        maxima = np.array([self.max_linear_stiffness, self.max_angular_stiffness])
        return Motion(path, self.goal, maxima, start, placement, float(speed), limits, workspace)

    def replay_errors(self) -> list[tuple[float, float]]:
        """For each demonstration, how far it and the path from its start are apart, on average.

        Each pair is a distance in metres and an angle in radians.
        """
        placement = Placement(self.goal, self.goal, rotate_approach=False)
        errors = []
        for demo in self.demonstrations:
            path = self._path(placement.relative(demo.pose(0)))
            errors.append(replay_error(placement.place(path.poses), demo))
        return errors

    def _path(self, start: Array) -> Path:
        return Path(self._model.course(start[:3], start[3:]), start)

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
    def method(self) -> str:
        return self._contents.options.method

    @property
    def stiffness(self) -> str:
        """The choice given to `train`: "variable" or "constant"."""
        return self._contents.options.stiffness

    @property
    def max_linear_stiffness(self) -> float:
        """In N/m."""
        return self._contents.options.max_linear_stiffness

    @property
    def max_angular_stiffness(self) -> float:
        """In Nm/rad."""
        return self._contents.options.max_angular_stiffness
