"""What is wrong, or looks wrong, with a set of demonstrations."""

import numpy as np
from scipy.spatial.transform import Rotation

from sdsrm_core.arrays import Array
from sdsrm_core.demos.cleaning import MAX_INTERVAL
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.demos.steps import MIN_JUMP, UNUSUAL_RATIO, describe, stands_out, step_sizes
from sdsrm_core.dynamics.curves import interpolate, phases, squared_lengths, travelled_share
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import POSE_SCALE

# Demonstrations of one task differ by less than these.
_MAX_END_DISTANCE = np.array([0.05, np.radians(30.0)])  # m and rad, between their last poses
_MAX_SHAPE_DISTANCE = np.array([0.04, np.radians(40.0)])  # m and rad, the mean along the path
_MAX_SHAPE_DISTANCE_PER_EXTENT = 0.25  # of the motion's size, since large motions vary more
_OUTLINE_POINTS = 50  # Enough to compare the shapes of two paths.


def common_frames(demos: list[Demonstration]) -> tuple[str, str]:
    """The base and the tool frame that the demonstrations name; empty where none does."""
    frames = []
    for kind in ("base", "tool"):
        sources = {getattr(demo, f"{kind}_frame").lstrip("/"): demo.source for demo in demos}
        sources.pop("", None)
        if len(sources) > 1:
            listed = "; ".join(f"{source} has {frame!r}" for frame, source in sources.items())
            raise SdsrmError(
                f"The demonstrations mix {kind} frames: {listed}. Train on one frame's "
                "recordings, or transform them into one frame first."
            )
        frames.append(next(iter(sources), ""))
    return frames[0], frames[1]


def jump_warnings(demo: Demonstration) -> list[str]:
    """Warn of the largest step that the samples around it do not explain. `demo` is in order."""
    intervals, steps = np.diff(demo.times), step_sizes(demo)
    if not (steps > MIN_JUMP).any():
        return []
    sudden = stands_out(steps / intervals[:, None])
    unseen = intervals > max(MAX_INTERVAL, UNUSUAL_RATIO * float(np.median(intervals)))
    severity = np.max(steps / MIN_JUMP * (sudden | unseen[:, None]), axis=1)
    worst = int(np.argmax(severity))
    if severity[worst] <= 1.0:
        return []
    return [
        f"{demo.source}: has a jump of {describe(steps[worst])} between two samples, "
        f"{demo.times[worst]:.2f} s in. The skill crosses it in a straight line. "
        "Check that stretch, or record it again."
    ]


def outlier_warnings(demos: list[Demonstration], several_ways: bool = False) -> list[str]:
    """Warn of each cleaned demonstration whose end or shape is unlike that of all the others.

    Where three or more are known to take `several_ways` and all differ, none is the odd one out.
    """
    if len(demos) < 2:
        return []
    outlines = np.array([_outline(demo) for demo in demos])
    ends = np.array([[*demo.positions[-1], *demo.quaternions[-1]] for demo in demos])
    extent = float(np.median(np.linalg.norm(np.ptp(outlines[..., :3], axis=1), axis=1)))
    max_distance = np.maximum(_MAX_SHAPE_DISTANCE, [_MAX_SHAPE_DISTANCE_PER_EXTENT * extent, 0.0])
    shape_gaps = [
        _shape_gaps(np.delete(outlines, index, axis=0), outline).min(axis=0)
        for index, outline in enumerate(outlines)
    ]
    odd = (shape_gaps > max_distance).any(axis=1)
    if several_ways and len(demos) > 2 and odd.all():
        odd[:] = False
    warnings = []
    for index, demo in enumerate(demos):
        others = np.arange(len(demos)) != index
        # The lower median, so that one stray demonstration does not accuse the rest.
        gap = np.quantile(_gaps(ends[others], ends[index]), 0.5, axis=0, method="lower")
        if (gap > _MAX_END_DISTANCE).any():
            warnings.append(
                f"{demo.source}: ends far from the other demonstrations, by {describe(gap)}. "
                "The goal is the mean of the ends, so leave it out unless that is meant."
            )
        if odd[index]:
            warnings.append(
                f"{demo.source}: looks like another task: its path is on average "
                f"{describe(shape_gaps[index])} from the most similar one. Leave it out if it is."
            )
    return warnings


def _outline(demo: Demonstration) -> Array:
    """Poses (points, 7) evenly along the path, relative to its end."""
    poses = np.hstack([demo.positions - demo.positions[-1], demo.quaternions])
    outline = interpolate(phases(_OUTLINE_POINTS), travelled_share(poses * POSE_SCALE), poses)
    rotations = Rotation.from_quat(outline[:, 3:]) * Rotation.from_quat(outline[-1, 3:]).inv()
    return np.hstack([outline[:, :3], rotations.as_quat()])


def _shape_gaps(outlines: Array, outline: Array) -> Array:
    """The mean gaps (outlines, 2) to `outline`, less what different starts explain."""
    moved = outlines.copy()
    fading = 1.0 - phases(_OUTLINE_POINTS)[:, None]
    moved[..., :3] += fading * (outline[0, :3] - outlines[:, :1, :3])
    gaps, shifted = _gaps(np.array([outlines, moved]), outline)
    shifted[..., 1] = np.maximum(shifted[..., 1] - fading.T * shifted[:, :1, 1], 0.0)
    return np.minimum(shifted.mean(axis=1), gaps.mean(axis=1))


def _gaps(poses: Array, other: Array) -> Array:
    """The distances and the angles (..., 2) between poses (..., 7)."""
    distances = np.sqrt(squared_lengths(poses[..., :3] - other[..., :3]))
    cosines = np.abs(np.einsum("...i,...i->...", poses[..., 3:], other[..., 3:]))
    return np.stack([distances, 2.0 * np.arccos(np.minimum(cosines, 1.0))], axis=-1)
