"""The options that rollout and simulate share, and the motion that they ask for."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from sdsrm_core.arrays import Array
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.cli.arguments import not_negative, pose, positive
from sdsrm_core.cli.console import Console
from sdsrm_core.cli.job_request import add_job_arguments
from sdsrm_core.errors import SdsrmError
from sdsrm_core.motion.motion import Motion
from sdsrm_core.pose import Pose
from sdsrm_core.robot import Robot
from sdsrm_core.sim.trajectory import MAX_DURATION, GoalSwitch
from sdsrm_core.skill.skill import Skill
from sdsrm_core.skill.ways import ways_warning

_NOTABLE_DEPTH = 0.003  # m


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
    add("--no-resume", action="store_true", help="run it all, even from a start on the path")
    add_job_arguments(parser)


class Request:
    """A skill, and how it is to be performed. All of it is checked here, before any work."""

    def __init__(self, arguments: Namespace, default_start: Pose | None = None) -> None:
        goal, switch_at = arguments.goal, arguments.switch_at
        if goal is None and (switch_at is not None or arguments.rotate_approach):
            option = "--rotate-approach" if switch_at is None else "--switch-at"
            raise SdsrmError(f"{option} has no goal to work on. Give --goal POSE with it.")
        if arguments.step_goal or arguments.from_step:
            raise SdsrmError(f"{arguments.skill}: is no job, so it has no steps. Give --goal POSE.")
        self.skill = Skill.load(arguments.skill)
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

    def motion(
        self,
        robot: Robot | None = None,
        joints: Array | None = None,
        obstacles: Sequence[Obstacle] = (),
    ) -> Motion:
        """A new motion. A goal that comes later is left to `switch`."""
        arguments = self._arguments
        goal = None if self.switch else arguments.goal
        return self.skill.start(
            self.start,
            goal,
            arguments.speed,
            rotate_approach=arguments.rotate_approach,
            resume=not arguments.no_resume,
            robot=robot,
            joints=joints,
            obstacles=obstacles,
        )

    def explain(self, motion: Motion, poses: Array, console: Console) -> None:
        """Say where `motion` began, and what else is unexpected in its `poses` (samples, 7)."""
        if motion.start_progress > 0.0:
            at_goal = motion.start_progress == 1.0
            where = "at the goal" if at_goal else f"at {motion.start_progress:.0%} of the path"
            console.say(f"The start is {where}, so the run resumes there. --no-resume runs it all.")
        if len(self.skill.ways) > 1:
            console.warn(ways_warning(self.skill.ways))
        shown = min(demo.positions[:, 2].min() for demo in self.skill.demonstrations)
        depth = min(shown, poses[0, 2], poses[-1, 2]) - poses[:, 2].min()
        if depth > _NOTABLE_DEPTH:
            console.warn(
                f"The path goes {1e3 * depth:.0f} mm lower than its start, its goal and all that "
                "was shown. Check that nothing is there, or begin nearer to a shown start."
            )
