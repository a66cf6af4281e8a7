"""Telling a goal that moves from one that is only sent again with noise, as by a camera."""

import math
from itertools import repeat
from typing import NamedTuple

from sdsrm_core.pose import Pose, pose_values, trusted_pose
from sdsrm_core.rotations import same_sign

Point = tuple[float, ...]

_FEWEST_SAMPLES, _MOST_SAMPLES = 5, 20
# In seconds. After so long without a change, the next goal is meant as it is.
_MEMORY = 2.0
# In seconds. An earlier goal that comes back exactly, after this long, is a program's to and fro.
_PAUSE = 0.3
# Samples that scatter by more than this, RMS, are different goals: metres, and a half angle.
_MOST_POSITION_NOISE, _MOST_QUATERNION_NOISE = 0.01, math.radians(3.0) / 2.0
# Noise goes nowhere: its first and last sample are at most this share of its zigzag apart.
_DRIFT_SHARE = 1.0 / 3.0
# A sample this many times the scatter from the mean is a new goal.
_OUTLIER_RATIO = 4.0


class Samples(NamedTuple):
    """The last distinct `values` of a position or a quaternion, and the `time` of the newest."""

    most_noise: float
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
        values, chosen = (*earlier[1 - _MOST_SAMPLES :], value), value
        if len(values) >= _FEWEST_SAMPLES and _goes_nowhere(earlier):
            mean = tuple(sum(column) / len(earlier) for column in zip(*earlier, strict=True))
            scatter = math.hypot(*map(math.dist, earlier, repeat(mean))) / math.sqrt(len(earlier))
            if math.dist(value, mean) > _OUTLIER_RATIO * scatter:
                values = (value,)
            elif scatter <= self.most_noise:
                chosen = in_use if math.dist(in_use, mean) <= scatter else mean
        return Samples(self.most_noise, values, time), chosen


class GoalHistory(NamedTuple):
    """The goals that a motion was sent lately. Position and orientation each have their noise."""

    positions: Samples = Samples(_MOST_POSITION_NOISE)
    quaternions: Samples = Samples(_MOST_QUATERNION_NOISE)

    def after(self, goal: Pose, time: float, in_use: Pose) -> tuple["GoalHistory", Pose]:
        """The history with `goal` in it, and the goal to use from now on."""
        sent, used = pose_values(goal), pose_values(in_use)
        model = self.quaternions.values[-1] if self.quaternions.values else used[3:]
        sent_turn, used_turn = same_sign(sent[3:], model), same_sign(used[3:], model)
        positions, position = self.positions.after(sent[:3], time, used[:3])
        quaternions, turn = self.quaternions.after(sent_turn, time, used_turn)
        if turn == used_turn:
            turn = used[3:]
        elif turn == sent_turn:
            turn = sent[3:]
        else:
            turn = tuple(part / math.hypot(*turn) for part in turn)
        return GoalHistory(positions, quaternions), trusted_pose(position + turn)


def _goes_nowhere(values: tuple[Point, ...]) -> bool:
    zigzag = sum(map(math.dist, values, values[1:]))
    return math.dist(values[0], values[-1]) <= _DRIFT_SHARE * zigzag
