"""The default map: a convex blend of the demonstrations, on one progress."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.alignment import Alignment
from sdsrm_core.dynamics.curves import fit_curve
from sdsrm_core.dynamics.field import CurveField
from sdsrm_core.dynamics.map import Map


class BlendMap(Map):
    """x(s) = sum of w_d c_d(s), where the curve c_d is demonstration d, within `tolerance`."""

    def __init__(self, trajectories: list[Array], alignment: Alignment, tolerance: float) -> None:
        self._curves = [fit_curve(samples, tolerance) for samples in trajectories]
        self._alignment = alignment

    def shape(self, weights: Array, progress: Array) -> Array:
        terms = zip(weights, self._curves, self._alignment.phases(progress), strict=True)
        return np.sum([weight * curve(phase) for weight, curve, phase in terms if weight], axis=0)

    def flow(self, start: Array, weights: Array, elapsed: Array) -> Array:
        return self.shape(weights, self._alignment.progress(weights, elapsed))

    def field(self) -> CurveField:
        return CurveField(self._curves, self._alignment.durations)
