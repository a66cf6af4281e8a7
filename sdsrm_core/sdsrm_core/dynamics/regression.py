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
        _, shares, predictions = self._terms(inputs)
        return np.einsum("kn,kon->no", shares, predictions)

    def jacobian(self, point: Array) -> Array:
        """The derivative (outputs, inputs) at one point."""
        whitened, shares, predictions = (term[..., 0] for term in self._terms(point[None]))
        whiteners = self._inputs.whiteners
        log_gradients = -np.einsum("kji,kj->ki", whiteners, whitened)
        share_gradients = shares[:, None] * (log_gradients - shares @ log_gradients)
        within = np.einsum("k,koi->oi", shares, self._slopes @ whiteners)
        return within + predictions.T @ share_gradients

    def _terms(self, inputs: Array) -> tuple[Array, Array, Array]:
        whitened = self._inputs.whiten(inputs)
        shares, _ = self._inputs.responsibilities(whitened)
        return whitened, shares, self._means + self._slopes @ whitened
