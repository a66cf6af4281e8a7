"""The methods of the paper's table, with the figures that the paper reports for them."""

from collections.abc import Callable
from functools import partial

from benchmarks.baselines.euclidean import Cholesky, Normalize
from benchmarks.baselines.fdm import Fdm
from benchmarks.baselines.mean import MeanDemonstration
from benchmarks.baselines.riemannian_gmm import RiemannianGmm
from benchmarks.lasa import MATRICES, QUATERNIONS, LearnedSystem
from sdsrm_core import learn
from sdsrm_core.arrays import Array
from sdsrm_core.manifolds import Manifold

Fit = Callable[[Manifold, Array, float], LearnedSystem]

MAPS = {name: partial(learn, method=name) for name in ("blend", "gmr")}
MEAN = "Mean demonstration"
_ON_ANY_MANIFOLD: dict[str, Fit] = {
    "FDM": Fdm,
    "Riemannian GMM": RiemannianGmm,
    MEAN: MeanDemonstration,
}
# For each space, all but E-FLOW, which has a part of its own.
FITS: dict[str, dict[str, Fit]] = {
    QUATERNIONS.name: {**MAPS, "DS+Normalize": Normalize, **_ON_ANY_MANIFOLD},
    MATRICES.name: {**MAPS, "DS+Cholesky": Cholesky, **_ON_ANY_MANIFOLD},
}
# The RMSE, and the training time in ms.
IN_THE_PAPER = {
    QUATERNIONS.name: {
        "gmr": ("0.029 ± 0.019", "755"),
        "DS+Normalize": ("0.126 ± 0.113", "1,621"),
        "FDM": ("0.043 ± 0.030", "201"),
        "Riemannian GMM": ("0.036 ± 0.016", "387"),
        "E-FLOW": ("0.141 ± 0.128", "112,252"),
    },
    MATRICES.name: {
        "gmr": ("0.029 ± 0.019", "1,514"),
        "DS+Cholesky": ("0.121 ± 0.043", "1,899"),
        "FDM": ("0.042 ± 0.029", "221"),
        "Riemannian GMM": ("0.037 ± 0.017", "14,514"),
        "E-FLOW": ("0.140 ± 0.126", "127,546"),
    },
}


def label(method: str) -> str:
    """A method's name in Markdown."""
    return f"`{method}`" if method in MAPS else method
