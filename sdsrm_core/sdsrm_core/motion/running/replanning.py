"""How a running generator gets a new plan: a change gives a search, whose result is adopted."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from sdsrm_core.errors import SdsrmError
from sdsrm_core.motion.running.goal_filter import GoalFilter
from sdsrm_core.motion.tolerance import Tolerance
from sdsrm_core.pose import Pose

_VERSIONS = itertools.count()  # Shared, so that no generator adopts the result of another.


class GoalChange(NamedTuple):
    """A new goal for a run.

    Attributes:
        step: In a job, the name of the step whose goal it is.
        deadband: A change within it is noise, whatever came before.
        is_confirmed: Whether the caller's own `GoalStream` has admitted it. A caller that drops
            or repeats goals needs one, since a stream is judged by all that was sent.
    """

    pose: Pose
    rotate_approach: bool = False
    step: str = ""
    deadband: Tolerance | None = None
    is_confirmed: bool = False


class Replan(NamedTuple):
    """The result of a search for a goal of `step`.

    Attributes:
        version: That goal's when the search began. A result with an older one is dropped.
        goal_filter: With the new goal in it. It counts only once the goal is taken.
        found: What the generator has asked for.
    """

    step: str
    version: int
    goal_filter: GoalFilter
    found: Any = None


@dataclass(frozen=True, eq=False)
class Search:
    """Call it for its `Replan`, or for the `SdsrmError` that refuses the goal.

    It changes nothing, reads nothing that its generator changes, and can be pickled.
    """

    replan: Replan
    find: Callable[[], Any]

    def __call__(self) -> Replan:
        return self.replan._replace(found=self.find())


class Replanning:
    """The recent goals of a generator, and which searches still count. Both go by step."""

    def __init__(self) -> None:
        self._filters: dict[str, GoalFilter] = {}
        self._versions: dict[str, int] = {}

    def filtered(self, change: GoalChange, time: float, in_use: Pose) -> tuple[GoalFilter, Pose]:
        """As `GoalFilter.after`. Nothing changes, so a refused goal is judged anew next time."""
        goal_filter = self._filters.get(change.step, GoalFilter())
        return goal_filter.after(change.pose, time, in_use, change.deadband)

    def search(self, step: str, goal_filter: GoalFilter, find: Callable[[], Any]) -> Search:
        version = self._versions.setdefault(step, next(_VERSIONS))
        return Search(Replan(step, version, goal_filter), find)

    def is_current(self, replan: Replan) -> bool:
        if not isinstance(replan, Replan):
            raise SdsrmError(
                f"A {type(replan).__name__} cannot be adopted. Give a search's result."
            )
        return self._versions.get(replan.step) == replan.version

    def confirm(self, step: str, goal_filter: GoalFilter) -> None:
        """The goal in use was asked for again, so no search for another one counts."""
        self._filters[step] = goal_filter
        self._versions.pop(step, None)

    def take(self, step: str, goal_filter: GoalFilter) -> None:
        """A goal has changed. Every search under way has planned with the old one."""
        self._filters[step] = goal_filter
        self._versions.clear()
