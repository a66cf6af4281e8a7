"""A whole job: whether a free bottle gets from the table into the rack, and how far it sags."""

import math
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np

from benchmarks.arm_trials import plausible_joints
from benchmarks.driven_arm import driven_arm
from benchmarks.results import Folders, Results, Target, table
from sdsrm_core import Job, Robot, SdsrmError
from sdsrm_core.job import train_job
from sdsrm_core.sim.figures import problems
from sdsrm_core.sim.scene import offset
from sdsrm_core.sim.tasks import bottles, pick_and_place
from sdsrm_core.sim.tasks.pick_and_place import PLACING_LIMIT, SAG_LIMIT

RUNS = {"panda": 50, "fr3": 20}
RUNS_PER_JOB = 10  # Then the job is taught anew, so that no one teaching decides the result.
FAILED_SHARE = 0.02  # the target: one run of the Panda's 50
BOTTLE_RADIUS = 0.1  # m around where the bottle was taught
START_RADIUS = 0.05  # m along each axis, around where the tool started


class Placing(NamedTuple):
    """How far the bottle ended from its place in mm, the job's seconds, and what went wrong."""

    miss: float
    seconds: float
    problems: list[str]


class JobTrials(NamedTuple):
    """The `placings` of one taught job, and its sag in mm with and without the payload."""

    placings: list[Placing]
    sag: np.ndarray
    uncompensated_sag: np.ndarray


def run(folders: Folders) -> Results:
    with ProcessPoolExecutor() as pool:
        futures = {
            arm: [pool.submit(teach_and_run, arm, number) for number in range(runs // RUNS_PER_JOB)]
            for arm, runs in RUNS.items()
        }
        return _tabulate({arm: [each.result() for each in own] for arm, own in futures.items()})


def teach_and_run(arm: str, number: int) -> JobTrials:
    """Teach the job three times on one arm, and run it on others of its kind."""
    recordings, _ = pick_and_place.record(arm, number)
    seeds = range(number * RUNS_PER_JOB, (number + 1) * RUNS_PER_JOB)

    def sag(mass: float) -> np.ndarray:
        joints = pick_and_place.joints_at(bottles.REST, arm)
        carrier = driven_arm(arm, number, joints, bottles.bottle_scene())
        return 1e3 * pick_and_place.soft_carry(recordings, carrier, mass)

    job = train_job(recordings, mass=bottles.BOTTLE_MASS)
    placings = [place(job, arm, seed) for seed in seeds]
    return JobTrials(placings, sag(bottles.BOTTLE_MASS), sag(0.0) if number == 0 else np.empty(0))


def place(job: Job, arm: str, seed: int) -> Placing:
    """One run. The `seed` draws the arm, its start and joints, the bottle's spot and the slot."""
    random = np.random.default_rng(seed)
    # The root spreads the bottles evenly over their disc.
    radius, angle = BOTTLE_RADIUS * math.sqrt(random.uniform()), random.uniform(0.0, math.tau)
    spot = offset(bottles.TAUGHT_SPOT, (radius * math.cos(angle), radius * math.sin(angle), 0.0))
    slot = bottles.SLOTS[seed % len(bottles.SLOTS)]
    start = offset(bottles.REST, random.uniform(-START_RADIUS, START_RADIUS, 3))
    joints = plausible_joints(Robot.named(arm), start, random)
    worker = driven_arm(arm, seed, joints, bottles.bottle_scene([spot]))
    try:
        simulation = pick_and_place.begin("Trial", job, worker, spot, slot)
    except SdsrmError as error:
        return Placing(math.nan, math.nan, [str(error)])
    performed = simulation.finish()
    miss = 1e3 * worker.object_pose("bottle").distance_to(slot)
    found = problems(performed)
    if miss > PLACING_LIMIT:
        found.append(f"The bottle ended {miss:.1f} mm from its place.")
    return Placing(miss, performed.arrival or math.nan, found)


def _tabulate(jobs: dict[str, list[JobTrials]]) -> Results:
    results, columns, failures = Results(), [], []
    for arm, own in jobs.items():
        placings = [placing for each in own for placing in each.placings]
        failed = [
            [f"{arm}, seed {seed}", " ".join(placing.problems)]
            for seed, placing in enumerate(placings)
            if placing.problems
        ]
        failures += failed
        share = Target(f"{arm}: failed jobs", len(failed) / len(placings), FAILED_SHARE)
        sag = Target(f"{arm}: sag", max(abs(each.sag.mean()) for each in own), SAG_LIMIT, "mm")
        misses = [placing.miss for placing in placings]
        columns.append(
            [
                results.cell(share, f"{len(placings) - len(failed)} of {len(placings)}"),
                f"{np.nanmedian(misses):.1f} mm",
                f"{np.nanmax(misses):.1f} mm",
                f"{np.nanmedian([placing.seconds for placing in placings]):.0f} s",
                results.cell(sag, f"{sag.measured:.1f} mm"),
                f"{max(each.sag.max() for each in own):.1f} mm",
                f"{own[0].uncompensated_sag.mean():.0f} mm",
            ]
        )
    figures = {
        f"Within {PLACING_LIMIT:g} mm, and nothing went wrong": f"≥ {1 - FAILED_SHARE:.0%}",
        "Bottle from its place, median": "",
        "Bottle from its place, largest": "",
        "Duration, median": "",
        "Sag or lift, on the worst arm": f"≤ {SAG_LIMIT:g} mm",
        "Deepest dip of any moment": "",
        "Sag of the first arm, with its payload uncompensated": "",
    }
    rows = [
        [name, *cells, bound]
        for (name, bound), *cells in zip(figures.items(), *columns, strict=True)
    ]
    results.blocks.append(table(["", *jobs, "Target"], rows))
    if failures:
        results.blocks.append(table(["Run", "What went wrong"], failures))
    return results
