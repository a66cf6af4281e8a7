"""New plans for the generator that runs, searched one at a time while the stream goes on."""

import contextlib
import enum
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any

from sdsrm_core import SdsrmError
from sdsrm_core.motion.running.replanning import GoalChange, Search
from sdsrm_core.motion.tolerance import ROUNDING, Tolerance
from sdsrm_ros.executor.goals.owner import Goal, Source
from sdsrm_ros.executor.goals.search_process import SearchProcess
from sdsrm_ros.executor.requests.handler import Handler
from sdsrm_ros.executor.running.run import Run
from sdsrm_ros.executor.running.supervisor import Ending, Outcome

_ATTEMPTS = 2  # A search that ends two workers would end a third.
_DEADBAND_SHARE = 0.5  # of the arrival's tolerances. A camera's change within it is noise.


class Fate(enum.Enum):
    """What became of a goal that was not refused. The values are the answers of `set_goal`."""

    TAKEN = "The run has the new goal."
    FILTERED = "The goal was taken for noise on those before it, so the run keeps one near it."
    UNCONFIRMED = "The goal jumps away from those just before it. Send it again if it is meant."
    REPLACED = "A later goal took this one's place before it was planned."
    TOO_LATE = "The run ended before this goal was planned. To keep it for the next, set it again."


class _RunEnded(Exception):
    """The run is over or braking, so it takes no plan."""


@dataclass(eq=False)
class _Offer:
    """A `goal`, or None for the generator's own search."""

    goal: Goal | None
    is_replaced: bool = False

    @property
    def sender(self) -> object:
        return self.goal and (self.goal.source, self.goal.step)


class Steering:
    """Of the goals that come during a search, only the latest of each source and step waits.

    Args:
        handler: Its `goal` is kept up to date.
        pause: Lets other coroutines run for a moment.
        on_change: Is told of each goal that the run takes.

    Attributes:
        topic_refusal: Why the topic's last goal was refused, or "" if a goal was taken since.
        followed: The source and step of each goal that the run has had.
    """

    def __init__(
        self,
        run: Run,
        handler: Handler,
        searches: SearchProcess,
        pause: Callable[[], Awaitable[None]],
        on_change: Callable[[Goal], None],
    ) -> None:
        self.run, self.handler, self.topic_refusal = run, handler, ""
        self._searches, self._pause, self._on_change = searches, pause, on_change
        self.followed = {(handler.goal.source, "")} if handler.goal else set()
        self._offers: list[_Offer] = []  # The first is being planned.

    async def steer(self, goal: Goal | None) -> Fate:
        """Give `goal` to the run. A refusal raises SdsrmError, and leaves the run as it was."""
        offer = _Offer(goal)
        for earlier in self._offers:
            earlier.is_replaced = earlier.is_replaced or earlier.sender == offer.sender
        self._offers[1:] = [each for each in self._offers[1:] if not each.is_replaced]
        self._offers.append(offer)
        try:
            while offer in self._offers[1:]:
                await self._wait()
            if offer not in self._offers:
                return Fate.REPLACED
            return await (self._take(offer, goal) if goal else self._serve_generator())
        except _RunEnded:
            return Fate.TOO_LATE
        except SdsrmError as error:
            if goal and goal.source is Source.TOPIC:
                self.topic_refusal = str(error)
            raise
        finally:
            self._offers = [each for each in self._offers if each is not offer]
            if not self._offers:
                self.run.awaits_goal = False
                self.run.generator.forget_search()

    async def _take(self, offer: _Offer, goal: Goal) -> Fate:
        run, deadband, is_topic = self.run, None, goal.source is Source.TOPIC
        if is_topic and self.handler.goal:
            goal = goal._replace(rotate_approach=self.handler.goal.rotate_approach)
            arrival = self.handler.arrival
            deadband = Tolerance(
                _DEADBAND_SHARE * arrival.distance, _DEADBAND_SHARE * arrival.angle
            )
        # A camera that keeps giving an impossible goal must not keep the run from ending.
        run.awaits_goal = not (is_topic and self.topic_refusal)
        change, before = (
            GoalChange(goal.pose, goal.rotate_approach, goal.step, deadband, is_confirmed=True),
            run.generator.goal,
        )
        while search := self._request(change):
            if await self._adopt(search):
                break
            if offer.is_replaced:
                return Fate.REPLACED
        self.topic_refusal = ""
        self.followed.add((goal.source, goal.step))
        if not (is_topic and run.generator.goal == before):
            self.handler.goal = goal
            self._on_change(goal)
        is_exact = ROUNDING.contains(goal.pose, run.generator.goal_of(goal.step))
        return Fate.TAKEN if is_exact else Fate.FILTERED

    async def _serve_generator(self) -> Fate:
        """A generator cannot go on without the search that it has asked for."""
        try:
            if search := self.run.generator.pending_search:
                await self._adopt(search)
        except SdsrmError as error:
            self.run.stop(Ending(Outcome.NOT_REACHED, str(error)))
        return Fate.TAKEN

    def _request(self, change: GoalChange) -> Search | None:
        with self.run.between_cycles() as generator:
            if self.run.is_ending:
                raise _RunEnded
            return generator.change_goal(change)

    async def _adopt(self, search: Search) -> bool:
        found = await self._search(search)
        with self.run.between_cycles() as generator:
            return generator.adopt(found)

    async def _search(self, search: Search) -> Any:
        for _ in range(_ATTEMPTS):
            self.run.await_cycle()
            while not self._searches.begin(search):
                await self._wait()
            with contextlib.suppress(ChildProcessError):
                while (found := self._searches.poll()) is None:
                    await self._wait()
                return found
        raise SdsrmError("The search for a way to the goal failed twice. See the executor's log.")

    async def _wait(self) -> None:
        await self._pause()
        if self.run.is_ending:
            raise _RunEnded
        self.run.await_cycle()  # Unpickling a plan holds Python's lock.
