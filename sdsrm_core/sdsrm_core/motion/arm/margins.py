"""How far a posture is from each thing that the arm must keep clear of."""

from typing import NamedTuple

import numpy as np

from sdsrm_core.arrays import Array
from sdsrm_core.cell.obstacles import Surroundings
from sdsrm_core.motion.arm.refusal import Cause, bad_start, obstacle_cause
from sdsrm_core.robot import JOINT_COUNT, Robot, franka
from sdsrm_core.robot.capsules import CapsulePoints
from sdsrm_core.robot.chain import TOOL, cross
from sdsrm_core.robot.inverse import Postures


class _Kind(NamedTuple):
    """The sizes of one kind of margin.

    Attributes:
        least: What a plan keeps, unless the arm begins with less.
        ample: More than this is no better.
        hopeless: With less than this, no motion begins.
        slack: What the search keeps in hand, since its postures are not exact.
        gain: About the most that it changes as the joints move by 1 rad.
    """

    least: float
    ample: float
    hopeless: float
    slack: float
    gain: float


# The controller pushes a joint back within 0.1 rad of its stop.
_STOP = _Kind(least=0.11, ample=0.5, hopeless=-0.01, slack=0.02, gain=1.0)
# With less, the tool is too heavy in one direction for the controller to move.
_SINGULARITY = _Kind(least=0.02, ample=0.08, hopeless=0.015, slack=0.002, gain=0.3)
_SELF = _Kind(
    least=franka.SELF_COLLISION_GAP + 0.005, ample=0.12, hopeless=0, slack=0.004, gain=0.7
)
# The elbow is soft, and may be a few centimetres off its plan. The wrist is held by the tool.
_ELBOW = _Kind(least=0.03, ample=0.1, hopeless=-0.02, slack=0.004, gain=0.7)
_WRIST = _ELBOW._replace(least=0.01, ample=0.05)

_SINGULARITY_COLUMN = 2 * JOINT_COUNT
_ROUNDING = 1e-4  # rad
_POINT_SPACING = 0.025  # m
_STRAIGHT = 0.08  # m/rad: an elbow that changes the arm's length by less is straight
_BEND_ELBOW = "Bend the elbow first, by hand."
_OTHER_POSTURE = "Move the goal, or begin from another posture."


class Margins:
    """The margins of one run, a column each: to the stops, singularity, the arm and obstacles.

    An arm that begins at `start` (7,) with less than the usual margin may keep to what it has.
    It may not end with less still, or one move after another would use the margin up.
    """

    def __init__(self, robot: Robot, surroundings: Surroundings, start: Array) -> None:
        self._robot, self._surroundings = robot, surroundings
        # Links 0 and 1 stay where they are, and the tool's pose alone places link 7.
        links = [capsule for capsule in robot.body.capsules if 1 < capsule.link < JOINT_COUNT]
        self._points = CapsulePoints(links, _POINT_SPACING)
        kinds = [_STOP] * 2 * JOINT_COUNT + [_SINGULARITY] + [_SELF] * len(robot.body.pairs)
        for capsule in links:
            kinds += [_WRIST if capsule.link == 6 else _ELBOW] * len(surroundings.obstacles)
        least, ample, hopeless, slack, self._gains = np.array(kinds).T

        posture = Postures.at(robot.chain, start[None])
        at_start = self.measure(posture)[0]
        if np.any(at_start < hopeless):
            cause = self._start_cause(int(np.argmax(at_start < hopeless)), posture)
            raise bad_start(cause, posture.frames[0, TOOL])
        self._least = np.minimum(least, at_start - 0.5 * slack)
        self._least_at_end = np.minimum(least, at_start - _ROUNDING * self._gains)
        self._wanted = np.minimum(least + slack, at_start - 0.4 * slack)
        self._ample, self._span = ample, ample - least

    def measure(self, postures: Postures) -> Array:
        """The margins (n, columns), in radians, metres or, for the singularity, both."""
        robot, joints = self._robot, postures.joints
        columns = [
            joints - robot.limits.lower,
            robot.limits.upper - joints,
            postures.singular_values[:, None],
            robot.body.self_gaps(robot.body.segments(postures.frames)),
        ]
        if self._surroundings.obstacles:
            gaps = self._points.gaps(postures.frames, self._surroundings.distances)
            columns.append(gaps.reshape(len(joints), -1))
        return np.concatenate(columns, axis=1)

    def spare(self, path: Postures) -> Array:
        """(n, columns): about how far the joints could move along `path` and keep each, in rad."""
        margins = self.measure(path)
        spare = np.vstack([margins[:-1] - self._least, margins[-1:] - self._least_at_end])
        return spare / self._gains

    def costs(self, margins: Array) -> Array:
        """(n,): 0 where all is ample, 1 for each margin at its least, and infinite with less."""
        crowding = np.maximum(self._ample - margins, 0.0) / self._span
        costs = np.einsum("ni,ni,ni->n", crowding, crowding, crowding)
        return np.where((margins >= self._wanted).all(axis=1), costs, np.inf)

    def shortfalls(self, margins: Array) -> Array:
        """(n, columns): how much each margin lacks, on one scale for all kinds."""
        return (self._wanted - margins) / self._span

    def cause(self, column: int, frames: Array) -> Cause:
        """In words, the lack of the margin in `column` for the posture with `frames` (9, 4, 4)."""
        body, obstacles = self._robot.body, self._surroundings.obstacles
        if column < _SINGULARITY_COLUMN:
            joint = column % JOINT_COUNT + 1
            is_overstretched = joint == 4 and self._is_stretched(frames)
            cure = _BEND_ELBOW if is_overstretched else _OTHER_POSTURE
            return Cause(f"joint {joint} would pass its limit", cure)
        if column == _SINGULARITY_COLUMN:
            if self._is_stretched(frames):
                return Cause(
                    "it would be stretched to the end of its reach", "Move the goal nearer."
                )
            return Cause("it would meet a singularity", _OTHER_POSTURE)
        column -= _SINGULARITY_COLUMN + 1
        if column < len(body.pairs):
            near_base, near_tool = (body.capsules[index].name for index in body.pairs[column])
            return Cause(
                f"{near_tool} would collide with the arm's own {near_base}", _OTHER_POSTURE
            )
        capsule, obstacle = divmod(column - len(body.pairs), len(obstacles))
        return obstacle_cause(self._points.capsules[capsule].name, obstacles[obstacle].name)

    def _start_cause(self, column: int, posture: Postures) -> Cause:
        if column < _SINGULARITY_COLUMN:
            joint = column % JOINT_COUNT
            what = f"joint {joint + 1}, at {posture.joints[0, joint]:.3f}, is past its limit"
            return Cause(what, "Give the joints in radians, and the robot that they belong to.")
        if column > _SINGULARITY_COLUMN:
            what = self.cause(column, posture.frames[0]).what
            return Cause(what, "Guide the arm clear, or correct the obstacles.")
        if self._is_stretched(posture.frames[0]):
            return Cause("it is stretched straight, a singularity", _BEND_ELBOW)
        return Cause("it is at a singularity", "Guide it to another posture first.")

    def _is_stretched(self, frames: Array) -> bool:
        """Whether turning the elbow hardly changes the distance from the shoulder to the wrist."""
        shoulder, elbow, wrist = frames[(2, 4, 6), :3, 3]
        swing = cross(frames[4, :3, :3] @ self._robot.chain.axes[3], wrist - elbow)
        return bool(abs(swing @ (wrist - shoulder)) < _STRAIGHT * np.linalg.norm(wrist - shoulder))
