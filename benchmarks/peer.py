"""The peer: `CartesianDMP` of movement_primitives, with smooth scaling.

It takes poses as x y z qw qx qy qz, which are called rows here.
"""

from collections.abc import Sequence

import numpy as np
from movement_primitives.dmp import CartesianDMP

from sdsrm_core import Demonstration, Pose
from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import resample
from sdsrm_core.motion.geometry.nominal import normalised

NAME = "CartesianDMP"
WEIGHTS = 30  # for each dimension
SECONDS = 10.0  # a recording's duration
DT = 0.001  # s: one control cycle


def require_compiled_step() -> None:
    """Without its extension the peer falls back on Python, and any ratio would flatter us."""
    try:
        import movement_primitives.dmp_fast  # noqa: F401
    except ImportError as error:
        raise SystemExit(
            f"movement_primitives has no compiled step ({error}). Install a C compiler and "
            "Python's headers, delete .venv-benchmark, and run make benchmark again."
        ) from error


def as_rows(demo: Demonstration) -> Array:
    """The poses (samples, 7) in the peer's order."""
    return np.hstack([demo.positions, np.roll(demo.quaternions, 1, axis=1)])


def mean_rows(demos: Sequence[Demonstration]) -> Array:
    """The mean of evenly sampled demonstrations, each stretched to the length of the first."""
    rows = np.array([resample(as_rows(demo), len(demos[0].times)) for demo in demos])
    rows[..., 3:] *= np.sign(np.sum(rows[..., 3:] * rows[0, :, 3:], axis=2, keepdims=True))
    return normalised(rows.mean(axis=0))


def fit(rows: Array, dt: float = DT) -> CartesianDMP:
    """Construct and fit one primitive, which steps by `dt`."""
    primitive = CartesianDMP(SECONDS, dt, WEIGHTS, dt, smooth_scaling=True)
    primitive.imitate(np.linspace(0.0, SECONDS, len(rows)), rows)
    return primitive


class Peer:
    """One primitive, fitted to the mean of `demos`."""

    def __init__(self, demos: Sequence[Demonstration], dt: float) -> None:
        self._rows = mean_rows(demos)
        self._primitive = fit(self._rows, dt)
        self.goal = Pose(self._rows[-1, :3], np.roll(self._rows[-1, 3:], -1))

    def perform(self, start: Pose, goal: Pose | None = None) -> Array:
        """The poses (samples, 7), x y z qx qy qz qw, of a run."""
        ends = []
        for pose, shown in ((start, self._rows[0]), (goal or self.goal, self._rows[-1])):
            wxyz = np.roll(pose.quaternion, 1)
            ends.append(np.concatenate([pose.position, np.copysign(1.0, wxyz @ shown[3:]) * wxyz]))
        self._primitive.configure(start_y=ends[0], goal_y=ends[1])
        return self._primitive.open_loop()[1][:, [0, 1, 2, 4, 5, 6, 3]]
