"""How long a large clean CSV takes to load, beside `numpy.loadtxt`."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import motions
from benchmarks.results import Folders, Results, Target, table
from benchmarks.timing import median_seconds
from sdsrm_core import load_demos
from sdsrm_core.demos.recording import POSE_COLUMNS

MAX_RATIO = 3.0  # the target, over `numpy.loadtxt`'s time
# The format of a number, and the frames that end each row.
FORMS = {
    "17 digits": ("%.17g", ()),
    "6 decimals": ("%.6f", ()),
    "17 digits and two frames": ("%.17g", ("panda_link0", "panda_hand_tcp")),
}


def run(folders: Folders) -> Results:
    results, rows = Results(), []
    demos = motions.reaches(10, 60.0, 1000.0)
    for name, (number, frames) in FORMS.items():
        with tempfile.TemporaryDirectory(dir=folders.out) as scratch:
            files = motions.write_csv(Path(scratch, "files"), demos, number, frames)
            jobs = partial(load_demos, files), partial(_load_with_numpy, files)
            own, numpy = median_seconds(*jobs, repeats=3)
        ratio = Target(f"Loading, {name}", own / numpy, MAX_RATIO)
        rows.append([name, f"{own:.2f} s", f"{numpy:.2f} s", results.cell(ratio), ratio.bound])
    headings = ["Ten files of 60 s at 1 kHz", "`load_demos`", "`numpy.loadtxt`", "Ratio", "Target"]
    results.blocks.append(table(headings, rows))
    return results


def _load_with_numpy(files: list[Path]) -> None:
    for file in files:
        np.loadtxt(file, delimiter=",", skiprows=1, usecols=range(len(POSE_COLUMNS)))
