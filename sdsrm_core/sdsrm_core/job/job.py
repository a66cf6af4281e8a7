"""A job: steps in a row."""

from collections.abc import Iterable, Mapping

from numpy.typing import ArrayLike

from sdsrm_core.cell.cell import Cell, cell_from
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.errors import SdsrmError
from sdsrm_core.files import PathLike
from sdsrm_core.job.hand import Hand
from sdsrm_core.job.order import carried_at, check_steps, first_of, index_of, motion_named, naming
from sdsrm_core.job.planning import MOVE_STIFFNESS, JobPlanner
from sdsrm_core.job.readiness import check_hand, check_place
from sdsrm_core.job.reading import read_steps
from sdsrm_core.job.run import JobRun
from sdsrm_core.job.steps import HandStep, MotionStep, SkillStep, Step
from sdsrm_core.job.writing import write_job
from sdsrm_core.motion.limits import Limits, require_speed
from sdsrm_core.motion.measurement import Measurement
from sdsrm_core.motion.running.arrival import Arrival
from sdsrm_core.motion.running.place import Place
from sdsrm_core.motion.workspace import Workspace, workspace_around
from sdsrm_core.pose import Pose, refuse_pose
from sdsrm_core.robot import Robot
from sdsrm_core.skill.skill import Skill


class Job:
    """Immutable. `train_job` and `load` make one, or give the `steps` yourself.

    Attributes:
        steps: In their order.
        warnings: What looked wrong in splitting the recordings. Each skill has its own too.
    """

    def __init__(self, steps: Iterable[Step], warnings: Iterable[str] = ()) -> None:
        self.steps, self.warnings = tuple(steps), tuple(warnings)
        check_steps(self.steps)

    @classmethod
    def load(cls, path: PathLike) -> "Job":
        """Read a job file and the skills beside it. docs/jobs.md gives its form."""
        return cls(read_steps(path))

    def save(self, path: PathLike) -> None:
        """Write NAME.job.yaml, and its skills beside it as NAME_1.skill and so on.

        It is saved whole or not at all. Only skills that an earlier job in that file has to
        itself are replaced. That file is kept as `.old`.
        """
        write_job(path, self.steps)

    @property
    def skills(self) -> dict[str, Skill]:
        """By the name of their step."""
        return {step.name: step.skill for step in self.steps if isinstance(step, SkillStep)}

    @property
    def goals(self) -> dict[str, Pose]:
        """The taught goal of every step that moves the arm, by its name."""
        return {step.name: step.goal for step in self.steps if isinstance(step, MotionStep)}

    @property
    def start_pose(self) -> Pose | None:
        """Where the first motion was shown to begin. None if no step moves the arm."""
        step = first_of(MotionStep, self.steps)
        return step.start_pose if step else None

    @property
    def uses_hand(self) -> bool:
        return any(isinstance(step, HandStep) for step in self.steps)

    @property
    def workspace(self) -> Workspace:
        """The Panda's reach, grown to hold the demonstrations."""
        demos = [demo for skill in self.skills.values() for demo in skill.demonstrations]
        return workspace_around(demo.positions for demo in demos) if demos else Workspace()

    def start(
        self,
        start: Pose,
        hand: Hand | None,
        goals: Mapping[str, Pose] | None = None,
        speed: float = 1.0,
        *,
        from_step: str | None = None,
        resume: bool | Place = True,
        limits: Limits | None = None,
        workspace: Workspace | None = None,
        arrival: Arrival | None = None,
        linear_stiffness: float = MOVE_STIFFNESS[0],
        angular_stiffness: float = MOVE_STIFFNESS[1],
        cell: Cell | None = None,
        joints: ArrayLike | None = None,
        robot: Robot | None = None,
        obstacles: Iterable[Obstacle] = (),
    ) -> JobRun:
        """Plan every step, and begin a run at rest. A refusal names the step.

        Args:
            start: Where the arm is.
            hand: The one to command. With None, for a preview, its steps only take their time.
            goals: By the step's name. The other steps go to their taught goals.
            from_step: The name of the step to begin with; by default the first.
            resume: For that step, as for `Skill.start`.
            arrival: How near the arm must come to each goal; by default `Arrival()`.
            linear_stiffness, angular_stiffness: Of the straight moves, unless a skill is softer.
            speed, limits, workspace, cell, joints, robot, obstacles: As for `Skill.start`.
        """
        if not isinstance(start, Pose):
            refuse_pose("start", start)
        steps, skills = self.steps, self.skills.values()
        first = 0 if from_step is None else index_of(steps, from_step)
        stiffness = (
            min([linear_stiffness, *(skill.max_linear_stiffness for skill in skills)]),
            min([angular_stiffness, *(skill.max_angular_stiffness for skill in skills)]),
        )
        goals, speed = self._goals_with(goals or {}), require_speed(speed)
        carried = carried_at(steps, first) if hand is None else check_hand(steps, first, hand)
        check_place(steps, first, start, goals)
        cell, workspace = cell_from(cell, robot, obstacles), workspace or self.workspace
        planner = JobPlanner(steps, goals, speed, limits, workspace, cell, stiffness)
        return JobRun(
            planner, first, Measurement(start, joints), hand, carried, arrival or Arrival(), resume
        )

    def _goals_with(self, given: Mapping[str, Pose]) -> dict[str, Pose]:
        if not isinstance(given, Mapping):
            raise SdsrmError("A job has a goal for each step. Give them as {'pick': pose}.")
        for name, goal in given.items():
            with naming(motion_named(self.steps, name)):
                if not isinstance(goal, Pose):
                    refuse_pose("goal", goal)
        return self.goals | dict(given)


def skills_of(trained: Skill | Job | None) -> list[Skill]:
    if isinstance(trained, Job):
        return list(trained.skills.values())
    return [trained] if trained else []
