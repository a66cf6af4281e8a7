"""The Riemannian LASA files of the paper's authors, as input for `learn`."""

from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array, finite_array
from sdsrm_core.demos.readers.containers.matlab_structure import check_structure
from sdsrm_core.errors import SdsrmError, require_positive
from sdsrm_core.files import PathLike
from sdsrm_core.files.file_errors import refuse_damage
from sdsrm_core.files.size_limits import check_counts, check_file
from sdsrm_core.manifolds import SPD, UnitQuaternion


class LasaShape(NamedTuple):
    """For `learn`: `demos` are (samples, 4) in xyzw or (samples, n, n), `dt` s apart."""

    manifold: SPD | UnitQuaternion
    demos: list[Array]
    dt: float


def load_riemannian_lasa(path: PathLike) -> LasaShape:
    """Read a MATLAB file with the cell `demoUQ` or `demoSPD`.

    Example:
        manifold, demos, dt = load_riemannian_lasa("Angle_UQ.mat")
        system = learn(manifold, demos, dt=dt)
    """
    from scipy.io import loadmat  # slow to import, and few need it

    check_file(path)
    with refuse_damage(path, "a Riemannian LASA file in MATLAB's format 5 to 7"):
        check_structure(path)
        with open(path, "rb") as file:
            cells = loadmat(file, variable_names=["demoUQ", "demoSPD"], simplify_cells=True)
        if ("demoUQ" in cells) == ("demoSPD" in cells):
            raise SdsrmError(f"{path}: must hold either demoUQ or demoSPD. Give such a file.")
        cell, field = ("demoUQ", "quat") if "demoUQ" in cells else ("demoSPD", "spd")
        structs = [cells[cell]] if isinstance(cells[cell], dict) else list(cells[cell])
        demos = [np.moveaxis(finite_array(f"{path}: {field}", s[field]), -1, 0) for s in structs]
        steps = [require_positive(f"{path}: dt", s["dt"]) for s in structs]
        check_counts(path, sum(map(len, demos)), len(demos))
        point = (4,) if field == "quat" else (demos[0].shape[-1],) * 2
        if any(demo.shape[1:] != point for demo in demos) or np.ptp(steps) > 1e-6 * steps[0]:
            raise SdsrmError(
                f"{path}: its demonstrations do not fit together. Give each the same dt, and "
                "quat of shape (4, samples) or spd of shape (n, n, samples)."
            )
    if field == "quat":
        return LasaShape(UnitQuaternion(), [np.roll(demo, -1, axis=1) for demo in demos], steps[0])
    return LasaShape(SPD(point[0]), demos, steps[0])
