"""Timing on a machine that may be doing other things, and saving time on one that is not."""

import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")


def median_seconds(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """The median processor time of each job. They take turns, so they meet the same conditions."""
    times = np.empty((repeats, len(jobs)))
    for repeat, index in np.ndindex(times.shape):
        began = time.process_time()
        jobs[index]()
        times[repeat, index] = time.process_time() - began
    return np.median(times, axis=0).tolist()


def in_parallel(
    job: Callable[[Item], Result], items: Iterable[Item], chunk: int = 1
) -> list[Result]:
    """The result of `job` for each item, in their order, from one process a core."""
    with ProcessPoolExecutor() as pool:
        return list(pool.map(job, items, chunksize=chunk))
