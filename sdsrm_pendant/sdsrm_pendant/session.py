"""Joins the open pages to the arm: their commands go in, and one view goes out to all."""

import asyncio
import inspect
import time
from collections.abc import Awaitable, Callable, Coroutine
from functools import partial
from typing import Any

from sdsrm_core import SdsrmError
from sdsrm_pendant.controls import Controls
from sdsrm_pendant.hand import HandControls
from sdsrm_pendant.link import Link, until
from sdsrm_pendant.news import News
from sdsrm_pendant.page_socket import Page
from sdsrm_pendant.preview import preview
from sdsrm_pendant.pull import Pull
from sdsrm_pendant.skills import Skills
from sdsrm_pendant.status import hand_status, run_view, status
from sdsrm_pendant.watch import Watch
from sdsrm_ros import names
from sdsrm_ros.conversions import read_seconds
from sdsrm_ros.node import SdsrmNode

_LISTING_PERIOD = 3.0  # s. Other programs record and train too.
_SEARCH_PERIOD = 0.5  # s, until the trainer is found


class Session:
    """Everything runs on asyncio's one thread, ROS's callbacks included."""

    def __init__(self, node: SdsrmNode) -> None:
        self._node, self._news = node, News()
        self.link = Link(node)
        self.watch = Watch(node, self.link.recorder)
        self.pull = Pull(node, self.watch)
        self.controls = Controls(self.link, self.watch, self.pull, self._news)
        self._hand = HandControls(self.link, self.watch, self.controls, self._news)
        self._skills = Skills(self.link, self._news)
        self.pages: set[Page] = set()
        self._tasks: set[asyncio.Task[None]] = set()
        self._is_simulated = False

    def clock(self) -> float:
        """The seconds by which a page's silence is judged: a simulator's own, or real ones."""
        state = self.watch.arm.latest if self._is_simulated else None
        return read_seconds(state.header.stamp) if state else time.monotonic()

    async def attend(self, page: Page) -> None:
        """Serve a page until it is gone, and then end what it has begun."""
        self.pages.add(page)
        listing = asyncio.create_task(self._keep_listing())
        try:
            async for request in page.requests(self._view):
                self._spawn(self._answer(page, request))
        finally:
            listing.cancel()
            await self._attempt(self.controls.abandon(page))
            self.pages.discard(page)

    async def wind_down(self) -> None:
        """Send the pages away, which ends what they have begun."""
        for page in self.pages:
            page.is_open = False
        await until(lambda: not self.pages)
        for task in self._tasks:  # Such as the wait for a training.
            task.cancel()
        await until(lambda: not self._tasks)

    def _commands(self, page: Page) -> dict[str, Callable[..., Awaitable[Any]]]:
        controls, skills = self.controls, self._skills
        of_page = (
            *(controls.free, controls.record, controls.pull, controls.recover),
            *(controls.go_to_start, controls.run, controls.steer, controls.set_speed_scale),
        )
        return {
            **{command.__name__: partial(command, page) for command in of_page},
            "stop": lambda: self._stop(discard=False),
            "discard": lambda: self._stop(discard=True),
            "preview": partial(preview, controls, self._news, page),
            "close_hand": self._hand.close,
            "open_hand": self._hand.open,
            "describe": skills.describe,
            "set_aside": skills.set_aside,
            "train": skills.train,
        }

    def _view(self) -> dict[str, Any]:
        return self.watch.view() | {
            "status": status(self.watch, self.controls),
            "run": run_view(self.controls.current),
            "speed_scale": self.link.speed_scale,
            "skills": self._skills.skills,
            "training": self._skills.stage,
            "news": self._news.view,
            "simulated": self._is_simulated,
            "hand": hand_status(self.watch),
            "fault": self.watch.fault.text,
            "recoverable": self.link.is_served(names.RECOVER),
        }

    async def _answer(self, page: Page, request: dict[str, Any]) -> None:
        answer = await self._attempt(self._carry_out(page, request))
        await page.send({"id": request.get("id"), "answer": answer})

    async def _carry_out(self, page: Page, request: dict[str, Any]) -> Any:
        try:
            command, fields = self._commands(page)[request["command"]], request["fields"]
            inspect.signature(command).bind(**fields)
        except (LookupError, TypeError) as error:
            raise SdsrmError("The pendant does not know that request. Reload the page.") from error
        return await command(**fields)

    async def _attempt(self, command: Awaitable[Any]) -> Any:
        """Gives None if it fails."""
        try:
            return await command
        except Exception as error:
            text = str(error) if isinstance(error, SdsrmError) else self._node.explain(error)
            self._news.tell(text, tone="bad")
            return None

    async def _stop(self, discard: bool) -> None:
        await self.controls.stop(discard)
        await self._skills.refresh()

    async def _keep_listing(self) -> None:
        while True:
            self._is_simulated = self.pull.is_simulated
            # A listing loads every skill, which would take a core from the run.
            if self._skills.skills is None or not self.controls.current:
                await self._skills.refresh()
            await asyncio.sleep(_SEARCH_PERIOD if self._skills.skills is None else _LISTING_PERIOD)

    def _spawn(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)  # asyncio keeps only a weak reference.
        task.add_done_callback(self._tasks.discard)
