"""The options that rollout and simulate share, and the motion or job that they ask for."""

import warnings
from argparse import ArgumentParser, Namespace
from typing import Any

from sdsrm_core.arrays import Array
from sdsrm_core.cli.arguments import not_negative, pose, positive, step_goal
from sdsrm_core.cli.console import Console
from sdsrm_core.errors import SdsrmError, SdsrmWarning
from sdsrm_core.job import Hand, Job, JobRun
from sdsrm_core.job.steps import MotionStep
from sdsrm_core.motion.motion import Motion
from sdsrm_core.pose import Pose
from sdsrm_core.sim.trajectory import MAX_DURATION, GoalSwitch
from sdsrm_core.skill.skill import Skill
from sdsrm_core.skill.ways import ways_warning

_MAX_DIP = 0.003  # m. A path that dips further below the demonstrations may hit the table.
_SKILL_OPTIONS = ("goal", "switch_at", "rotate_approach", "no_resume")


def add_motion_arguments(parser: ArgumentParser, output_required: bool) -> None:
    parser.epilog = (
        "POSE is x y z qx qy qz qw, in metres in the base frame: seven arguments, or one in quotes."
    )
    add = parser.add_argument
    add("skill", metavar="SKILL", help="a skill or a job, from 'sdsrm train'")
    add("-o", "--output", required=output_required, metavar="FILE.csv", help="the table to write")
    add("--start", type=pose, metavar="POSE", help="default: the first demonstration's start")
    add("--goal", type=pose, metavar="POSE", help="default: the taught goal")
    add("--switch-at", type=not_negative, metavar="SECONDS", help="give --goal only at this time")
    add("--rotate-approach", action="store_true", help="turn the path and stiffness with --goal")
    add("--speed", type=positive, default=1.0, metavar="X", help="1 is as shown (default: 1)")
    add("--stiffness-scale", type=positive, default=1.0, metavar="X", help="up to 1 (default: 1)")
    add("--no-resume", action="store_true", help="run it all, even from a start on the path")
    add = parser.add_argument_group("for a job").add_argument
    add(
        "--step-goal",
        type=step_goal,
        action="append",
        default=[],
        metavar="STEP POSE",
        help="another goal for that step; it may be given for several",
    )
    add("--from-step", metavar="STEP", help="begin with that step")


class SkillRequest:
    """A skill, and how it is to be performed. All of it is checked here, before any work."""

    def __init__(self, arguments: Namespace, default_start: Pose | None = None) -> None:
        goal, switch_at = arguments.goal, arguments.switch_at
        if goal is None and (switch_at is not None or arguments.rotate_approach):
            option = "--rotate-approach" if switch_at is None else "--switch-at"
            raise SdsrmError(f"{option} has no goal to work on. Give --goal POSE with it.")
        if arguments.step_goal or arguments.from_step:
            raise SdsrmError(f"{arguments.skill}: is no job, so it has no steps. Give --goal POSE.")
        self.skill = Skill.load(arguments.skill)
        self.skills = [self.skill]
        if max(self.skill.duration / arguments.speed, switch_at or 0.0) > MAX_DURATION:
            raise SdsrmError(
                f"{arguments.skill}: the motion would last over {MAX_DURATION:.0f} s. "
                "Give a higher --speed or an earlier --switch-at."
            )
        self.start = arguments.start or default_start or self.skill.demonstrations[0].pose(0)
        self.switch = None
        if switch_at is not None:
            self.skill.workspace.check(goal, "goal")
            self.switch = GoalSwitch(switch_at, goal, arguments.rotate_approach)
        self._arguments = arguments

    def motion(self, **planning: Any) -> Motion:
        """A new motion, given `Skill.start`'s keywords for the arm. `switch` has a later goal."""
        arguments = self._arguments
        motion = self.skill.start(
            self.start,
            None if self.switch else arguments.goal,
            arguments.speed,
            rotate_approach=arguments.rotate_approach,
            resume=not arguments.no_resume,
            **planning,
        )
        motion.set_stiffness_scale(arguments.stiffness_scale)
        return motion

    def explain(self, motion: Motion, poses: Array, console: Console) -> None:
        """Say where `motion` began, and what else is unexpected in its `poses` (samples, 7)."""
        if motion.start_progress > 0.0:
            at_goal = motion.start_progress == 1.0
            where = "at the goal" if at_goal else f"at {motion.start_progress:.0%} of the path"
            console.say(f"The start is {where}, so the run resumes there. --no-resume runs it all.")
        for warning in motion.warnings:
            console.warn(warning)
        if len(self.skill.ways) > 1:
            console.warn(ways_warning(self.skill.ways))
        shown = min(demo.positions[:, 2].min() for demo in self.skill.demonstrations)
        depth = min(shown, poses[0, 2], poses[-1, 2]) - poses[:, 2].min()
        if depth > _MAX_DIP:
            console.warn(
                f"The path goes {1e3 * depth:.0f} mm lower than its start, its goal and all that "
                "was shown. Check that nothing is there, or begin nearer to a shown start."
            )


class JobRequest:
    """A job, and how it is to be performed.

    Attributes:
        goals: Those that were given, by the name of their step.
        start: By default where the step before ends, or else where the demonstrations began.
    """

    def __init__(self, arguments: Namespace, default_start: Pose | None = None) -> None:
        for name in _SKILL_OPTIONS:
            if getattr(arguments, name) is not None and getattr(arguments, name) is not False:
                raise SdsrmError(
                    f"--{name.replace('_', '-')} is for a skill. Give a job's goals with "
                    "--step-goal STEP POSE, and the rest in its file."
                )
        self.job, self._arguments = Job.load(arguments.skill), arguments
        self.skills = list(self.job.skills.values())
        self.goals: dict[str, Pose] = dict(arguments.step_goal)
        if len(self.goals) < len(arguments.step_goal):
            raise SdsrmError("--step-goal names a step twice. Give each one goal.")
        if not (start := arguments.start or default_start or self._default_start()):
            raise SdsrmError(f"{arguments.skill}: no step moves the arm. Give --start POSE.")
        self.start: Pose = start

    def run(self, hand: Hand | None = None, **planning: Any) -> JobRun:
        """A new run, given `Job.start`'s keywords for the arm. Without a `hand` it is a preview."""
        speed, first = self._arguments.speed, self._arguments.from_step
        run = self.job.start(self.start, hand, self.goals, speed, from_step=first, **planning)
        run.set_stiffness_scale(self._arguments.stiffness_scale)
        for warning in run.warnings:
            warnings.warn(warning, SdsrmWarning, stacklevel=2)
        return run

    def _default_start(self) -> Pose | None:
        start = self.job.start_pose
        for step in self.job.steps if self._arguments.from_step else ():
            if step.name == self._arguments.from_step:
                break
            if isinstance(step, MotionStep):
                start = self.goals.get(step.name, step.goal)
        return start
