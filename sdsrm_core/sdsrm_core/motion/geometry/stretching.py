"""Stretching the transit of a taught path, so that it runs from a start to a goal."""

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.motion.geometry.floor import Floor
from sdsrm_core.motion.geometry.layout import Layout
from sdsrm_core.motion.geometry.offset import Offset, rotated_matrices
from sdsrm_core.motion.geometry.offset_weights import OffsetWeights
from sdsrm_core.motion.geometry.path import Course, Path
from sdsrm_core.motion.geometry.placement import rotation_vector
from sdsrm_core.pose import Pose, pose_values


def stretched(layout: Layout, start: Pose, long_way: bool = False) -> Path:
    """x(s) = approach(n(s)) + g(s)·(offset to midway) + f(s)·(offset to the start) + lift(s).

    f and g fall from 1 to 0 in the first and the last transit. The lift keeps the path above its
    `Floor`. With `long_way`, the start's offset turns the tool the other way round.
    """
    nominal, approach, first = layout.nominal, layout.approach, np.array(pose_values(start))
    distance = start.distance_to(approach.goal)
    weights = {each: OffsetWeights.along(nominal, each, distance) for each in set(nominal.transit)}
    f, g = (weights[stretch] for stretch in nominal.transit)
    departing = layout.departure.apply(nominal.poses)
    heights = first[2] + departing[: f.departure + 1, 2] - departing[0, 2]
    floor = Floor(layout.lowest_shown, nominal.poses, heights, g.approach)

    poses = approach.apply(nominal.poses, g.tilt_shares(nominal))
    steps: Array = np.zeros((len(poses), 2))
    midway = approach
    if f.approach < g.departure:
        midway = layout.midway
        to_midway = approach.offset_to(midway, nominal.poses)
        # The work there is raised as a whole, since a lift would flatten it.
        lowest = midway.apply(nominal.poses[f.approach : g.departure])[:, 2].min()
        to_midway.translations[:, 2] += max(floor.height(approach) - lowest, 0.0)
        poses, steps = to_midway.added_to(poses, g.values), to_midway.steps(g.values)
    to_start = Offset.to_start(poses, first, departing)
    to_start = to_start.the_long_way() if long_way else to_start
    poses, steps = to_start.added_to(poses, f.values), steps + to_start.steps(f.values)

    # A learned path may itself dip below its demonstrations. Only an offset is corrected.
    shown = approach.as_taught().apply(nominal.poses)
    max_offset = np.linalg.norm(poses[:, :3] - shown[:, :3], axis=1).max()
    min_height = min(floor.height(approach), shown[:, 2].min() + max_offset)
    poses[:, 2] = floor.lifted(poses[:, 2], min_height)

    deficits = _stiffness_deficits(layout._replace(midway=midway), f.values, g.values)
    return Path(layout, Course(poses, deficits, steps, to_start.rotation), g, floor)


def _stiffness_deficits(layout: Layout, f: Array, g: Array) -> Array:
    """They turn as far as the path under them does."""
    first, middle = layout.departure.path_turn, layout.midway.path_turn
    last, deficits = layout.approach.path_turn, layout.nominal.stiffness_deficits
    deficits = rotated_matrices(deficits, rotation_vector(last), np.array(1.0))
    deficits = rotated_matrices(deficits, rotation_vector(middle, last), g)
    return rotated_matrices(deficits, rotation_vector(first, middle), f)
