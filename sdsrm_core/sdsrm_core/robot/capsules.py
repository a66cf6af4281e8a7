"""The arm's shape as capsules, and how near it comes to itself."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.robot.chain import TOOL, Chain

_GUESSED_RADIUS = 0.05  # m, about that of a collaborative arm's links


@dataclass(frozen=True)
class Capsule:
    """All points within `radius` of the line from `start` to `end`, in the frame of `link`.

    `name` is what a message calls the part.
    """

    name: str
    link: int
    start: tuple[float, ...]
    end: tuple[float, ...]
    radius: float


class Body:
    """An arm's capsules, and the `pairs` of them, by index, that could collide."""

    def __init__(self, capsules: Sequence[Capsule], pairs: Iterable[tuple[int, int]]) -> None:
        self.capsules, self.pairs = tuple(capsules), tuple(pairs)
        self.radii: Array = np.array([capsule.radius for capsule in capsules])
        self._links = [capsule.link for capsule in capsules]
        ends = [[(*capsule.start, 1.0), (*capsule.end, 1.0)] for capsule in capsules]
        self._ends = np.array(ends).swapaxes(1, 2)
        self._first, self._second = np.array(self.pairs, dtype=int).reshape(-1, 2).T

    def segments(self, frames: Array) -> Array:
        """Both ends of each capsule in the base frame, (..., capsules, 2, 3)."""
        return (frames[..., self._links, :3, :] @ self._ends).swapaxes(-1, -2)

    def self_gaps(self, segments: Array) -> Array:
        """The distance (..., pairs) between the surfaces of each pair. Negative in overlap."""
        first, second = segments[..., self._first, :, :], segments[..., self._second, :, :]
        return segment_distances(first, second) - self.radii[self._first] - self.radii[self._second]


class CapsulePoints:
    """Capsules as rows of spheres, at most `spacing` apart, to measure against any shape."""

    def __init__(self, capsules: Sequence[Capsule], spacing: float) -> None:
        self.capsules = tuple(capsules)
        self.radii: Array = np.array([capsule.radius for capsule in capsules])
        counts = [math.ceil(math.dist(c.start, c.end) / spacing) + 1 for c in capsules]
        self._firsts = np.cumsum([0, *counts[:-1]])
        self._rows = [
            (capsule.link, np.linspace((*capsule.start, 1.0), (*capsule.end, 1.0), count).T)
            for capsule, count in zip(capsules, counts, strict=True)
        ]

    def gaps(self, frames: Array, distances: Callable[[Array], Array]) -> Array:
        """(n, capsules, shapes), for `frames` (n, links, 4, 4) and the shapes' `distances`."""
        points = np.concatenate([frames[:, link, :3] @ row for link, row in self._rows], axis=2)
        nearest = np.minimum.reduceat(distances(points.swapaxes(1, 2)), self._firsts, axis=1)
        return nearest - self.radii[:, None]


def segment_distances(first: Array, second: Array) -> Array:
    """The minimum distances (...) between segments (..., 2, 3), which may be points.

    It minimises |r + s·u - t·v| over s and t in [0, 1]: s for the infinite lines, then t for that
    s, then s again for that t.
    """
    u, v = first[..., 1, :] - first[..., 0, :], second[..., 1, :] - second[..., 0, :]
    r = first[..., 0, :] - second[..., 0, :]
    uu, vv, uv, ur, vr = _dot(u, u), _dot(v, v), _dot(u, v), _dot(u, r), _dot(v, r)
    s = _clamped_ratio(uv * vr - vv * ur, uu * vv - uv * uv)
    t = _clamped_ratio(uv * s + vr, vv)
    s = _clamped_ratio(uv * t - ur, uu)
    gap = r + s[..., None] * u - t[..., None] * v
    return np.sqrt(_dot(gap, gap))


def guessed_body(chain: Chain, rest: Array) -> Body:
    """A capsule from each joint to the next, for an arm whose shape is not known.

    Only links that are apart at the joints `rest` (7,) count as able to collide.
    """
    ends = [*chain.origins[:, :3, 3], chain.tool[:3, 3]]
    capsules = []
    for link, end in enumerate(ends):
        if link == TOOL - 1:  # The last capsule's tip is the tool's origin, and no further.
            end = end * max(0.0, 1.0 - _GUESSED_RADIUS / max(float(np.linalg.norm(end)), 1e-9))
        start = (0.0, 0.0, 0.0)
        capsules.append(Capsule(f"link {link}", link, start, tuple(end.tolist()), _GUESSED_RADIUS))
    candidates = Body(
        capsules, [(first, second) for first in range(3) for second in range(5, TOOL)]
    )
    gaps = candidates.self_gaps(candidates.segments(chain.frames(rest)))
    apart = [
        pair for pair, gap in zip(candidates.pairs, gaps, strict=True) if gap > _GUESSED_RADIUS
    ]
    return Body(capsules, apart)


def _dot(first: Array, second: Array) -> Array:
    return np.einsum("...i,...i->...", first, second)


def _clamped_ratio(part: Array, whole: Array) -> Array:
    return np.minimum(np.maximum(part / np.maximum(whole, 1e-18), 0.0), 1.0)
