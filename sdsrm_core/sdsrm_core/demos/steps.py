"""How far a recording moves from sample to sample. Each pair is in metres and radians."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from sdsrm_core.arrays import Array
from sdsrm_core.demos.demonstration import Demonstration

MIN_JUMP = np.array([0.02, np.radians(10.0)])  # m and rad. A smaller step gives no warning.
UNUSUAL_RATIO = 5.0  # times the local median. A person does not change speed so abruptly.


def step_sizes(demo: Demonstration, stride: int = 1) -> Array:
    """The distance and the angle (samples - stride, 2) to the sample `stride` further on."""
    positions, quaternions = demo.positions, demo.quaternions
    distances = np.linalg.norm(positions[stride:] - positions[:-stride], axis=1)
    chords = np.linalg.norm(quaternions[stride:] - quaternions[:-stride], axis=1)
    return np.column_stack([distances, 4.0 * np.arcsin(np.minimum(chords / 2.0, 1.0))])


def stands_out(values: Array) -> NDArray[np.bool_]:
    """Which of `values` (count, 2) are far above those around them."""
    usual = [median_filter(column, size=9, mode="mirror") for column in values.T]
    return values > UNUSUAL_RATIO * np.column_stack(usual)


def describe(gap: Array) -> str:
    return f"{1e3 * gap[0]:.0f} mm and {np.degrees(gap[1]):.0f} deg"
