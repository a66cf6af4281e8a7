"""The path of one run, from its start to the goal."""

import numpy as np
from scipy.interpolate import CubicSpline

from sdsrm_core.arrays import Array
from sdsrm_core.dynamics.curves import phases, travelled_share
from sdsrm_core.motion.course import LARGEST_TURN, Course
from sdsrm_core.motion.placement import Placement
from sdsrm_core.pose import POSE_SCALE
from sdsrm_core.rotations import conjugate, multiply, turn_between


class Path:
    """The course that suits `start`, plus an offset that begins there and only shrinks.

    `start` is seven numbers, with the position relative to the taught goal. A place on the path
    is counted in nodes, from 0 to `end`; they are evenly spaced in the demonstrations' time.

    Attributes:
        poses: (nodes, 7), relative like `start`.
        softness: (nodes, 2, 3, 3).
        duration: In seconds, at the demonstrations' pace.
        offset_steps: (nodes, 2): the metres and radians of offset that fade from node to node.
    """

    def __init__(self, course: Course, start: Array) -> None:
        self.softness, self.duration = course.softness, course.duration
        self.end = len(course.poses) - 1
        way = travelled_share(course.poses * POSE_SCALE)
        # Never above the share of the way that is left, so a near goal is not overshot; and flat
        # at the end, so the goal is approached from the taught direction.
        fade = (1.0 - way) * (1.0 - way**2)
        shift = start[:3] - course.poses[0, :3]
        turn = _turn_to_start(course.poses[:, 3:], start[3:])
        angle = np.linalg.norm(turn)
        halves = 0.5 * angle * fade
        turns = [*np.outer(turn, 0.5 * fade * np.sinc(halves / np.pi)), np.cos(halves)]
        quaternions = np.column_stack(multiply(turns, list(course.poses[:, 3:].T)))
        self.poses = np.hstack([course.poses[:, :3] + np.outer(fade, shift), quaternions])
        self.offset_steps = np.outer(-np.gradient(fade), [np.linalg.norm(shift), angle])
        self._spline = CubicSpline(np.arange(self.end + 1.0), self.poses)

    def derivative_sizes(self, order: int) -> Array:
        """The linear and the angular size (nodes, 2) of a derivative with respect to the place."""
        derivative = self._spline(self._spline.x, order)
        quaternions, turning = self.poses[:, 3:], derivative[:, 3:]
        across = turning - quaternions * np.sum(quaternions * turning, axis=1, keepdims=True)
        return np.column_stack(
            [np.linalg.norm(derivative[:, :3], axis=1), 2.0 * np.linalg.norm(across, axis=1)]
        )

    def polynomials(self, node: int, placement: Placement) -> list[list[float]]:
        """For each of the seven placed numbers, its cubic after `node`, highest power first."""
        coefficients = self._spline.c[:, node] @ placement.linear
        coefficients[3] += placement.shift
        return coefficients.T.tolist()

    def sample(self, place: float, count: int) -> Array:
        """`count` poses (count, 7) from `place` to the end."""
        poses = self._spline(place + (self.end - place) * phases(count))
        poses[:, 3:] /= np.linalg.norm(poses[:, 3:], axis=1, keepdims=True)
        return poses


def _turn_to_start(course: Array, start: Array) -> Array:
    """The rotation vector from the first of the quaternions `course` to `start`.

    It is the short one, unless that and the course add up to a turn that no wrist can make.
    """
    first, last = course[0].tolist(), course[-1].tolist()
    short = np.array(turn_between(first, start.tolist()))
    angle = np.linalg.norm(short)
    if angle == 0.0:
        return short
    *axis, cosine = multiply(last, conjugate(first))
    half_angle = np.arccos(np.clip(cosine, -1.0, 1.0))
    taught = 2.0 * np.array(axis) / np.sinc(half_angle / np.pi)
    long = short * (1.0 - 2.0 * np.pi / angle)
    with_short, with_long = np.linalg.norm([taught - short, taught - long], axis=1)
    return long if with_short > max(LARGEST_TURN, with_long) else short
