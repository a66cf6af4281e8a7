"""Dropping faulty samples: poses that a logger repeated, and single spikes."""

import numpy as np
from numpy.typing import NDArray

from sdsrm_core.demos.cleaning import MAX_INTERVAL
from sdsrm_core.demos.demonstration import Demonstration, with_samples
from sdsrm_core.demos.steps import MIN_JUMP, describe, stands_out, step_sizes

_MIN_SPIKE = np.array([0.002, np.radians(1.0)])  # m and rad. Smoothing removes smaller ones.
_MIN_SAMPLES = 10  # Fewer do not show what a usual step is.


def drop_repeats(demo: Demonstration) -> Demonstration:
    """Keep one sample of a pose that a fast logger wrote again before a slow source changed it."""
    changed = np.ones(len(demo.times), bool)
    changed[1:] = np.any(demo.positions[1:] != demo.positions[:-1], axis=1)
    changed[1:] |= np.any(demo.quaternions[1:] != demo.quaternions[:-1], axis=1)
    if not _MIN_SAMPLES <= changed.sum() < len(changed):
        return demo
    is_rest = np.diff(demo.times[changed], append=demo.times[-1]) > MAX_INTERVAL
    repeats = ~changed & ~is_rest[np.cumsum(changed) - 1]
    return _without(demo, repeats, "dropped {} samples that repeat the pose before them")


def drop_strays(demo: Demonstration) -> tuple[Demonstration, list[str]]:
    """Drop each sample that leaps away from both its neighbours, or at an end from its only one.

    Also gives a warning if the largest leap is a jump.
    """
    steps = step_sizes(demo)
    if len(demo.times) < _MIN_SAMPLES or not (steps > _MIN_SPIKE).any():
        return demo, []
    speeds = steps / np.diff(demo.times)[:, None]
    leaps = steps * ((steps > _MIN_SPIKE) & stands_out(steps) & stands_out(speeds))
    there_and_back = np.minimum(leaps[:-1], leaps[1:])
    there_and_back *= step_sizes(demo, stride=2) < 0.5 * there_and_back
    sizes = np.vstack([leaps[0], there_and_back, leaps[-1]])
    # If the neighbour of an end is the spike, the end itself is valid.
    sizes[[0, -1]] *= ~there_and_back[[0, -1]].any(axis=1, keepdims=True)
    kept = _without(demo, sizes.max(axis=1) > 0.0, "dropped {} stray samples")
    worst = int(np.argmax((sizes / MIN_JUMP).max(axis=1)))
    if (sizes[worst] <= MIN_JUMP).all():
        return kept, []
    return kept, [
        f"{demo.source}: has a jump of {describe(sizes[worst])} to one stray sample, "
        f"{demo.times[worst]:.2f} s in. Such samples are left out. Check the sensor or the logger."
    ]


def _without(demo: Demonstration, dropped: NDArray[np.bool_], note: str) -> Demonstration:
    if not dropped.any():
        return demo
    times = demo.times[~dropped]
    notes = (*demo.notes, note.format(dropped.sum()))
    return with_samples(demo, ~dropped, times=times - times[0], notes=notes)
