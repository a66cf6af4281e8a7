"""A simulated person who shows a job: motions, with a key pressed between them."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sdsrm_core.arrays import Array
from sdsrm_core.errors import SdsrmError
from sdsrm_core.pose import Pose
from sdsrm_core.sim.teacher import Teacher

Key = Literal["close", "open"]

_GRIPPER_WAIT = 1.0, 1.5  # s: the range of a person's pause while the fingers move


class Segment(NamedTuple):
    """One motion, in the terms of `Teacher`, and the `key` that is pressed at its end."""

    waypoints: tuple[Pose, ...]
    spread: tuple[float, ...]
    duration: float
    key: Key | None = None


class JobTeacher:
    """A `Teacher` for each of `segments`. After a key, the tool is held still for the fingers.

    Nobody tells the teacher an object's weight: the tool sinks, and the teacher's integral term
    takes that up. `seed` and the `gains` are those of `Teacher`.

    Attributes:
        duration: The seconds after which the tool has settled at the last goal.
        keys: The time at which each key is to be pressed, and the key.
    """

    def __init__(
        self,
        start: Pose,
        segments: Sequence[Segment],
        *,
        seed: int = 0,
        **gains: tuple[float, float],
    ) -> None:
        if not segments:
            raise SdsrmError("The teacher has no segments to show. Give at least one.")
        random = np.random.default_rng(seed)
        self.duration = 0.0
        self.keys: list[tuple[float, Key]] = []
        self._teachers: list[Teacher] = []
        self._begins: list[float] = []
        for waypoints, spread, duration, key in segments:
            own_seed = int(random.integers(2**32))
            teacher = Teacher(
                start, waypoints, duration=duration, seed=own_seed, spread=spread, **gains
            )
            self._teachers.append(teacher)
            self._begins.append(self.duration)
            self.duration += teacher.duration
            if key:
                self.keys.append((self.duration, key))
                self.duration += random.uniform(*_GRIPPER_WAIT)
            start = waypoints[-1]
        self._current = self._teachers[0]

    @property
    def intended_path(self) -> Array:
        """The poses (n, 7), `x y z qx qy qz qw`, that the teacher means to pass."""
        return np.vstack([teacher.intended_path for teacher in self._teachers])

    def wrench(self, time: float, pose: Pose, twist: ArrayLike) -> Array:
        """As `Teacher.wrench`."""
        index = max(bisect_right(self._begins, time) - 1, 0)
        teacher = self._teachers[index]
        if teacher is not self._current:
            teacher.take_over(self._current)
            self._current = teacher
        return teacher.wrench(time - self._begins[index], pose, twist)
