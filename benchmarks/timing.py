"""Timing on a machine that may be doing other things."""

import time
from collections.abc import Callable

import numpy as np


def median_seconds(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """The median processor time of each job. They take turns, so they meet the same conditions."""
    times = np.empty((repeats, len(jobs)))
    for repeat, index in np.ndindex(times.shape):
        began = time.process_time()
        jobs[index]()
        times[repeat, index] = time.process_time() - began
    return np.median(times, axis=0).tolist()
