"""The options with which rollout and simulate run a job, and the run that they ask for."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence

from sdsrm_core.arrays import Array
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.cli.arguments import pose
from sdsrm_core.errors import SdsrmError
from sdsrm_core.job import Hand, Job, JobRun
from sdsrm_core.job.steps import MotionStep
from sdsrm_core.pose import Pose
from sdsrm_core.robot import Robot

_FOR_SKILLS = ("goal", "switch_at", "rotate_approach", "no_resume")


def is_job(path: str) -> bool:
    return path.lower().endswith((".yaml", ".yml")) and not path.endswith("metadata.yaml")


def add_job_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("for a job").add_argument
    add(
        "--step-goal",
        type=_step_goal,
        action="append",
        default=[],
        metavar="STEP POSE",
        help="another goal for that step; it may be given for several",
    )
    add("--from-step", metavar="STEP", help="begin with that step")


class JobRequest:
    """A job, and how it is to be performed.

    Attributes:
        goals: Those that were given, by the name of their step.
        start: By default where the step before ends, or else where the job was shown to begin.
    """

    def __init__(self, arguments: Namespace, default_start: Pose | None = None) -> None:
        for name in _FOR_SKILLS:
            if getattr(arguments, name) is not None and getattr(arguments, name) is not False:
                raise SdsrmError(
                    f"--{name.replace('_', '-')} is for a skill. Give a job's goals with "
                    "--step-goal STEP POSE, and the rest in its file."
                )
        self.job, self._arguments = Job.load(arguments.skill), arguments
        self.goals: dict[str, Pose] = dict(arguments.step_goal)
        if len(self.goals) < len(arguments.step_goal):
            raise SdsrmError("--step-goal names a step twice. Give each one goal.")
        if not (start := arguments.start or default_start or self._usual_start()):
            raise SdsrmError(f"{arguments.skill}: no step moves the arm. Give --start POSE.")
        self.start: Pose = start

    def run(
        self,
        hand: Hand | None = None,
        robot: Robot | None = None,
        joints: Array | None = None,
        obstacles: Sequence[Obstacle] = (),
    ) -> JobRun:
        """A new run. Without a `hand` it is a preview."""
        arguments = self._arguments
        return self.job.start(
            self.start,
            hand,
            self.goals,
            arguments.speed,
            from_step=arguments.from_step,
            robot=robot,
            joints=joints,
            obstacles=obstacles,
        )

    def _usual_start(self) -> Pose | None:
        start = self.job.start_pose
        for step in self.job.steps if self._arguments.from_step else ():
            if step.name == self._arguments.from_step:
                break
            if isinstance(step, MotionStep):
                start = self.goals.get(step.name, step.goal)
        return start


def _step_goal(text: str) -> tuple[str, Pose]:
    step, _, numbers = text.replace("=", " ").strip().partition(" ")
    if not numbers:
        raise ArgumentTypeError(f"{text!r} has no pose. Give a step's name, and x y z qx qy qz qw")
    return step, pose(numbers)
