"""sdsrm rollout."""

from argparse import ArgumentParser, Namespace

from sdsrm_core.cli.arguments import check_output, is_job
from sdsrm_core.cli.console import Console
from sdsrm_core.cli.request import JobRequest, SkillRequest, add_motion_arguments
from sdsrm_core.cli.tables import step_columns, write_trajectory
from sdsrm_core.report.text import pose_text
from sdsrm_core.sim.trajectory import Player, roll_out

SUMMARY = "Write the poses and stiffness of one motion or job, at 1 kHz."


def add_arguments(parser: ArgumentParser) -> None:
    add_motion_arguments(parser, output_required=True)


def run(arguments: Namespace, console: Console) -> int:
    check_output(arguments.output, [arguments.skill])
    console.progress("Loading")
    if is_job(arguments.skill):
        job_request = JobRequest(arguments)
        job_run, steps = job_request.run(), job_request.job.steps
        player, indices = Player(job_run, job_request.start), [steps.index(job_run.current)]
        while not player.done:
            indices.append(steps.index(job_run.current, indices[-1]))
            console.progress("Rolling out", player.step().progress)
        setpoints, goal = player.trajectory(), job_run.goal
        columns = step_columns(job_request.job, indices)
    else:
        request = SkillRequest(arguments)
        motion = request.motion()
        setpoints = roll_out(motion, request.start, request.switch, on_progress=console.progress)
        request.explain(motion, setpoints.poses, console)
        goal, columns = motion.goal, {}
    console.progress("Writing")
    write_trajectory(arguments.output, setpoints, None, **columns)
    console.say(f"Wrote {arguments.output}: {setpoints.times[-1]:.2f} s, to {pose_text(goal)}")
    return 0
