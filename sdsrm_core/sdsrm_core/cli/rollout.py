"""sdsrm rollout."""

from argparse import ArgumentParser, Namespace

from sdsrm_core.cli.arguments import check_output
from sdsrm_core.cli.console import Console
from sdsrm_core.cli.request import Request, add_motion_arguments
from sdsrm_core.cli.tables import write_trajectory
from sdsrm_core.report.text import pose_text
from sdsrm_core.sim.trajectory import roll_out

SUMMARY = "Write the poses and stiffness of one motion, at 1 kHz."


def add_arguments(parser: ArgumentParser) -> None:
    add_motion_arguments(parser, output_required=True)


def run(arguments: Namespace, console: Console) -> int:
    check_output(arguments.output, [arguments.skill])
    console.progress("Loading")
    request = Request(arguments)
    motion = request.motion()
    setpoints = roll_out(motion, request.start, request.switch, on_progress=console.progress)
    request.explain(motion, setpoints.poses, console)
    console.progress("Writing")
    write_trajectory(arguments.output, setpoints)
    console.say(
        f"Wrote {arguments.output}: {setpoints.times[-1]:.2f} s, to {pose_text(motion.goal)}"
    )
    return 0
