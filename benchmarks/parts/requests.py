"""Ten thousand random requests, each of which must arrive within every limit or be refused."""

import warnings
from collections import Counter

from benchmarks import motions, trials
from benchmarks.methods import MAPS
from benchmarks.results import Folders, Results, Target, table
from sdsrm_core import SdsrmWarning, train

TRIALS = 10_000


def run(folders: Folders) -> Results:
    results, skills = Results(), trials.synthetic_skills()
    if results.has_data(folders.data / "robotasks") and results.has_data(folders.data / "hammer"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SdsrmWarning)
            tasks = motions.real_tasks(folders.data).values()
            skills += [train(demos[:3], method) for demos in tasks for method in MAPS]
    outcomes: Counter[str] = Counter()
    for seed in range(TRIALS):
        faults = trials.faults(trials.draw(skills, seed))
        outcomes["Refused" if faults is None else "Faulty" if faults else "Arrived"] += 1
        if faults:
            results.blocks.append(f"Seed {seed} failed: {', '.join(faults)}.")
    counts = [f"{count:,}" for count in (TRIALS, outcomes["Arrived"], outcomes["Refused"])]
    header = ["Requests", "Arrived within every limit", "Refused before moving"]
    results.blocks.append(table(header, [counts]))
    results.targets.append(Target("Requests that did neither", outcomes["Faulty"], 0))
    return results
