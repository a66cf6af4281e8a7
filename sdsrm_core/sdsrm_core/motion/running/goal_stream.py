"""Keeping one wild message of a stream from steering, as when a camera flips a symmetric part."""

import math
from collections import deque

import numpy as np

from sdsrm_core.motion.fault import Fault, FaultKind
from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_core.pose import Pose

_MAX_GAP = 0.3  # s between the messages of a stream. A goal that comes later stands alone.
_MAX_STEADY_GAP = 1.0  # s, likewise, once two messages agree, as those of a slow camera do
MIN_JUMP = Tolerance(0.02, math.radians(10.0))  # A smaller step is noise, or the goal's motion.
MAX_STEP = Tolerance(0.15, math.radians(30.0))  # A larger one is a jump in any stream.
_JUMP_RATIO = 4.0  # times the stream's usual step makes a jump, between those two bounds
_SPEED_UP = 1.5  # times the last step is none, since a goal that moves may speed up
_MIN_STEPS = 4  # Fewer that never agree cannot be told from a program's corrections.
_REMEMBERED = 20  # messages
_MAX_UNCONFIRMED = 10  # of those. With half of them wild, nobody can say which half is right.
_MAX_JUMPS = 4  # confirmed ones. A camera that changes its mind so often never lets a run end.
_JUMP_MEMORY = 4.0  # s over which they are counted


class GoalStream:
    """Judges each goal by those that came just before it. A jump counts once it is sent twice.

    After a silence, every goal is admitted until two have agreed or a handful have come.

    Args:
        min_jump: A smaller step is always admitted.
    """

    def __init__(self, min_jump: Tolerance = MIN_JUMP) -> None:
        self._min_jump, self._time = min_jump, -math.inf
        self._begin()

    def _begin(self) -> None:
        self._trusted: Pose | None = None
        self._suspect: Pose | None = None
        self._is_steady = False
        self._steps: deque[Tolerance] = deque(maxlen=_REMEMBERED)
        self._unconfirmed: deque[bool] = deque(maxlen=_REMEMBERED)
        self._jump_times: deque[float] = deque(maxlen=_MAX_JUMPS)

    def admits(self, goal: Pose, time: float) -> bool:
        """Whether `goal`, sent at `time`, may steer. Raises a `Fault` if none can be trusted."""
        is_steady = self._trusted and (self._is_steady or MIN_JUMP.contains(goal, self._trusted))
        if time - self._time > (_MAX_STEADY_GAP if is_steady else _MAX_GAP):
            self._begin()
        self._time = time
        is_admitted = self._take(goal)
        self._unconfirmed.append(not is_admitted)
        jumps = sum(time - jump <= _JUMP_MEMORY for jump in self._jump_times)
        if jumps >= _MAX_JUMPS or sum(self._unconfirmed) >= _MAX_UNCONFIRMED:
            raise Fault(
                FaultKind.INTERRUPTED,
                "The goal keeps jumping, so no run can follow it. If a camera flips the pose of a "
                "symmetric part, send only one of its orientations.",
            )
        return is_admitted

    def _take(self, goal: Pose) -> bool:
        trusted, suspect, self._suspect = self._trusted, self._suspect, None
        if trusted is None:
            self._trusted = goal
        elif not self._is_jump(trusted, goal):
            self._step_to(goal, trusted)
        elif suspect and not self._is_jump(suspect, goal):
            self._step_to(goal, suspect)
            self._jump_times.append(self._time)
        elif suspect and _moves_on(trusted, suspect, goal):
            self._step_to(goal, suspect)
        else:
            self._suspect = goal
        return self._suspect is None

    def _step_to(self, goal: Pose, before: Pose) -> None:
        self._steps.append(_gap(before, goal))
        self._trusted, self._is_steady = goal, MIN_JUMP.contains(goal, before)

    def _is_jump(self, before: Pose, goal: Pose) -> bool:
        if not self._steps or self._min_jump.contains(before, goal):
            return False
        steps = np.array(self._steps)
        if len(steps) < _MIN_STEPS and not (steps <= MIN_JUMP).all(axis=1).any():
            return False
        usual = np.maximum(_JUMP_RATIO * np.median(steps, axis=0), _SPEED_UP * steps[-1])
        return bool((_gap(before, goal) > np.clip(usual, self._min_jump, MAX_STEP)).any())


def _moves_on(first: Pose, second: Pose, third: Pose) -> bool:
    """Whether two steps lead the same way, as when a goal that lay still is picked up."""
    one, other = _gap(first, second), _gap(second, third)
    longer, shorter = np.maximum(one, other), np.minimum(one, other)
    is_straight = _gap(first, third) >= longer + 0.5 * shorter
    return bool((((longer <= MIN_JUMP) | is_straight) & (longer <= MAX_STEP)).all())


def _gap(pose: Pose, other: Pose) -> Tolerance:
    return Tolerance(pose.distance_to(other), pose.angle_to(other))
