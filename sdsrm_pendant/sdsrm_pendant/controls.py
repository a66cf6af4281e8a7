"""The commands that move the arm, free it or stop it.

Whatever a page has begun ends when that page goes. Commands take turns, and none is queued: one
that comes while another is under way is refused. Only a stop is always taken.
"""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from typing import Any, NamedTuple

from sdsrm_core import SdsrmError
from sdsrm_msgs.action import ExecuteSkill
from sdsrm_msgs.msg import ImpedanceState as State
from sdsrm_pendant import plain
from sdsrm_pendant.link import AwaitedGoal, Link, until
from sdsrm_pendant.news import News
from sdsrm_pendant.page_socket import Page
from sdsrm_pendant.pull import Pull
from sdsrm_pendant.request import RunRequest
from sdsrm_pendant.watch import Watch
from sdsrm_ros import names
from sdsrm_ros.client import require_success

_PLANNING_TIME = 60.0  # s for a plan or a recovery
_SETTLING_TIME = 5.0  # s for the topics to show what a node has answered


class PageRun(NamedTuple):
    page: Page
    skill: str
    goal: AwaitedGoal


class Controls:
    """Each command raises SdsrmError if it is refused.

    Attributes:
        current: The run that a page has started, or None.
        may_carry: True from a job's start until it is done, or a page has opened the hand.
    """

    def __init__(self, link: Link, watch: Watch, pull: Pull, news: News) -> None:
        self._link, self._watch, self._pull, self._news = link, watch, pull, news
        self.current: PageRun | None = None
        self.may_carry = False
        self._freed_by: Page | None = None
        self._pulled_by: Page | None = None
        self._turn = asyncio.Lock()
        self._stops_under_way = 0

    @property
    def is_stopping(self) -> bool:
        return self._stops_under_way > 0

    @property
    def is_paused(self) -> bool:
        return self._link.is_paused

    def step(self) -> None:
        """Call it often. An arm that somebody else has made hold is no longer a page's."""
        if self._watch.mode == State.HOLDING and not self._turn.locked():
            self._freed_by = None
        self._pull.step()

    async def stop(self, discard: bool = False, reason: str = "") -> None:
        self._stops_under_way += 1
        self._link.begin_hold()
        self._pull.let_go()
        if self.current:
            self.current.goal.give_up()
        try:
            async with self._turn:  # A request to free the arm may have been on its way.
                answer = await self._hold(discard)
        finally:
            self._stops_under_way -= 1
        self._news.tell(f"{reason} {answer}", tone="note" if reason else "good")

    async def abandon(self, page: Page) -> None:
        """End what `page` has begun."""
        if page is self._pulled_by:
            self._pull.let_go()
        if page is self._freed_by or (self.current and page is self.current.page):
            await self.stop(reason="Stopped, because the page closed or lost its connection.")

    async def free(self, page: Page) -> None:
        async with self._take_turn(page):
            await self._free(page, names.FREE)

    async def record(self, page: Page, name: str) -> None:
        async with self._take_turn(page):
            await self._free(page, names.START_RECORDING, name=name)
            await until(lambda: self._watch.recorder.name, _SETTLING_TIME)
        await until(lambda: self.is_stopping or not self._watch.recorder.name)
        if not self.is_stopping:
            # It has ended by itself, as on a full disk. Only the answer of a stop says why.
            self._news.report(await self._link.call(names.STOP_RECORDING))

    async def pull(self, page: Page, pose: object) -> None:
        """It lasts only while the arm is free, so one that comes after a stop does nothing."""
        if page.is_open and not self.is_stopping:
            self._pull.target, self._pulled_by = plain.read_pose(pose), page

    async def recover(self, page: Page) -> None:
        self._news.report(await self._link.call(names.RECOVER, _PLANNING_TIME))

    async def plan(self, page: Page, request: RunRequest) -> Any:
        service, fields = request.to_plan()
        async with self._take_turn(page):
            await self._take_arm_back()
        return await self._link.call(service, _PLANNING_TIME, **fields)

    async def go_to_start(self, page: Page, name: str) -> None:
        await self._move(page, names.MOVE_TO, {"name": name})

    async def run(self, page: Page, request: object) -> None:
        await self._move(page, *RunRequest.read(request).to_run())

    async def set_speed_scale(self, page: Page, scale: float) -> None:
        require_success(await self._link.call(names.SET_SPEED_SCALE, scale=scale))

    async def steer(self, page: Page, step: str, pose: object) -> bool:
        """Give the run a new goal, and say whether it took it."""
        if not (self.current and self.current.goal.feedback):
            return False
        goal = plain.read_pose(pose)
        answer = require_success(await self._link.call(names.SET_GOAL, goal=goal, step=step))
        if answer.deferred:  # The run ended first, and its goal must not wait for somebody else's.
            await self._link.call(names.SET_GOAL)
        elif self.current:
            self._news.tell("")
        return not answer.deferred

    @contextlib.asynccontextmanager
    async def _take_turn(self, page: Page) -> AsyncIterator[None]:
        if self.current or self._turn.locked():
            raise SdsrmError("The arm is busy. Wait for it, or stop it first.")
        self._check_wanted(page)
        self._watch.fault.check()
        async with self._turn:
            yield

    def _check_wanted(self, page: Page) -> None:
        if self.is_stopping or not page.is_open:
            raise SdsrmError("That was not begun, because the arm is being stopped.")

    async def _free(self, page: Page, service: str, **fields: Any) -> None:
        earlier, self._freed_by = self._freed_by, page  # It may be freed though the answer is lost.
        answer = await self._link.call(service, **fields)
        if not answer.success:
            self._freed_by = earlier
            raise SdsrmError(answer.message)
        await until(lambda: self._watch.mode == State.GUIDING or self.is_stopping, _SETTLING_TIME)
        self._news.tell("", *answer.warnings)

    async def _take_arm_back(self) -> None:
        """Only from a page: whoever else has freed the arm may have their hands on it."""
        if self._freed_by and not self._watch.recorder.name:
            self._pull.let_go()
            await self._hold()

    async def _move(self, page: Page, action: str, fields: dict[str, Any]) -> None:
        async with self._take_turn(page):
            await self._take_arm_back()
            await self._link.discover(action)
            self._check_wanted(page)
            goal = self._link.send(action, **fields)
            self.current = PageRun(page, fields["name"], goal)
        self._news.tell("")
        await self._follow(self.current)

    async def _follow(self, run: PageRun) -> None:
        is_job = run.goal.name == names.RUN_JOB
        may_have_carried, self.may_carry = self.may_carry, self.may_carry or is_job
        try:
            result = await run.goal.result()
        finally:
            self.current = None
        if result.outcome == ExecuteSkill.Result.REJECTED:
            self.may_carry = may_have_carried
        elif is_job and result.success:
            self.may_carry = False
        if run.page.is_open and not self.is_stopping:  # Else the stop has the last word.
            is_stopped = result.outcome == ExecuteSkill.Result.CANCELED
            tone = "good" if result.success else "note" if is_stopped else "bad"
            self._news.tell(result.message, *result.warnings, tone=tone)

    async def _hold(self, discard: bool = False) -> str:
        answer = require_success(await self._link.call(self._link.begin_hold(), discard=discard))
        self._freed_by = None
        return str(answer.message)
