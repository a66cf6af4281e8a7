"""How far one path is from another, whatever their timing."""

import numpy as np
from scipy.spatial import KDTree

from sdsrm_core.arrays import Array
from sdsrm_core.demos.demonstration import Demonstration
from sdsrm_core.manifolds import UnitQuaternion


def path_distance(path: Array, reference: Array) -> float:
    """The mean distance from the points of `path` (n, 3) to the polyline `reference` (m, 3)."""
    return float(np.linalg.norm(path - _nearest_on(reference, path), axis=1).mean())


def pose_distance(poses: Array, reference: Array) -> tuple[float, float]:
    """The mean distance and angle, in metres and radians, from `poses` (n, 7) to another path."""
    quaternions = poses[:, 3:] * np.copysign(1.0, poses[0, 3:] @ reference[0, 3:])
    nearest = _nearest_on(reference[:, 3:], quaternions)
    angles = 2.0 * UnitQuaternion().distance(quaternions, nearest)
    return path_distance(poses[:, :3], reference[:, :3]), float(angles.mean())


def replay_error(poses: Array, demo: Demonstration) -> tuple[float, float]:
    """The larger of the `pose_distance` there and back, so that a part left out counts too."""
    shown = np.hstack([demo.positions, demo.quaternions])
    there, back = pose_distance(poses, shown), pose_distance(shown, poses)
    return max(there[0], back[0]), max(there[1], back[1])


def _nearest_on(polyline: Array, points: Array) -> Array:
    """The nearest place to each point on the two segments that meet at its nearest corner."""
    moving = np.any(np.diff(polyline, axis=0, prepend=np.nan) != 0.0, axis=1)
    polyline = polyline[moving]
    index = KDTree(polyline).query(points)[1]
    corners = polyline[index]
    segments = polyline[np.clip([index - 1, index + 1], 0, len(polyline) - 1)] - corners
    squared_lengths = np.maximum(np.sum(segments**2, axis=2), 1e-300)
    along = np.clip(np.sum((points - corners) * segments, axis=2) / squared_lengths, 0.0, 1.0)
    candidates = corners + along[..., None] * segments
    nearer = np.argmin(np.sum((candidates - points) ** 2, axis=2), axis=0)
    return candidates[nearer, np.arange(len(points))]
