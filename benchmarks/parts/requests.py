"""Ten thousand random requests, each of which must arrive within every limit or be refused."""

from collections.abc import Sequence
from functools import partial

from benchmarks import motions, trials
from benchmarks.methods import MAPS
from benchmarks.results import Folders, Results, Target, table
from benchmarks.timing import in_parallel
from sdsrm_core import Skill

TRIALS = 10_000
_SEEDS_PER_TASK = 500  # Each task is sent all the skills.


def run(folders: Folders) -> Results:
    results, skills = Results(), trials.synthetic_skills()
    if results.has_data(folders.data / "robotasks") and results.has_data(folders.data / "hammer"):
        tasks = [demos[: motions.SEEN] for demos in motions.real_tasks(folders.data).values()]
        skills += [motions.train_quietly(demos, method) for demos in tasks for method in MAPS]
    found = in_parallel(partial(_faults, skills), range(TRIALS), _SEEDS_PER_TASK)
    faulty = {seed: faults for seed, faults in enumerate(found) if faults}
    counts = [f"{count:,}" for count in (TRIALS, found.count([]), found.count(None))]
    neither = Target("Requests that neither arrived nor were refused", len(faulty), 0)
    header = ["Requests", "Arrived within every limit", "Refused before moving", "Neither"]
    row = [*counts, results.cell(neither), neither.bound]
    results.blocks.append(table([*header, "Target"], [row]))
    results.blocks += [f"Seed {seed} failed: {', '.join(each)}." for seed, each in faulty.items()]
    return results


def _faults(skills: Sequence[Skill], seed: int) -> list[str] | None:
    return trials.faults(trials.draw(skills, seed))
