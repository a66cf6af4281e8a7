"""Symmetric positive definite matrices."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError, require_count
from sdsrm_core.manifolds.checks import batch_of, matching
from sdsrm_core.manifolds.manifold import Manifold

_SYMMETRY_TOLERANCE = 1e-6  # of the largest entry: admits a matrix that was rounded


class SPD(Manifold):
    """Symmetric positive definite matrices (n, n) with the affine-invariant metric.

    A tangent is a symmetric matrix. All work is done on Cholesky factors, whose condition number
    is only the square root of the matrix's.
    """

    def __init__(self, n: int) -> None:
        self.shape = (require_count("n", n),) * 2

    def validate(self, points: ArrayLike, name: str = "The matrix") -> Array:
        matrices = batch_of(name, points, self.shape)
        self._factor(matrices, name)
        return symmetric(matrices)

    def exp(self, point: ArrayLike, tangent: ArrayLike) -> Array:
        factor, tangent = matching(self._factor(point), self._tangent(tangent))
        values, axes = np.linalg.eigh(_congruent(np.linalg.inv(factor), tangent))
        return with_eigenvalues(factor @ axes, np.exp(values))

    def log(self, point: ArrayLike, target: ArrayLike) -> Array:
        factor, axes, stretches = self._stretch(point, target)
        return with_eigenvalues(factor @ axes, 2.0 * np.log(stretches))

    def distance(self, point: ArrayLike, target: ArrayLike) -> Array:
        return 2.0 * np.linalg.norm(np.log(self._stretch(point, target)[2]), axis=-1)

    def transport(self, point: ArrayLike, target: ArrayLike, tangent: ArrayLike) -> Array:
        factor, axes, stretches = self._stretch(point, target)
        axes, tangent = matching(axes, self._tangent(tangent))
        whitened = _congruent(np.linalg.inv(factor), tangent)
        return _congruent(factor @ with_eigenvalues(axes, stretches), whitened)

    def basis(self, point: ArrayLike) -> Array:
        rows, columns = np.triu_indices(self.shape[0])
        units = np.zeros((len(rows), *self.shape))
        units[np.arange(len(rows)), rows, columns] = np.where(rows == columns, 1.0, np.sqrt(2.0))
        return _congruent(self._factor(point), units)

    def _stretch(self, point: ArrayLike, target: ArrayLike) -> tuple[Array, Array, Array]:
        """The factor of `point`, and the axes and stretches that take it to that of `target`."""
        factor, other = matching(self._factor(point), self._factor(target))
        axes, stretches, _ = np.linalg.svd(np.linalg.inv(factor) @ other)
        return factor, axes, stretches

    def _factor(self, points: ArrayLike, name: str = "The matrix") -> Array:
        matrices = batch_of(name, points, self.shape)
        mirrored = symmetric(matrices)
        size = np.abs(matrices).max(axis=(-2, -1), keepdims=True)
        if (np.abs(matrices - mirrored) > _SYMMETRY_TOLERANCE * size).any():
            raise SdsrmError(f"{name} is not symmetric, so it is not SPD. Give (M + M.T) / 2.")
        try:
            return np.linalg.cholesky(mirrored)
        except np.linalg.LinAlgError as error:
            raise SdsrmError(
                f"{name} is not positive definite (SPD): it has an eigenvalue of "
                f"{np.linalg.eigvalsh(mirrored).min():.3g}. Make every eigenvalue positive."
            ) from error

    def _tangent(self, tangent: ArrayLike) -> Array:
        return batch_of("The tangent", tangent, self.shape)


def with_eigenvalues(axes: Array, values: Array) -> Array:
    """The symmetric matrices `axes @ diag(values) @ axes.T`, for (..., n, n) and (..., n)."""
    return symmetric((axes * values[..., None, :]) @ axes.swapaxes(-1, -2))


def _congruent(transform: Array, matrices: Array) -> Array:
    return symmetric(transform @ matrices @ transform.swapaxes(-1, -2))


def symmetric(matrices: Array) -> Array:
    return 0.5 * (matrices + matrices.swapaxes(-1, -2))


def matrix_function(function: Callable[[Array], Array], matrices: Array) -> Array:
    """`function` applied to the eigenvalues of symmetric `matrices` (..., n, n)."""
    values, axes = np.linalg.eigh(matrices)
    return with_eigenvalues(axes, function(values))
