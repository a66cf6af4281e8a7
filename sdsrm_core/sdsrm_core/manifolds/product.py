"""Several manifolds side by side, such as a position and an orientation."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.manifolds.checks import batch_of, matching
from sdsrm_core.manifolds.foreign import as_manifold
from sdsrm_core.manifolds.manifold import Manifold


class Product(Manifold):
    """A point is a vector: the factors' points in a row, each flattened. So is a tangent.

    The squared distance is the sum of the factors', so their units decide which counts for more.
    """

    def __init__(self, *factors: Manifold) -> None:
        if not factors:
            raise SdsrmError("Product has no factors. Give the manifolds, such as Euclidean(3).")
        self.factors = tuple(as_manifold(factor) for factor in factors)
        for number, factor in enumerate(self.factors, start=1):
            if not hasattr(factor, "shape"):
                raise SdsrmError(
                    f"Factor {number} of the Product does not say how large its points are. "
                    "Give it the attribute `shape`, such as (2,)."
                )
        ends = np.cumsum([0, *(math.prod(factor.shape) for factor in self.factors)]).tolist()
        self.columns = tuple(map(slice, ends, ends[1:]))
        self.shape = (ends[-1],)

    def validate(self, points: ArrayLike, name: str = "The point") -> Array:
        parts = self._parts(batch_of(name, points, self.shape))
        return self._joined([factor.validate(part, name) for factor, part in parts])

    def exp(self, point: ArrayLike, tangent: ArrayLike) -> Array:
        return self._joined([factor.exp(*pair) for factor, *pair in self._parts(point, tangent)])

    def log(self, point: ArrayLike, target: ArrayLike) -> Array:
        return self._joined([factor.log(*pair) for factor, *pair in self._parts(point, target)])

    def distance(self, point: ArrayLike, target: ArrayLike) -> Array:
        distances = [factor.distance(*pair) for factor, *pair in self._parts(point, target)]
        return np.linalg.norm(distances, axis=0)

    def transport(self, point: ArrayLike, target: ArrayLike, tangent: ArrayLike) -> Array:
        parts = self._parts(point, target, tangent)
        return self._joined([factor.transport(*three) for factor, *three in parts])

    def basis(self, point: ArrayLike) -> Array:
        blocks = []
        for columns, (factor, part) in zip(self.columns, self._parts(point), strict=True):
            own = np.asarray(factor.basis(part))
            blocks.append(np.zeros((len(own), *self.shape)))
            blocks[-1][:, columns] = own.reshape(len(own), -1)
        return np.vstack(blocks)

    def _parts(self, *values: ArrayLike) -> Iterator[tuple[Any, ...]]:
        """Each factor, with its own part of each of `values`."""
        arrays = matching(*(batch_of("The point or tangent", each, self.shape) for each in values))
        for factor, columns in zip(self.factors, self.columns, strict=True):
            parts = [each[..., columns].reshape(*each.shape[:-1], *factor.shape) for each in arrays]
            yield factor, *parts

    def _joined(self, parts: list[Array]) -> Array:
        rows = [
            np.reshape(part, (*np.shape(part)[: -len(factor.shape)], math.prod(factor.shape)))
            for factor, part in zip(self.factors, parts, strict=True)
        ]
        return np.concatenate(rows, axis=-1)
