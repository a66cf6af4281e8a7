"""What a skill hands to a motion."""

from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array

# At a full turn the chart folds. The Panda's last joint has 332 degrees.
LARGEST_TURN = np.radians(345.0)


class Course(NamedTuple):
    """A blend of the demonstrations at even times, with positions relative to the goal.

    Attributes:
        poses: (nodes, 7).
        softness: (nodes, 2, 3, 3): the linear and the angular stiffness's lack of its maximum.
        duration: In seconds, at the demonstrations' pace.
    """

    poses: Array
    softness: Array
    duration: float
