"""sdsrm simulate."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.cli.arguments import check_output, joints, not_negative
from sdsrm_core.cli.console import Console
from sdsrm_core.cli.request import Request, add_motion_arguments
from sdsrm_core.cli.tables import write_trajectory
from sdsrm_core.motion.arm.hand import taught_contacts
from sdsrm_core.robot import Robot, franka
from sdsrm_core.robot.obstacle_file import load_obstacles
from sdsrm_core.sim import SimulatedArm
from sdsrm_core.sim.figures import frame_doubts, problems, tracking_figures
from sdsrm_core.sim.kinematics import starting_joints
from sdsrm_core.sim.panda import HAND_LINKS
from sdsrm_core.sim.performance import perform
from sdsrm_core.sim.pictures.video import VideoWriter
from sdsrm_core.sim.run import Run
from sdsrm_core.sim.scene import Scene
from sdsrm_core.sim.trajectory import roll_out

SUMMARY = "Plan a skill for the whole arm, and perform it on a simulated one with friction."

_PREVIEW_STEP = 0.02  # s


def add_arguments(parser: ArgumentParser) -> None:
    add_motion_arguments(parser, output_required=False)
    add = parser.add_argument
    add("--joints", type=joints, help="the seven to begin from, in rad (default: ones that suit)")
    add("--obstacles", metavar="FILE.yaml", help="what the arm must keep clear of")
    add_arm_arguments(parser)
    add(
        "--friction",
        type=not_negative,
        metavar="NM",
        help="instead of the imperfections, only this dry friction at each joint, uncompensated",
    )
    add("--view", action="store_true", help="watch in a window, in real time")
    add_video_argument(parser)


def add_arm_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--arm", choices=tuple(franka.MODELS), default="panda", help="its limits and friction")
    add("--seed", type=int, default=0, metavar="N", help="of its imperfections (default: 0)")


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
        check_output(arguments.output, [arguments.skill, arguments.obstacles])
    console.progress("Loading")
    robot = Robot.named(arguments.arm)
    request = Request(arguments, robot.pose(arguments.joints) if arguments.joints else None)
    request.skill.check_stiffness()
    obstacles = () if arguments.obstacles is None else load_obstacles(arguments.obstacles)
    video = open_video(arguments.video, [arguments.skill, arguments.obstacles, arguments.output])

    console.progress("Planning")
    scene = Scene.of(obstacles)
    start = np.array(arguments.joints or _suitable_joints(request, robot, scene))
    # This run without physics refuses a later goal too, before anything is simulated.
    motion = request.motion(robot, start, obstacles)
    preview = roll_out(motion, request.start, request.switch, dt=_PREVIEW_STEP)
    request.explain(motion, preview.poses, console)
    with _arm(arguments, scene, start) as arm:
        motion = request.motion(robot, start, obstacles)
        performed = perform(
            arm, motion, request.switch, real_time=arguments.view, on_progress=console.progress
        )
    performed = _excused(performed, taught_contacts(robot, obstacles, request.skill.demonstrations))

    began = " ".join(f"{joint:.3f}" for joint in start)
    console.say(f"Simulated {performed.setpoints.times[-1]:.2f} s, from the joints {began}")
    if not arguments.joints:
        console.say("They were chosen to suit the path. Give your arm's with --joints.")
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
    return 1 if performed.arrival is None or performed.strikes or performed.reflexes else 0


def _suitable_joints(request: Request, robot: Robot, scene: Scene) -> Array:
    path = roll_out(request.motion(), request.start, request.switch, dt=_PREVIEW_STEP).poses
    return starting_joints(request.start, path, scene, robot.limits)


def _arm(arguments: Namespace, scene: Scene, start: Array) -> SimulatedArm:
    kind, view = arguments.arm, arguments.view
    if arguments.friction is None:
        return SimulatedArm.imperfect(kind, arguments.seed, scene=scene, joints=start, viewer=view)
    return SimulatedArm(scene, joints=start, friction=arguments.friction, viewer=view, arm=kind)


def _excused(performed: Run, touched: set[str]) -> Run:
    """The run without the strikes of the hand on obstacles that it was taught to touch."""
    meant = [{link, obstacle} for link in HAND_LINKS for obstacle in touched]
    strikes = {pair: time for pair, time in performed.strikes.items() if set(pair) not in meant}
    return replace(performed, strikes=strikes)
