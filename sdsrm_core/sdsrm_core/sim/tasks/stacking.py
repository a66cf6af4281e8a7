"""The paper's first task: put a bottle into a rack, also where that was never shown."""

from typing import NamedTuple

from sdsrm_core.pose import Pose
from sdsrm_core.sim.arm import Controller
from sdsrm_core.sim.figures import Figure, arrival_figures, safety_figures
from sdsrm_core.sim.performance import Simulation
from sdsrm_core.sim.run import RunLog
from sdsrm_core.sim.scene import POINTING_DOWN, offset, turned
from sdsrm_core.sim.tasks.lesson import TaskResult, teach
from sdsrm_core.sim.tasks.rack import (
    BOTTLE_LENGTH,
    OTHER_SLOT,
    ROTATED_SLOT,
    STACKING,
    TAUGHT_SLOT,
    rack_scene,
)
from sdsrm_core.sim.tasks.task import Rig
from sdsrm_core.sim.trajectory import GoalSwitch, OnProgress, ignore_progress
from sdsrm_core.skill.skill import Skill

START = turned(Pose((0.41, -0.21, 0.29), POINTING_DOWN), -4.0)  # no demonstration began here


class Case(NamedTuple):
    """Where the `rack` is, the `slot` to reach, and what the motion is told of it, and when."""

    title: str
    rack: Pose
    slot: Pose
    goal: Pose | None = None
    switch: GoalSwitch | None = None


_COMPENSATED_LIMITS = 2.0, 0.5  # mm and degrees, on an arm whose friction is compensated
_CASES = (
    Case("Taught slot", TAUGHT_SLOT, TAUGHT_SLOT),
    Case("Other slot", TAUGHT_SLOT, OTHER_SLOT, switch=GoalSwitch(1.5, OTHER_SLOT)),
    Case("Rotated rack", ROTATED_SLOT, ROTATED_SLOT, goal=ROTATED_SLOT),
)
_SUMMARY = (
    "A teacher guides the bottle into the rack three times. From a new start the arm then reaches "
    "the taught slot, another slot that is chosen 1.5 s into the motion, and the rack turned by "
    "30°. The stiffness is constant. A slot leaves 8 mm on each side of the bottle. The bottle's "
    "error is that of its worse end, against where the slot really is."
)


def run_stacking(
    *,
    controller: Controller | None = None,
    on_progress: OnProgress = ignore_progress,
    arm: str | None = None,
    seed: int = 0,
) -> TaskResult:
    """Teach, train and perform the three cases, on the `Rig` of the keywords."""
    lesson = teach(STACKING, "constant", Rig(controller, arm, seed), on_progress)
    outcomes = [stack(case, lesson.trained, controller, on_progress, arm, seed) for case in _CASES]
    runs = tuple(run for run, _ in outcomes)
    figures = tuple(figure for _, figures in outcomes for figure in figures)
    return TaskResult(STACKING.name, _SUMMARY, lesson, runs, figures)


def stack(
    case: Case,
    skill: Skill,
    controller: Controller | None = None,
    on_progress: OnProgress = ignore_progress,
    arm: str | None = None,
    seed: int = 0,
) -> tuple[RunLog, list[Figure]]:
    """Perform one case, and measure it against where the slot really is."""
    title, slot = case.title, case.slot
    rig = Rig(controller, arm, seed)
    stacker = STACKING.arm_at(START, rig, rack_scene(case.rack))
    motion = rig.start(skill, stacker, case.goal, rotate_approach=True)
    simulation = Simulation(title, stacker, motion, case.switch, on_progress)
    steps = enumerate(simulation.steps_to_goal())
    gap = min(stacker.gap("bottle", "rack") for count, _ in steps if count % 10 == 0)
    run = simulation.log()

    ends = [(0.0, 0.0, 0.0), (0.0, 0.0, BOTTLE_LENGTH)]
    miss = max(offset(run.end, end).distance_to(offset(slot, end)) for end in ends)
    limits = _COMPENSATED_LIMITS if arm else None
    return run, [
        *arrival_figures(title, "Bottle from its slot", miss, run.end.angle_to(slot), limits),
        *safety_figures(run),
        Figure(title, "Clearance from the rack", 1e3 * max(gap, 0.0), "mm"),
        Figure(title, "Tracking error, RMS", 1e3 * run.tracking_rms, "mm"),
    ]
