"""The methods of the paper's table, with the figures that the paper reports for them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from benchmarks.baselines.euclidean import Cholesky, Normalize
from benchmarks.baselines.fdm import Fdm
from benchmarks.baselines.riemannian_gmm import RiemannianGmm
from benchmarks.lasa import MATRICES, QUATERNIONS, Model
from sdsrm_core import learn
from sdsrm_core.arrays import Array
from sdsrm_core.manifolds import Manifold

Fit = Callable[[Manifold, Array, float], Model]


class Method(NamedTuple):
    """Without a `fit`, a method is only quoted."""

    name: str
    fit: Fit | None
    paper_rmse: str = ""
    paper_milliseconds: str = ""


MAPS = {name: partial(learn, method=name) for name in ("blend", "gmr")}
BASELINES = {
    QUATERNIONS.name: [
        Method("DS+Normalize", Normalize, "0.126 ± 0.113", "1,621"),
        Method("FDM", Fdm, "0.043 ± 0.030", "201"),
        Method("Riemannian GMM", RiemannianGmm, "0.036 ± 0.016", "387"),
        Method("E-FLOW (quoted, not run)", None, "0.141 ± 0.128", "112,252"),
    ],
    MATRICES.name: [
        Method("DS+Cholesky", Cholesky, "0.121 ± 0.043", "1,899"),
        Method("FDM", Fdm, "0.042 ± 0.029", "221"),
        Method("Riemannian GMM", RiemannianGmm, "0.037 ± 0.017", "14,514"),
        Method("E-FLOW (quoted, not run)", None, "0.140 ± 0.126", "127,546"),
    ],
}
OURS = {
    space.name: [
        Method("`blend`", MAPS["blend"]),
        Method("`gmr`", MAPS["gmr"], "0.029 ± 0.019", milliseconds),
    ]
    for space, milliseconds in ((QUATERNIONS, "755"), (MATRICES, "1,514"))
}
