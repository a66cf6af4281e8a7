"""The gripper's width, beside the poses."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers.containers.contents import Column
from sdsrm_core.demos.readers.options import METRES_PER_UNIT, Options
from sdsrm_core.demos.readers.track import Track

# In metres. Beyond these, a value is a command, a share or in another unit.
NARROWEST, WIDEST = -0.005, 0.3


def fill_gripper(track: Track, values: Array, column: Column, options: Options) -> None:
    """From `values` (samples, 1), or (samples, 2) of the fingers. Gaps are bridged."""
    widths = np.abs(values).sum(axis=1) if values.shape[1] > 1 else values[:, 0]
    widths = widths * METRES_PER_UNIT.get(column.name.unit or "m", np.nan)
    known = np.flatnonzero(np.isfinite(widths))
    name = options.gripper_from or column.array.name
    problem = f"{name!r} is no width from 0 to {WIDEST} m"
    if len(known) and widths[known].min() >= NARROWEST and widths[known].max() <= WIDEST:
        track.gripper_width = np.interp(np.arange(len(widths)), known, widths[known])
        track.notes.append(f"read the gripper's width from {name!r}")
    elif options.gripper_from:
        track.ask(
            f"{problem}. State its unit in its name, as in 'width [mm]', or leave out "
            "--gripper-from (gripper_from= in Python).",
            gripper_from=None,
        )
    else:
        track.notes.append(f"read no gripper, because {problem}")
