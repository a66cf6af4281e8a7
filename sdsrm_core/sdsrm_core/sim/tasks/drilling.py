"""The paper's second task: carry a plate softly, then hold it stiffly while it is drilled."""

import math

import numpy as np

from sdsrm_core.pose import Pose
from sdsrm_core.sim.arm import Controller
from sdsrm_core.sim.figures import Figure, arrival_figures, safety_figures
from sdsrm_core.sim.performance import Simulation
from sdsrm_core.sim.run import RunLog
from sdsrm_core.sim.scene import POINTING_DOWN, turned
from sdsrm_core.sim.tasks.lesson import TaskResult, teach
from sdsrm_core.sim.tasks.plate import DRILLING, HOLE
from sdsrm_core.sim.tasks.task import Rig
from sdsrm_core.sim.teacher import blocking_wrench
from sdsrm_core.sim.trajectory import OnProgress, ignore_progress

START = turned(Pose((0.47, -0.36, 0.17), POINTING_DOWN), 20.0)  # no demonstration began here

_BLOCK_TIME = 1.5  # s after the start, in transit, at which a person blocks the arm
_BLOCK_DURATION = 2.0  # s
# The drill's force along the base's x axis rises, stays, and is taken away.
_DRILL_TIMES = (0.0, 2.0, 3.0, 3.5)  # s
_DRILL_FORCES = (0.0, -30.0, -30.0, 0.0)  # N
_SUMMARY = (
    "A teacher lifts the plate from a tray and carries it to the drill three times, each by "
    "another way. The arm learns to be soft in the directions in which they differ, and stiff at "
    "the goal. It does the motion once undisturbed. The second time a person blocks it for 2 s on "
    "the way, and at the goal a drill pushes with up to 30 N, 10 cm from the grip. The learned "
    "goal is where the recordings ended, which is a little off where the teacher aimed."
)


def run_drilling(
    *,
    controller: Controller | None = None,
    on_progress: OnProgress = ignore_progress,
    arm: str | None = None,
    seed: int = 0,
) -> TaskResult:
    """Teach, train and perform the task, undisturbed and then blocked and drilled.

    It runs on the `Rig` of the keywords.
    """
    rig = Rig(controller, arm, seed)
    lesson = teach(DRILLING, "variable", rig, on_progress)

    def begin(title: str) -> Simulation:
        carrier = DRILLING.arm_at(START, rig)
        motion = rig.start(lesson.trained, carrier)
        return Simulation(title, carrier, motion, on_progress=on_progress)

    free = begin("Undisturbed").finish()

    disturbed = begin("Held and drilled")
    disturbed.advance(_BLOCK_TIME)
    _block(disturbed)
    disturbed.finish()
    _drill(disturbed)
    disturbed.advance(1.0)
    drilled = disturbed.log()

    figures = (*_free_figures(free), *_disturbed_figures(drilled, free.speeds.max()))
    return TaskResult(DRILLING.name, _SUMMARY, lesson, (free, drilled), figures)


def _block(simulation: Simulation) -> None:
    arm = simulation.arm
    grasped = arm.pose
    with simulation.phase("blocked"):
        for _ in simulation.steps_for(_BLOCK_DURATION):
            arm.push(blocking_wrench(grasped, arm.pose, arm.twist))
    arm.push(np.zeros(6))


def _drill(simulation: Simulation) -> None:
    with simulation.phase("drilled"):
        for time in simulation.steps_for(_DRILL_TIMES[-1]):
            force = np.interp(time, _DRILL_TIMES, _DRILL_FORCES)
            simulation.arm.push([force, 0.0, 0.0, 0.0, 0.0, 0.0], at=HOLE)
    simulation.arm.push(np.zeros(6))


def _free_figures(run: RunLog) -> list[Figure]:
    case, progress = run.clip.title, run.setpoints.progress
    stiffness = np.linalg.eigvalsh(run.setpoints.linear_stiffness)
    softest, _, stiffest = stiffness[progress <= 0.5].mean(axis=0)
    return [
        Figure(case, "In transit, softest direction", softest, "N/m", 500.0),
        Figure(case, "In transit, stiffest direction", stiffest, "N/m"),
        Figure(case, "At the goal, softest direction", stiffness[-1, 0], "N/m"),
        Figure(case, "Peak speed", run.speeds.max(), "m/s"),
        *_from_goal(run, "From the learned goal", run.goal),
        *_from_goal(run, "From where the teacher aimed", DRILLING.goal),
        *safety_figures(run),
    ]


def _disturbed_figures(run: RunLog, free_speed: float) -> list[Figure]:
    case, (blocked, drilled) = run.clip.title, run.phases
    progress = run.setpoints.progress[run.between(blocked.end - 1.0, blocked.end)]
    released, pushed = (
        run.between(blocked.end, drilled.begin),
        run.between(drilled.begin, drilled.end),
    )
    crept, speed = 100 * (progress[-1] - progress[0]), run.speeds[released].max()
    moved, tilted = run.position_errors[pushed].max(), run.orientation_errors[pushed].max()
    return [
        Figure(case, "Progress in the last second blocked", crept, "%", 1.0),
        Figure(case, "Peak speed once let go", speed, "m/s", 1.2 * free_speed),
        Figure(case, "Moved by the drill", 100 * moved, "cm", 3.1),
        Figure(case, "Turned by the drill", math.degrees(tilted), "°", 1.8),
        *_from_goal(run, "Back at the learned goal", run.goal),
        *safety_figures(run),
    ]


def _from_goal(run: RunLog, name: str, goal: Pose) -> list[Figure]:
    return arrival_figures(run.clip.title, name, run.end.distance_to(goal), run.end.angle_to(goal))
