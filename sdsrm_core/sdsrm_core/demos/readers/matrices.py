"""Poses that are stored as homogeneous 4x4 matrices."""

import numpy as np
from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array
from sdsrm_core.demos.readers.track import Track
from sdsrm_core.errors import SdsrmError

# Wide enough for entries that were rounded to three decimals.
TOLERANCE = 5e-3


def fill_from_matrices(track: Track, entries: Array, usual_layout: str = "") -> None:
    """Set the poses of `track` from flat matrices (samples, 16).

    The row 0 0 0 1 shows whether they are "row-major" or "column-major". Only where the position
    is zero throughout do both fit, and then `usual_layout` must decide.
    """
    track.stated_order = "matrix"
    if not len(entries):
        return
    rows = entries.reshape(-1, 4, 4)
    layouts = {"column-major": rows.transpose(0, 2, 1), "row-major": rows}
    fits = {name: _is_rigid(matrices) for name, matrices in layouts.items()}
    fitting = [name for name, fit in fits.items() if fit.all()]
    if not fitting:
        track.refuse(
            max(fits.values(), key=np.count_nonzero).argmin(),
            "the 16 numbers are not a pose: a finite rotation and position above the row 0 0 0 1. "
            "Correct or delete the sample.",
        )
    layout = fitting[0] if len(fitting) == 1 else usual_layout
    if not layout:
        raise SdsrmError(
            f"{track.source}: its matrices have no translation, so they may be row-major or "
            "column-major. Name column-major entries O_T_EE0 to O_T_EE15, or save quaternions."
        )
    track.positions = layouts[layout][:, :3, 3].copy()
    track.quaternions = Rotation.from_matrix(layouts[layout][:, :3, :3]).as_quat()
    track.notes.append(f"read the poses from {layout} 4x4 matrices")


def _is_rigid(matrices: Array) -> Array:
    turns = matrices[:, :3, :3]
    skew = np.abs(turns @ turns.transpose(0, 2, 1) - np.eye(3)).max(axis=(1, 2))
    bottom = np.abs(matrices[:, 3] - [0.0, 0.0, 0.0, 1.0]).max(axis=1)
    return (skew < TOLERANCE) & (bottom < 1e-6) & (np.linalg.det(turns) > 0.0)
