"""Gaussian mixture regression."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.mixture import Gaussians, Mixture


class Regression:
    """The expectation of a mixture's variables `outputs`, given its variables `inputs`."""

    def __init__(self, mixture: Mixture, inputs: slice, outputs: slice) -> None:
        priors, means, covariances = mixture
        self._inputs = Gaussians(Mixture(priors, means[:, inputs], covariances[:, inputs, inputs]))
        self._means = means[:, outputs, None]
        # These act on whitened inputs.
        self._slopes = covariances[:, outputs, inputs] @ self._inputs.whiteners.swapaxes(1, 2)

    def __call__(self, inputs: Array) -> Array:
        """(count, inputs) to (count, outputs)."""
        whitened = self._inputs.whiten(inputs)
        shares, _ = self._inputs.responsibilities(whitened)
        return np.einsum("kn,kon->no", shares, self._means + self._slopes @ whitened)
