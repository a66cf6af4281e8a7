"""Telling a goal that moves from one that is only sent again with noise, as by a camera."""

import math
from itertools import pairwise, repeat
from operator import mul, sub
from typing import NamedTuple

from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_core.pose import Pose, pose_values, trusted_pose
from sdsrm_core.rotations import same_sign

Point = tuple[float, ...]

_MIN_SAMPLES = 5  # Fewer cannot be told from a person's corrections.
_MAX_SAMPLES = 20  # under a second of a camera's, so that the mean keeps up
_MEMORY = 2.0  # s. After so long without a change, the next goal is meant as it is.
_PAUSE = 0.3  # s. A goal that comes back exactly, after this long, is a program's to and fro.
_MAX_POSITION_NOISE = 0.01  # m, RMS. Samples that scatter more are different goals.
_MAX_QUATERNION_NOISE = math.radians(3.0) / 2.0  # likewise, as a half angle
_DRIFT_SHARE = 1.0 / 3.0  # of its zigzag's length: noise ends no further from where it began
_SMOOTH_SHARE = 0.75  # of a deliberate pattern's steps go on forwards, and a fifth of noise's
_OUTLIER_RATIO = 4.0  # times the scatter. A sample so far from the mean is a new goal.


class Samples(NamedTuple):
    """The last distinct `values` of a position or a quaternion, and the `time` of the newest."""

    max_noise: float
    values: tuple[Point, ...] = ()
    time: float = -math.inf

    def after(self, value: Point, time: float, in_use: Point) -> tuple["Samples", Point]:
        """The samples with `value` among them, and the value to use from now on.

        That is `value`, unless the samples are noise. Then it is `in_use` while that lies within
        their scatter, and otherwise their mean.
        """
        earlier = self.values if time - self.time <= _MEMORY else ()
        if earlier and value == earlier[-1]:
            return self, in_use
        if value in earlier and time - self.time > _PAUSE:
            earlier = ()
        values, chosen = (*earlier[1 - _MAX_SAMPLES :], value), value
        if len(values) >= _MIN_SAMPLES and not (_drifts(earlier) or _is_smooth(values)):
            mean = tuple(sum(column) / len(earlier) for column in zip(*earlier, strict=True))
            scatter = math.hypot(*map(math.dist, earlier, repeat(mean))) / math.sqrt(len(earlier))
            if math.dist(value, mean) > _OUTLIER_RATIO * scatter:
                values = (value,)
            elif scatter <= self.max_noise:
                chosen = in_use if math.dist(in_use, mean) <= scatter else mean
        return Samples(self.max_noise, values, time), chosen


class GoalFilter(NamedTuple):
    """The goals that were sent lately. Position and orientation each have their own noise."""

    positions: Samples = Samples(_MAX_POSITION_NOISE)
    quaternions: Samples = Samples(_MAX_QUATERNION_NOISE)

    def after(
        self, goal: Pose, time: float, in_use: Pose, deadband: Tolerance | None = None
    ) -> tuple["GoalFilter", Pose]:
        """The filter with `goal` in it, and the goal to use from now on."""
        if deadband and deadband.contains(goal, in_use):
            return self, in_use
        sent, used = pose_values(goal), pose_values(in_use)
        latest = self.quaternions.values[-1] if self.quaternions.values else used[3:]
        sent_quaternion, used_quaternion = same_sign(sent[3:], latest), same_sign(used[3:], latest)
        positions, position = self.positions.after(sent[:3], time, used[:3])
        quaternions, quaternion = self.quaternions.after(sent_quaternion, time, used_quaternion)
        if quaternion == used_quaternion:
            quaternion = used[3:]
        elif quaternion == sent_quaternion:
            quaternion = sent[3:]
        else:
            quaternion = tuple(part / math.hypot(*quaternion) for part in quaternion)
        return GoalFilter(positions, quaternions), trusted_pose(position + quaternion)


def _drifts(values: tuple[Point, ...]) -> bool:
    zigzag = sum(map(math.dist, values, values[1:]))
    return math.dist(values[0], values[-1]) > _DRIFT_SHARE * zigzag


def _is_smooth(values: tuple[Point, ...]) -> bool:
    """Whether most steps turn by at most a right angle, as on a spiral or a raster."""
    steps = [tuple(map(sub, later, earlier)) for earlier, later in pairwise(values)]
    forwards = [
        sum(map(mul, one, other)) >= -1e-6 * math.hypot(*one) * math.hypot(*other)
        for one, other in pairwise(steps)
    ]
    return sum(forwards) >= max(_SMOOTH_SHARE * len(forwards), _MIN_SAMPLES)
