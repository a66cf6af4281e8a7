"""The search of the elbow's self-motion along a path."""

from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.motion.planning.constraints.margins import Margins
from sdsrm_core.motion.refusal import Cause
from sdsrm_core.robot import Robot
from sdsrm_core.robot.inverse import Postures, solve

_SWING = 0.12  # rad of self-motion from one elbow position to the next, for a whole step of path
_MOVES = np.array([0, -1, 1, -2, 2, -4, 4])  # in elbow positions, for each step of the path
_USUAL_ERROR = 0.01  # m and rad: what one Newton step leaves, away from a singularity
_MAX_ERROR = 0.03  # m and rad. A posture that is further from its target is dropped.
_MARGIN_WEIGHT = 0.03  # s²: what a step with a margin at its minimum costs


class DeadEnd(NamedTuple):
    """No posture has its margins at `target`, an index. `cause` is what the nearest lacks."""

    target: int
    cause: Cause


def search_elbow(
    robot: Robot, margins: Margins, targets: Array, start: Array, step: float, width: int
) -> Array | DeadEnd:
    """Joints (n, 7) that put the tool within a few millimetres of each of `targets` (n, 4, 4).

    The targets are evenly spaced, by the share `step` of a whole step. The first is at `start`.

    It is dynamic programming over the path and the elbow's position. Each posture goes on by

        Δq = J⁺·error + move·swing·n,   for each of `_MOVES`, with n the unit self-motion,

    at the cost Σ (Δq / speed limit)² + weight·`Margins.costs`. The cheapest way to each elbow
    position is kept, for `width` positions to each side of the best.
    """
    postures = Postures.at(robot.chain, start[None])
    directions = postures.self_motions()
    costs: Array = np.zeros(1)
    elbows = np.zeros(1, dtype=int)
    swings = (_SWING * step * _MOVES)[:, None]
    weights = 1.0 / (step * robot.limits.speed**2)
    layers = []
    for index in range(1, len(targets)):
        changes = postures.steps(postures.errors(targets[index]))[:, None]
        changes = (changes + swings * directions[:, None]).reshape(-1, len(start))
        totals = np.repeat(costs, len(_MOVES)) + (changes * changes) @ weights
        reached = (elbows[:, None] + _MOVES).ravel()
        kept = _cheapest(reached, totals, elbows[costs.argmin()], width)
        parents = kept // len(_MOVES)

        frames_before = postures.frames
        postures = Postures.at(robot.chain, postures.joints[parents] + changes[kept])
        errors = np.abs(postures.errors(targets[index])).max(axis=1)
        if errors[totals[kept].argmin()] > _USUAL_ERROR:
            # Near a singularity, as with a straight elbow, one Newton step is not enough.
            postures = solve(
                robot.chain, targets[index], postures.joints, 4, tolerance=_USUAL_ERROR
            )
            errors = np.abs(postures.errors(targets[index])).max(axis=1)
        measured = margins.measure(postures)
        costs = totals[kept] + _MARGIN_WEIGHT * step * margins.costs(measured)
        missed = errors > _MAX_ERROR
        alive = np.flatnonzero(np.isfinite(costs) & ~missed)
        if not len(alive):
            surplus = margins.surplus(measured)
            nearest = (surplus.min(axis=1) - missed).argmax()
            return DeadEnd(index, margins.cause(surplus[nearest], frames_before[parents[nearest]]))
        postures = Postures(*(values[alive] for values in postures))
        costs, elbows, parents = costs[alive], reached[kept[alive]], parents[alive]
        directions = _continued(postures, directions[parents])
        layers.append((postures.joints, parents))

    best, rows = costs.argmin(), []
    for joints, parents in reversed(layers):
        rows.append(joints[best])
        best = parents[best]
    return np.array([start, *reversed(rows)])


def _cheapest(elbows: np.ndarray, costs: Array, centre: int, width: int) -> np.ndarray:
    """The index of the cheapest candidate for each elbow position near `centre`."""
    order = np.lexsort((costs, elbows))
    ordered = elbows[order]
    firsts = np.concatenate([[True], ordered[1:] != ordered[:-1]])
    return order[firsts & (np.abs(ordered - centre) <= width)]


def _continued(postures: Postures, directions: Array) -> Array:
    """The unit self-motions of `postures` that point the way of the earlier `directions`."""
    nulls = directions - postures.steps(np.einsum("nij,nj->ni", postures.jacobians, directions))
    return nulls / np.sqrt(np.einsum("ni,ni->n", nulls, nulls))[:, None]
