"""From a request to the layout of one run."""

import numpy as np

from sdsrm_core.dynamics.joining import CLEAR_MARGIN
from sdsrm_core.motion.geometry.layout import Layout
from sdsrm_core.motion.geometry.placement import Placement
from sdsrm_core.motion.running.place import Place
from sdsrm_core.pose import Pose, pose_values
from sdsrm_core.skill.resume import Join, find_join, pose_gaps
from sdsrm_core.skill.routes import Routes

# A start has moved with the goal if that explains it with less than this share of the novelty.
_MOVED_SHARE = 0.5


def choose_layout(
    routes: Routes, start: Pose, placement: Placement, resume: bool | Place, rotate_departure: bool
) -> Layout:
    """For a run from `start`: the rest of a path that it lies on, or else a whole route."""
    if isinstance(resume, Place) and (rest := resume.layout_for(start, placement)):
        return rest
    model, pose = routes.model, np.array(pose_values(start))
    as_shown, with_goal = placement.as_taught().undo(pose), placement.undo(pose)
    # Most runs begin at a shown start, and are spared the search.
    searches = resume and pose_gaps(model.shown_starts, as_shown).min() > CLEAR_MARGIN
    if searches and (join := _join(routes, start, placement)):
        nominal, moved = routes.known[join.route].after(join.progress), join.moved_with_goal
    else:
        moved = model.novelty(with_goal) < _MOVED_SHARE * model.novelty(as_shown)
        nominal = routes.from_start(with_goal if moved else as_shown).nominal
    departure = midway = placement if moved else placement.as_taught()
    if rotate_departure and nominal.skipped == 0.0:
        shown = placement.as_taught().apply(nominal.poses)[0]
        departure = Placement(Pose(shown[:3], shown[3:]), start, rotate_approach=True)
    return Layout(nominal, departure, midway, placement, model.lowest_shown)


def _join(routes: Routes, start: Pose, placement: Placement) -> Join | None:
    """A run of `gmr` goes on along its own map's route, even where a demonstration is as near."""
    everything = tuple(range(len(routes.known)))
    own = tuple(
        index for index in everything if not (index and routes.known[index].nominal.warnings)
    )
    for indices in dict.fromkeys([own, everything]):
        if join := find_join([routes.known_paths[index] for index in indices], start, placement):
            return join._replace(route=indices[join.route])
    return None
