"""sdsrm simulate."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.cell.obstacle_file import load_obstacles
from sdsrm_core.cell.obstacles import Obstacle
from sdsrm_core.cli.arguments import check_output, joints, not_negative
from sdsrm_core.cli.console import Console
from sdsrm_core.cli.job_request import JobRequest, is_job
from sdsrm_core.cli.request import Request, add_motion_arguments
from sdsrm_core.cli.tables import write_run
from sdsrm_core.errors import SdsrmError
from sdsrm_core.job import Job
from sdsrm_core.motion.arm.hand_clearance import taught_contacts
from sdsrm_core.motion.motion import Motion
from sdsrm_core.robot import Robot, franka
from sdsrm_core.robot.franka import HAND_WIDTH
from sdsrm_core.sim import SimulatedArm
from sdsrm_core.sim.figures import frame_doubts, problems, tracking_figures
from sdsrm_core.sim.kinematics import starting_joints
from sdsrm_core.sim.panda import HAND_LINKS
from sdsrm_core.sim.performance import perform
from sdsrm_core.sim.pictures.video import VideoWriter
from sdsrm_core.sim.run import Run
from sdsrm_core.sim.scene import Scene
from sdsrm_core.sim.stand_ins import StandInPerformance, blocks_for
from sdsrm_core.sim.trajectory import MAX_DURATION, roll_out
from sdsrm_core.skill.skill import Skill

SUMMARY = "Plan a skill or a job for the whole arm, and perform it on a simulated one."

_PREVIEW_STEP = 0.02  # s


class _Simulated(NamedTuple):
    run: Run
    skills: list[Skill]
    job: Job | None = None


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
    obstacles = () if arguments.obstacles is None else load_obstacles(arguments.obstacles)
    video = open_video(arguments.video, [arguments.skill, arguments.obstacles, arguments.output])
    console.progress("Loading")
    simulate = _simulate_job if is_job(arguments.skill) else _simulate_skill
    performed, skills, job = simulate(arguments, obstacles, console)
    performed = _excused(performed, _touched(arguments, obstacles, skills))

    console.table([(f.name, f.shown(f.value)) for f in tracking_figures(performed)])
    for doubt in [doubt for skill in skills for doubt in frame_doubts(skill)] + problems(performed):
        console.warn(doubt)
    if arguments.output is not None:
        console.progress("Writing")
        write_run(arguments.output, performed, job)
        console.say(f"Wrote {arguments.output}")
    if video:
        video.write([performed.clip], console.progress)
        console.say(f"Wrote {arguments.video}")
    is_whole = performed.arrival is not None and not performed.fault
    return 0 if is_whole and not (performed.strikes or performed.reflexes) else 1


def _simulate_skill(
    arguments: Namespace, obstacles: Sequence[Obstacle], console: Console
) -> _Simulated:
    robot, scene = Robot.named(arguments.arm), Scene.of(obstacles)
    request = Request(arguments, robot.pose(arguments.joints) if arguments.joints else None)
    request.skill.check_stiffness()

    def preview(motion: Motion) -> Array:
        return roll_out(motion, request.start, request.switch, dt=_PREVIEW_STEP).poses

    console.progress("Planning")
    start = np.array(
        arguments.joints
        or starting_joints(request.start, preview(request.motion()), scene, robot.limits)
    )
    # This run without physics refuses a later goal too, before anything is simulated.
    motion = request.motion(robot, start, obstacles)
    request.explain(motion, preview(motion), console)
    with _arm(arguments, scene, start) as arm:
        motion = request.motion(robot, start, obstacles)
        performed = perform(
            arm, motion, request.switch, real_time=arguments.view, on_progress=console.progress
        )
    _say_start(arguments, start, performed, console)
    return _Simulated(performed, [request.skill])


def _simulate_job(
    arguments: Namespace, obstacles: Sequence[Obstacle], console: Console
) -> _Simulated:
    robot = Robot.named(arguments.arm)
    request = JobRequest(arguments, robot.pose(arguments.joints) if arguments.joints else None)
    skills = list(request.job.skills.values())
    for skill in skills:
        skill.check_stiffness()

    console.progress("Planning")
    preview = request.run()
    if preview.duration > MAX_DURATION:
        raise SdsrmError(
            f"{arguments.skill}: the job would last over {MAX_DURATION:.0f} s. "
            "Give a higher --speed or a later --from-step."
        )
    blocks = blocks_for(request.job, _touched(arguments, obstacles, skills))
    scene = replace(Scene.of(obstacles), grip=HAND_WIDTH, objects=blocks)
    start = np.array(
        arguments.joints
        or starting_joints(request.start, preview.planned_path(), scene, robot.limits)
    )
    with _arm(arguments, scene, start) as arm:
        begin = partial(request.run, robot=robot, joints=start, obstacles=obstacles)
        performance = StandInPerformance(arm, request.job, preview.current, begin, console.progress)
        performance.finish(real_time=arguments.view)
    performed = performance.run()
    _say_start(arguments, start, performed, console)
    if blocks:
        console.say(
            "Each object was a small block of its grasp's width and mass, there only while it "
            "was held.\nIts real shape, and what it stands on, were not simulated."
        )
    console.table([(name, f"{begin:.2f} to {end:.2f} s") for name, begin, end in performed.phases])
    console.say()
    return _Simulated(performed, skills, request.job)


def _say_start(arguments: Namespace, start: Array, performed: Run, console: Console) -> None:
    began = " ".join(f"{joint:.3f}" for joint in start)
    console.say(f"Simulated {performed.setpoints.times[-1]:.2f} s, from the joints {began}")
    if not arguments.joints:
        console.say("They were chosen to suit the path. Give your arm's with --joints.")


def _touched(
    arguments: Namespace, obstacles: Sequence[Obstacle], skills: Sequence[Skill]
) -> set[str]:
    demos = [demo for skill in skills for demo in skill.demonstrations]
    return taught_contacts(Robot.named(arguments.arm), obstacles, demos) if demos else set()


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
