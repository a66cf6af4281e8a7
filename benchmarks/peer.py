"""`CartesianDMP` of movement_primitives, which takes poses as x y z qw qx qy qz."""

import numpy as np
from movement_primitives.dmp import CartesianDMP

from sdsrm_core import Demonstration, Pose
from sdsrm_core.arrays import Array

WEIGHTS = 30
SECONDS = 10.0
DT = 0.001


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


def mean_rows(demos: list[Demonstration]) -> Array:
    """The mean of demonstrations of equal length, index by index."""
    rows = np.array([as_rows(demo) for demo in demos])
    rows[..., 3:] *= np.sign(np.sum(rows[..., 3:] * rows[0, :, 3:], axis=2, keepdims=True))
    mean = rows.mean(axis=0)
    mean[:, 3:] /= np.linalg.norm(mean[:, 3:], axis=1, keepdims=True)
    return mean


def fit(rows: Array, dt: float = DT, smooth_scaling: bool = False) -> CartesianDMP:
    """Construct and fit one primitive."""
    primitive = CartesianDMP(SECONDS, dt, WEIGHTS, DT, smooth_scaling)
    primitive.imitate(np.linspace(0.0, SECONDS, len(rows)), rows)
    return primitive


def perform(primitive: CartesianDMP, start: Pose) -> Array:
    """The poses (samples, 7) from `start`, as x y z qx qy qz qw."""
    turn = np.roll(start.quaternion, 1)
    turn *= np.sign(turn @ primitive.start_y[3:])
    primitive.configure(start_y=np.concatenate([start.position, turn]))
    return primitive.open_loop()[1][:, [0, 1, 2, 4, 5, 6, 3]]
