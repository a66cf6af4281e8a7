"""sdsrm simulate."""

from argparse import ArgumentParser, Namespace

from sdsrm_core.cli.arguments import check_output, not_negative
from sdsrm_core.cli.console import Console
from sdsrm_core.cli.request import Request, add_motion_arguments
from sdsrm_core.cli.tables import write_trajectory
from sdsrm_core.sim.figures import frame_doubts, problems, tracking_figures
from sdsrm_core.sim.performance import simulate
from sdsrm_core.sim.pictures.video import VideoWriter
from sdsrm_core.sim.trajectory import roll_out

SUMMARY = "Perform a skill on the simulated Panda, under torque control."

_PREVIEW_STEP = 0.02  # s


def add_arguments(parser: ArgumentParser) -> None:
    add_motion_arguments(parser, output_required=False)
    parser.add_argument(
        "--friction",
        type=not_negative,
        default=0.0,
        metavar="NM",
        help="dry friction at each joint; the demo has 0.5 (default: 0)",
    )
    parser.add_argument("--view", action="store_true", help="watch in a window, in real time")
    add_video_argument(parser)


def add_video_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--video", metavar="FILE", help="write an .mp4, .webm, .webp or .gif")


def open_video(path: str | None, others: list[str | None]) -> VideoWriter | None:
    """The writer for --video, if that was given. It must not be one of the files `others`."""
    if path is None:
        return None
    check_output(path, others)
    return VideoWriter(path)


def run(arguments: Namespace, console: Console) -> int:
    if arguments.output is not None:
        check_output(arguments.output, [arguments.skill])
    console.progress("Loading")
    request = Request(arguments)
    request.skill.check_stiffness()
    video = open_video(arguments.video, [arguments.skill, arguments.output])
    console.progress("Choosing the starting joints")
    motion = request.motion()
    preview = roll_out(motion, request.start, request.switch, dt=_PREVIEW_STEP)
    request.explain(motion, preview.poses, console)
    performed = simulate(
        request.motion(),
        request.start,
        request.switch,
        path=preview.poses,
        friction=arguments.friction,
        viewer=arguments.view,
        on_progress=console.progress,
    )

    joints = " ".join(f"{joint:.3f}" for joint in performed.clip.frames[0].joints)
    console.say(f"Simulated {performed.setpoints.times[-1]:.2f} s, from the joints {joints}")
    console.table([(f.name, f.shown(f.value)) for f in tracking_figures(performed)])
    for doubt in frame_doubts(request.skill) + problems(performed):
        console.warn(doubt)
    if arguments.output is not None:
        console.progress("Writing")
        write_trajectory(arguments.output, performed.setpoints, performed.measured)
        console.say(f"Wrote {arguments.output}")
    if video:
        video.write([performed.clip], console.progress)
        console.say(f"Wrote {arguments.video}")
    return 1 if performed.arrival is None else 0
