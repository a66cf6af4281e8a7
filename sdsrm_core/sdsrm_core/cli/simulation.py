"""sdsrm simulate."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.cell.cell import Cell
from sdsrm_core.cell.obstacle_file import load_obstacles
from sdsrm_core.cli.arguments import check_output, is_job, joints, not_negative
from sdsrm_core.cli.console import Console
from sdsrm_core.cli.request import JobRequest, SkillRequest, add_motion_arguments
from sdsrm_core.cli.tables import write_run
from sdsrm_core.errors import SdsrmError
from sdsrm_core.motion.motion import Motion
from sdsrm_core.motion.planning.constraints.tool_clearance import ToolClearance, taught_poses
from sdsrm_core.robot import Robot, franka
from sdsrm_core.robot.franka import HAND_WIDTH
from sdsrm_core.sim import SimulatedArm
from sdsrm_core.sim.figures import frame_warnings, problems, tracking_figures
from sdsrm_core.sim.kinematics import starting_joints
from sdsrm_core.sim.panda import HAND_LINKS
from sdsrm_core.sim.performance import perform
from sdsrm_core.sim.pictures.video import VideoWriter
from sdsrm_core.sim.run import RunLog
from sdsrm_core.sim.scene import Scene
from sdsrm_core.sim.stand_ins import StandInSimulation, blocks_for
from sdsrm_core.sim.trajectory import MAX_DURATION, roll_out

SUMMARY = "Plan a skill or a job for the whole arm, and perform it on a simulated one."

_PREVIEW_STEP = 0.02  # s. Choosing joints and checking a goal need no finer path.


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
    cell = Cell(Robot.named(arguments.arm), obstacles)
    start = cell.robot.pose(arguments.joints) if arguments.joints else None
    request = (
        JobRequest(arguments, start) if is_job(arguments.skill) else SkillRequest(arguments, start)
    )
    for skill in request.skills:
        skill.check_stiffness()
    demos = [demo for skill in request.skills for demo in skill.demonstrations]
    contacts = ToolClearance(cell, taught_poses(demos)).touched

    console.progress("Planning")
    if isinstance(request, JobRequest):
        job, log = request.job, _simulate_job(request, arguments, cell, contacts, console)
    else:
        job, log = None, _simulate_skill(request, arguments, cell, console)
    # The gripper may touch what it touched in the demonstrations.
    allowed = [{link, obstacle} for link in HAND_LINKS for obstacle in contacts]
    strikes = {pair: time for pair, time in log.strikes.items() if set(pair) not in allowed}
    log = replace(log, strikes=strikes)

    console.table([(f.name, f.shown(f.value)) for f in tracking_figures(log)])
    for warning in [*frame_warnings(*request.skills), *problems(log)]:
        console.warn(warning)
    if arguments.output is not None:
        console.progress("Writing")
        write_run(arguments.output, log, job)
        console.say(f"Wrote {arguments.output}")
    if video:
        video.write([log.clip], console.progress)
        console.say(f"Wrote {arguments.video}")
    return 0 if log.is_complete and not (log.strikes or log.reflexes) else 1


def _simulate_skill(
    request: SkillRequest, arguments: Namespace, cell: Cell, console: Console
) -> RunLog:
    def preview(motion: Motion) -> Array:
        return roll_out(motion, request.start, request.switch, dt=_PREVIEW_STEP).poses

    scene = Scene(cell.obstacles)
    start = np.array(
        arguments.joints
        or starting_joints(request.start, preview(request.motion()), scene, cell.robot.limits)
    )
    plan = partial(request.motion, cell=cell, joints=start)
    # A rollout without physics comes first, so that a bad --switch-at goal is refused at once.
    motion = plan()
    request.explain(motion, preview(motion), console)
    with _arm(arguments, scene, start) as arm:
        log = perform(
            arm, plan(), request.switch, real_time=arguments.view, on_progress=console.progress
        )
    _say_start(arguments, start, log, console)
    return log


def _simulate_job(
    request: JobRequest,
    arguments: Namespace,
    cell: Cell,
    contacts: set[str],
    console: Console,
) -> RunLog:
    preview = request.run()
    if preview.duration > MAX_DURATION:
        raise SdsrmError(
            f"{arguments.skill}: the job would last over {MAX_DURATION:.0f} s. "
            "Give a higher --speed or a later --from-step."
        )
    blocks = blocks_for(request.job, contacts)
    scene = Scene(cell.obstacles, grip=HAND_WIDTH, objects=blocks)
    start = np.array(
        arguments.joints
        or starting_joints(request.start, preview.planned_path(), scene, cell.robot.limits)
    )
    with _arm(arguments, scene, start) as arm:
        plan = partial(request.run, cell=cell, joints=start)
        simulation = StandInSimulation(arm, request.job, preview.current, plan, console.progress)
        log = simulation.finish(real_time=arguments.view)
    _say_start(arguments, start, log, console)
    if blocks:
        console.say(
            "Each object was a small block of its grasp's width and mass, there only while it "
            "was held.\nIts real shape, and what it stands on, were not simulated."
        )
    console.table([(name, f"{begin:.2f} to {end:.2f} s") for name, begin, end in log.phases])
    console.say()
    return log


def _say_start(arguments: Namespace, start: Array, log: RunLog, console: Console) -> None:
    began = " ".join(f"{joint:.3f}" for joint in start)
    console.say(f"Simulated {log.setpoints.times[-1]:.2f} s, from the joints {began}")
    if not arguments.joints:
        console.say("They were chosen to suit the path. Give your arm's with --joints.")


def _arm(arguments: Namespace, scene: Scene, start: Array) -> SimulatedArm:
    kind, view = arguments.arm, arguments.view
    if arguments.friction is None:
        return SimulatedArm.imperfect(kind, arguments.seed, scene=scene, joints=start, viewer=view)
    return SimulatedArm(scene, joints=start, friction=arguments.friction, viewer=view, arm=kind)
