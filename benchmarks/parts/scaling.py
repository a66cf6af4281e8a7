"""How time and memory grow with the samples and with the demonstrations."""

import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import motions
from benchmarks.results import Folders, Results, Target, table
from benchmarks.timing import median_seconds
from sdsrm_core import load_demos, train

# Ten times the input may cost this many times as much.
MAX_GROWTH = 12.0
# getrusage would include the memory of the parent, from before the exec.
LOAD_AND_TRAIN = """
import re, sys
from sdsrm_core import load_demos, train
train(load_demos(sys.argv[1]))
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def run(folders: Folders) -> Results:
    results = Results()
    short, long = (motions.reaches(10, seconds, 1000.0) for seconds in (6.0, 60.0))
    sparse, many = motions.reaches(10, 60.0, 100.0), motions.reaches(30, 10.0, 100.0)
    with tempfile.TemporaryDirectory(dir=folders.out) as scratch:
        small, large = Path(scratch, "small"), Path(scratch, "large")
        motions.write_csv(small, short)
        motions.write_csv(large, long)
        pairs = {
            "`train`, ten at 1 kHz, 6 s to 60 s": [partial(train, short), partial(train, long)],
            "`train`, ten of 60 s, 100 Hz to 1 kHz": [partial(train, sparse), partial(train, long)],
            "`train`, 3 to 30 demonstrations": [partial(train, many[:3]), partial(train, many)],
        }
        rows = [_growth(name, few, more, results) for name, (few, more) in pairs.items()]
        loads = partial(load_demos, small), partial(load_demos, large)
        rows.append(_growth("`load_demos`, ten at 1 kHz, 6 s to 60 s", *loads, results))
        header = ["Ten times the input", "Time", "Growth", "Memory", "Growth", "Target for both"]
        results.blocks.append(table(header, rows))
        began = time.perf_counter()
        kibibytes = int(subprocess.check_output([sys.executable, "-c", LOAD_AND_TRAIN, large]))
        seconds = time.perf_counter() - began
    name = "Ten files of 60 s at 1 kHz, loaded and trained"
    results.targets += [
        Target(f"{name}: time", seconds, 10.0, "s"),
        Target(f"{name}: memory", kibibytes * 1024 / 1e6, 500.0, "MB"),
    ]
    return results


def _growth(
    name: str, small: Callable[[], object], large: Callable[[], object], results: Results
) -> list[str]:
    seconds = median_seconds(small, large, repeats=3)
    megabytes = [_peak_megabytes(job) for job in (small, large)]
    cells = [name]
    for unit, (before, after) in (("s", seconds), ("MB", megabytes)):
        growth = Target(f"{name}: growth in {unit}", after / before, MAX_GROWTH)
        cells += [f"{before:.3g} to {after:.3g} {unit}", results.cell(growth)]
    return [*cells, growth.bound]


def _peak_megabytes(job: Callable[[], object]) -> float:
    """What the job allocates on top of what is there already."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
