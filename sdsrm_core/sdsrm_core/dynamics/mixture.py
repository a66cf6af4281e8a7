"""Gaussian mixtures, fitted by expectation maximisation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdsrm_core.arrays import Array

_SEED = 0  # Fixed, because a stored skill is fitted again when it is loaded.
_CLUSTER_ITERATIONS = 10  # of k-means, which only gives the initial guess
_MAX_ITERATIONS = 60  # of expectation maximisation: bounds the training time
_TOLERANCE = 1e-3  # A smaller gain in log-likelihood per sample ends the fit.


class Mixture(NamedTuple):
    """Priors (components,), means (components, n) and covariances (components, n, n)."""

    priors: Array
    means: Array
    covariances: Array


class Gaussians:
    """The weighted densities of a mixture, in log space, so that they never underflow."""

    def __init__(self, mixture: Mixture) -> None:
        factors = np.linalg.cholesky(mixture.covariances)
        self.whiteners = np.linalg.inv(factors)
        self._means = mixture.means
        log_volumes = np.log(np.diagonal(factors, axis1=1, axis2=2)).sum(axis=1)
        self._log_peaks = np.log(mixture.priors) - log_volumes

    def whiten(self, samples: Array) -> Array:
        """`samples` (count, n) in each component's standard units: (components, n, count)."""
        return self.whiteners @ (samples.T - self._means[:, :, None])

    def responsibilities(self, whitened: Array) -> tuple[Array, float]:
        """Each component's share (components, count), and the mean log-likelihood + a constant."""
        logs = self._log_peaks[:, None] - 0.5 * np.einsum("kin,kin->kn", whitened, whitened)
        peaks = logs.max(axis=0)
        # Shares below this floor are negligible, and as subnormal numbers they are slow.
        shares = np.exp(np.maximum(logs - peaks, -300.0))
        totals = shares.sum(axis=0)
        return shares / totals, float(np.mean(peaks + np.log(totals)))


def fit_mixture(
    samples: Array, components: int, regulariser: float, order: Array | None = None
) -> Mixture:
    """Fit `samples` (count, n), with `regulariser` added to every variance. Repeatable.

    It begins with k-means, or with even slices of an `order` (count,) that runs from 0 to 1.
    """
    if order is None:
        members = _clusters(samples, components)
    else:
        members = _memberships(np.minimum(order * components, components - 1).astype(int))
    mixture = _maximise(samples, members, regulariser)
    previous = -np.inf
    for _ in range(_MAX_ITERATIONS):
        gaussians = Gaussians(mixture)
        shares, likelihood = gaussians.responsibilities(gaussians.whiten(samples))
        mixture = _maximise(samples, shares, regulariser)
        if likelihood - previous < _TOLERANCE:
            break
        previous = likelihood
    return mixture


def _maximise(samples: Array, shares: Array, regulariser: float) -> Mixture:
    counts = shares.sum(axis=1)
    means = shares @ samples / counts[:, None]
    centred = samples.T - means[:, :, None]
    covariances = (centred * shares[:, None]) @ centred.swapaxes(1, 2) / counts[:, None, None]
    return Mixture(counts / len(samples), means, covariances + regulariser * np.eye(means.shape[1]))


def _clusters(samples: Array, components: int) -> Array:
    """Memberships (clusters, count) from k-means, begun at samples that are far apart."""
    centres = [samples[np.random.default_rng(_SEED).integers(len(samples))]]
    gaps = np.full(len(samples), np.inf)
    for _ in range(components - 1):
        gaps = np.minimum(gaps, np.sum((samples - centres[-1]) ** 2, axis=1))
        centres.append(samples[np.argmax(gaps)])
    means = np.array(centres)
    for _ in range(_CLUSTER_ITERATIONS):
        labels = np.argmin(np.sum(means**2, axis=1) - 2.0 * samples @ means.T, axis=1)
        members = _memberships(labels)
        means = members @ samples / members.sum(axis=1, keepdims=True)
    return members


def _memberships(labels: NDArray[np.integer]) -> Array:
    return (np.unique(labels)[:, None] == labels).astype(float)
