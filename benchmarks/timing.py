"""Timing on a machine that may be doing other things."""

import time
from collections.abc import Callable

import numpy as np


def median_seconds(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """The median time of each job. They take turns, so a busy moment slows them all alike."""
    times = np.empty((repeats, len(jobs)))
    for repeat, index in np.ndindex(times.shape):
        began = time.perf_counter()
        jobs[index]()
        times[repeat, index] = time.perf_counter() - began
    return np.median(times, axis=0).tolist()
