"""The blends of its demonstrations that a skill may follow."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import interpolate, phases
from sdsrm_core.motion.geometry.nominal import NominalPath, node_count, normalised
from sdsrm_core.motion.geometry.offset import Offset
from sdsrm_core.pose import POSE_SCALE
from sdsrm_core.skill.model import COMPONENTS, MapChoice, SkillModel
from sdsrm_core.skill.ways import Way, Ways, start_shares

_POOR_FIT = 0.03  # m. A path of `gmr` that passes further from a part of the blend has strayed.
_GOOD_FIT = 0.005  # m. Fitted to one demonstration, it takes Gaussians until it is this near.
_FALLBACK = (
    "This run follows the map blend, because the path of gmr is too far from the demonstrations, "
    "or from where the arm is."
)


class Route(NamedTuple):
    """A whole `nominal` path, and the demonstrations' shared `progress` (nodes,) at its nodes."""

    nominal: NominalPath
    progress: Array

    def after(self, progress: float) -> NominalPath:
        """What is left of it from `progress` on."""
        share = np.interp(progress, self.progress, phases(len(self.progress)))
        return self.nominal.after(1.0 if progress == 1.0 else float(share))


class Routes:
    """Chooses the route for a start. Starts are seven numbers, relative to the taught goal."""

    def __init__(self, model: SkillModel) -> None:
        self.model = model

    def from_start(self, start: Array) -> Route:
        """The blend that suits `start`, and does not run between two ways."""
        return self._allowed(*self.model.weights(start))

    def fitted(self, start: Array) -> Route:
        """As `from_start`, but always by the learned map, so that it shows that map's fit."""
        return self._allowed(*self.model.weights(start), may_fall_back=False)

    @cached_property
    def known(self) -> list[Route]:
        """The routes on which a run may have stopped: the mean, and each demonstration."""
        model, count = self.model, len(self.model.shown_starts)
        even = np.full(count, 1.0 / count)
        routes = [self._allowed(even, even)]
        routes += [self._route(alone, alone, MapChoice("blend")) for alone in np.eye(count)]
        if model.method != "blend":
            routes += [self.from_start(start) for start in model.shown_starts]
        return routes

    @cached_property
    def known_paths(self) -> list[NominalPath]:
        """Each of `known`, but with its nodes at the same even steps of progress."""
        grid = phases(max(len(route.progress) for route in self.known))
        poses = [interpolate(grid, route.progress, route.nominal.poses) for route in self.known]
        declared = self.model.declared_work
        return [NominalPath.taught(normalised(each), np.empty(0), 1.0, declared) for each in poses]

    @cached_property
    def ways(self) -> tuple[Way, ...]:
        """The demonstrations by way. They are one way if every usual blend is allowed."""
        starts = self.model.shown_starts
        blends = [np.full(len(starts), 1.0 / len(starts))]
        blends += [self.model.weights(start)[0] for start in starts]
        if all(map(self._ways.allow_blend, blends)):
            return (tuple(range(len(starts))),)
        return self._ways.groups

    @cached_property
    def _ways(self) -> Ways:
        return Ways(*self.model.aligned_takes())

    def _allowed(self, weights: Array, start_weights: Array, may_fall_back: bool = True) -> Route:
        """The first route that keeps near to a demonstration, or else the last one tried."""
        for choice, mask in self._candidates(weights, may_fall_back):
            kept, kept_starts = (w * mask / np.sum(w * mask) for w in (weights, start_weights))
            route = self._route(kept, kept_starts, choice)
            path = route.nominal.poses[:, :3]
            if self._ways.allow(path, kept, kept_starts) and (
                choice.method == "blend" or self._follows_blend(path, kept, kept_starts, choice)
            ):
                break
        return route

    def _follows_blend(self, path: Array, weights: Array, starts: Array, choice: MapChoice) -> bool:
        """Whether `path` comes near to all of the blend, and so leaves no stroke out."""
        blend = self._route(weights, starts, MapChoice("blend")).nominal.poses[:, :3]
        gap = float(KDTree(path).query(blend)[0].max())
        # One mixture for several demonstrations never fits each closely, however large it is.
        if len(choice.way) == 1 and choice.components < COMPONENTS[-1]:
            return max(gap, float(KDTree(blend).query(path)[0].max())) <= _GOOD_FIT
        return gap <= _POOR_FIT

    def _candidates(self, weights: Array, may_fall_back: bool) -> Iterator[tuple[MapChoice, Array]]:
        """Each map to try, with a mask of the demonstrations to blend: all, or one way's."""
        choice, everything = MapChoice(self.model.method), np.ones(len(weights))
        yield choice, everything
        yield choice, (one_way := self._ways.heaviest(weights))
        if choice.method == "gmr":
            # One mixture averages ways whose starts are near, and ten Gaussians cut corners.
            way = tuple(np.flatnonzero(one_way).tolist())
            yield from ((MapChoice("gmr", count, way), one_way) for count in COMPONENTS)
            if may_fall_back:  # One way's blend cannot stray.
                yield from ((MapChoice("blend"), mask) for mask in (everything, one_way))

    def _route(self, weights: Array, start_weights: Array, choice: MapChoice) -> Route:
        """The blend with `weights`, bent to begin at the starts' mean with `start_weights`."""
        model = self.model
        duration = model.alignment.duration(weights)
        progress = model.alignment.progress(weights, phases(node_count(duration)))
        poses = model.poses(weights, progress, choice)
        offset = Offset.to_start(poses, model.mean_start(start_weights))
        poses = offset.added_to(poses, start_shares(poses * POSE_SCALE))
        deficits = model.stiffness_deficits(progress)
        nominal = NominalPath.taught(poses, deficits, duration, model.declared_work)
        warnings = () if choice.method == model.method else (_FALLBACK,)
        return Route(nominal._replace(warnings=warnings), progress)
