"""A whole job: pick a bottle from the table, carry it, and leave it in the rack."""

from collections.abc import Sequence
from functools import cache

from sdsrm_core.arrays import Array, read_only
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.errors import SdsrmError
from sdsrm_core.job import Job, train_job
from sdsrm_core.pose import Pose
from sdsrm_core.robot import Robot
from sdsrm_core.sim.arm import SimulatedArm
from sdsrm_core.sim.figures import Figure, safety_figures
from sdsrm_core.sim.guiding import guide
from sdsrm_core.sim.kinematics import starting_joints
from sdsrm_core.sim.performance import JobSimulation, planning_keywords
from sdsrm_core.sim.pictures.clip import Clip
from sdsrm_core.sim.run import RunLog
from sdsrm_core.sim.scene import offset, turned
from sdsrm_core.sim.tasks import bottles
from sdsrm_core.sim.tasks.bottles import (
    REST,
    SLOTS,
    TAUGHT_SLOT,
    TAUGHT_SPOT,
    bottle_scene,
    grasp_pose,
)
from sdsrm_core.sim.tasks.lesson import Lesson, TaskResult
from sdsrm_core.sim.trajectory import OnProgress, ignore_progress

NAME = "pick-and-place"
PLACING_LIMIT = 3.0  # mm from a bottle's place, of the 8 mm that a slot leaves
SOFT_STIFFNESS = 200.0  # N/m. At this, an uncompensated bottle would sag by 25 mm.
SAG_LIMIT = 5.0  # mm, at that stiffness
_AIRBORNE = 0.05  # m above the grasp: even a sagging arm has lifted the bottle

_STARTS = (
    offset(REST, (0.03, 0.02, -0.02)),
    turned(offset(REST, (-0.03, -0.03, 0.01)), 8.0),
    turned(offset(REST, (0.0, 0.05, -0.05)), -8.0),
)
# No bottle was shown at any of these.
_SPOTS = tuple(
    offset(TAUGHT_SPOT, (x, y, 0.0)) for x, y in ((-0.09, 0.04), (0, -0.09), (0.09, 0.03))
)
_SUMMARY = (
    "A teacher shows three times how a bottle of 0.5 kg goes from the table into the rack's middle "
    "slot, and presses a key to close and to open the hand. The recordings are split there into a "
    "job. It then runs three times in a row, and is told only where the next bottle and its slot "
    "are. The fingers hold by friction alone, and a slot leaves 8 mm on each side of the bottle."
)


def run_pick_and_place(
    *, on_progress: OnProgress = ignore_progress, arm: str = "panda", seed: int = 0
) -> TaskResult:
    """Teach the job on the imperfect `arm` of `seed`, train it, and fill the rack."""
    recordings, clips = record(arm, seed, on_progress)
    on_progress("Training", 0.0)
    job = train_job(recordings, mass=bottles.BOTTLE_MASS)

    scene, joints = bottle_scene(_SPOTS), joints_at(REST, arm)
    worker = SimulatedArm.imperfect(arm, seed, scene=scene, joints=joints)
    runs = []
    for number, (bottle, slot) in enumerate(zip(scene.objects, SLOTS, strict=True), start=1):
        runs.append(begin(f"Slot {number}", job, worker, bottle.pose, slot, on_progress).finish())
        if not runs[-1].is_complete:
            break
    # Each bottle is judged at the very end, since a later run might have moved it.
    figures = [
        figure
        for run, bottle, slot in zip(runs, scene.objects, SLOTS, strict=False)
        for figure in _figures(run, worker.object_pose(bottle.name), slot)
    ]
    return TaskResult(NAME, _SUMMARY, Lesson(recordings, clips, job), tuple(runs), tuple(figures))


def record(
    arm: str = "panda", seed: int = 0, on_progress: OnProgress = ignore_progress
) -> tuple[tuple[Demonstration, ...], tuple[Clip, ...]]:
    """Three demonstrations on the imperfect `arm`, and their clips. Each `seed` gives others."""
    recordings, clips = [], []
    for number, start in enumerate(_STARTS):
        on_progress("Teaching by hand", number / len(_STARTS))
        guided = SimulatedArm.imperfect(
            arm, seed, scene=bottle_scene(), joints=joints_at(start, arm)
        )
        teacher = bottles.teacher(guided.pose, len(_STARTS) * seed + number)
        clips.append(Clip(f"Demonstration {number + 1}", guided.scene))
        recordings.append(guide(guided, teacher, f"{NAME}_{number + 1}", clips[-1]))
    return tuple(recordings), tuple(clips)


def begin(
    title: str,
    job: Job,
    arm: SimulatedArm,
    spot: Pose,
    slot: Pose,
    on_progress: OnProgress = ignore_progress,
) -> JobSimulation:
    """Plan `job` for a bottle that stands at `spot` and is to stand at `slot`."""
    goals = {"pick": grasp_pose(spot), "place": grasp_pose(slot)}
    job_run = job.start(arm.pose, arm.hand, goals, **planning_keywords(arm))
    return JobSimulation(title, arm, job_run, on_progress)


def soft_carry(recordings: Sequence[Demonstration], arm: SimulatedArm, mass: float) -> Array:
    """Pick the taught bottle as usual, compensate `mass`, and carry it over the rack at 200 N/m.

    Gives how far the tool was below its setpoint (samples,), in metres, with the bottle in the air.
    """
    pick, grasp, *_ = train_job(recordings, mass=mass).steps
    soft = train_job(
        recordings, stiffness="constant", mass=mass, max_linear_stiffness=SOFT_STIFFNESS
    )
    job, above = Job([pick, grasp, soft.steps[2]]), offset(TAUGHT_SLOT, (0.0, 0.0, 0.12))
    run = begin("Soft carry", job, arm, TAUGHT_SPOT, above).finish()
    if len(run.phases) < len(job.steps):
        raise SdsrmError(f"The bottle was not picked up. {run.fault}")
    carrying = run.between(run.phases[-1].begin, run.phases[-1].end)
    wanted, measured = run.setpoints.poses[carrying, 2], run.measured[carrying, 2]
    return (wanted - measured)[wanted > wanted[0] + _AIRBORNE]


@cache
def joints_at(start: Pose, arm: str = "panda") -> Array:
    """Joint positions (7,) at `start`, from which a person could show the job."""
    path = bottles.teacher(start).intended_path
    return read_only(starting_joints(start, path, bottle_scene(), Robot.named(arm).limits))


def _figures(run: RunLog, bottle: Pose, slot: Pose) -> list[Figure]:
    case = run.clip.title
    return [
        Figure(case, "Bottle from its place", 1e3 * bottle.distance_to(slot), "mm", PLACING_LIMIT),
        Figure(case, "Faults", not run.is_complete, limit=0),
        *safety_figures(run),
        Figure(case, "Duration", run.arrival or run.setpoints.times[-1], "s"),
    ]
