"""Which run a goal belongs to. There is no ROS in here."""

import enum
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from sdsrm_core import Pose, SdsrmError
from sdsrm_core.motion.tolerance import Tolerance

# s. What arrives on the topic this soon after a run was sent for that run.
_JUST_AFTER = 1.0
# A camera that watches one object sends a stream of goals, which are this near each other.
_STREAM = Tolerance(0.05, math.radians(20.0))
_PAUSE = 2.0  # s. Messages that are further apart are not yet a stream.
# s. The arm may hide the object for this long, and the stream is still the same when it comes back.
_OCCLUSION = 15.0


class Source(enum.Enum):
    """Where a goal came from. The values are those of the messages."""

    TAUGHT = "taught"
    REQUEST = "request"
    SET_GOAL = "set_goal"
    TOPIC = "topic"


class Goal(NamedTuple):
    """A pose in the base frame, and when it came, in seconds of the owner's clock.

    In a job it is for one `step`.
    """

    pose: Pose
    source: Source
    rotate_approach: bool = False
    came_at: float = -math.inf
    step: str = ""


class Lifetimes(NamedTuple):
    """How many seconds a goal from `set_goal`, and one from the topic, waits for a run."""

    kept: float
    topic: float


@dataclass
class _Heard:
    """A message of the topic, the `skill` whose stream it is part of or "", and if it waits."""

    goal: Goal
    skill: str
    waiting: bool

    def is_continued_by(self, pose: Pose, now: float, max_gap: float) -> bool:
        return now - self.goal.came_at < max_gap and _STREAM.contains(pose, self.goal.pose)


class GoalOwner:
    """A goal belongs to one run of one skill, and no other run gets it.

    Attributes:
        clock: Gives real seconds.
        current: The goal of the skill that runs, or None between skills.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self.clock = clock
        self.current: Goal | None = None
        self._skill = ""  # The one that runs, or ran last.
        self._ended_at = -math.inf
        self._kept: Goal | None = None
        self._heard: _Heard | None = None
        self._claim: _Heard | None = None  # The latest of a stream that has steered a skill.
        self._recording_began_at = -math.inf

    def keep(self, pose: Pose, rotate_approach: bool) -> None:
        """A goal from `set_goal` that no run has taken."""
        self._kept = Goal(pose, Source.SET_GOAL, rotate_approach, self.clock())

    def forget(self) -> None:
        """Let no goal wait any longer, and free the topic for any skill."""
        self._kept = self._heard = self._claim = None

    def note_recording(self) -> None:
        """A recording has begun, so the goals that wait were meant for another situation."""
        self._recording_began_at = self.clock()

    def hear(self, pose: Pose) -> Goal | None:
        """A goal from the topic. Gives it for the run, or None if it waits for one.

        Raises SdsrmError if it continues the goals of another skill than the one that runs.
        """
        now, last, claim = self.clock(), self._heard, self._claim
        goal = Goal(pose, Source.TOPIC, bool(self.current and self.current.rotate_approach), now)
        is_stream = last is not None and last.is_continued_by(pose, now, _PAUSE)
        skill = self._skill if self.current else ""
        if claim and claim.is_continued_by(pose, now, _OCCLUSION):
            skill, is_stream = claim.skill, True
        elif claim and not is_stream and now - claim.goal.came_at < _PAUSE:
            skill = claim.skill  # An outlier, until the next message agrees with it.
        self._heard = _Heard(goal, skill, waiting=self.current is None)
        if skill and is_stream:
            self._claim = self._heard
        if self.current is None:
            return None
        if skill != self._skill:
            raise SdsrmError(
                f"The topic still gives the goal of {skill!r}. To use it for {self._skill!r} too, "
                "give that pose once with set_goal or in the request."
            )
        return goal

    def choose(self, skill: str, own: Goal, lifetimes: Lifetimes) -> tuple[Goal, list[str]]:
        """The goal for a new run, and why any that waited was passed over. Nothing changes.

        `own` is the request's goal, or the taught one. Of all that count, the latest wins.
        """
        waiting = [self._kept] if self._kept else []
        if self._heard and self._heard.waiting:
            waiting.append(self._heard.goal)
        chosen, warnings = own, []
        for goal in sorted(waiting, key=lambda goal: goal.came_at):
            if goal.came_at < own.came_at:
                continue
            if objection := self._objection(goal, skill, lifetimes):
                origin = "set_goal" if goal.source is Source.SET_GOAL else "the topic"
                warnings.append(f"The goal from {origin} was not used: {objection}.")
            elif goal.source is Source.TOPIC:
                chosen = goal._replace(rotate_approach=chosen.rotate_approach)
            else:
                chosen = goal
        return chosen, warnings

    def begin(self, skill: str, goal: Goal) -> None:
        """A run of `skill` starts, and uses up all that waited."""
        self._skill, self._kept = skill, None
        if self._heard:
            self._heard.waiting = False
        self.change(goal)

    def change(self, goal: Goal) -> None:
        """The run has taken `goal`."""
        self.current = goal
        # A caller who names the pose that the topic gives has handed the topic to this skill.
        is_named, claim = goal.source is not Source.TAUGHT, self._claim
        if is_named and claim and claim.is_continued_by(goal.pose, self.clock(), _OCCLUSION):
            claim.skill = self._skill

    def end(self) -> None:
        if self.current is not None:
            self.current, self._ended_at = None, self.clock()

    def _objection(self, goal: Goal, skill: str, lifetimes: Lifetimes) -> str:
        """Why a goal that waits does not count for `skill`, or ""."""
        age = self.clock() - goal.came_at
        if goal.came_at <= self._recording_began_at:
            return "a recording has begun since"
        if goal.source is Source.SET_GOAL:
            return f"it is {age:.0f} s old, over goal_lifetime" if age > lifetimes.kept else ""
        if age > lifetimes.topic:
            return f"it is {age:.0f} s old, over topic_goal_lifetime"
        if self._heard and self._heard.skill not in ("", skill):
            return f"it continues the goals of {self._heard.skill!r}"
        if skill != self._skill and goal.came_at < self._ended_at + _JUST_AFTER:
            return f"it came just after a run of {self._skill!r}"
        return ""
