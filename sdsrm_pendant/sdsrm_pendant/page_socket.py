"""One open page: what it is shown, what it asks for, and whether it is still there."""

import asyncio
import contextlib
import json
import math
from collections.abc import AsyncIterator, Callable, Mapping
from typing import Any

from aiohttp import WSMsgType, web

from sdsrm_pendant.link import until
from sdsrm_ros.stopwatch import Stopwatch

_FRAME_PERIOD = 1 / 30  # s, which looks smooth
_PING_PERIOD = 0.05  # s, several times within the default time-out
# A browser answers pings even while the page's script hangs, and then its Stop does nothing. So
# the script answers too. It gets longer, because drawing without a graphics card holds it up.
_SCRIPT_TIMEOUT_FACTOR = 5
_SEEN = "seen"


class Page:
    """Once a page has been silent for `timeout` seconds of `clock`, nothing more is taken from it.

    Attributes:
        is_open: False once the page is known to be gone. Clearing it sends the page away.
    """

    def __init__(
        self, socket: web.WebSocketResponse, timeout: float, clock: Callable[[], float]
    ) -> None:
        self.is_open = True
        self._socket, self._timeout = socket, timeout
        self._script_timeout = _SCRIPT_TIMEOUT_FACTOR * timeout
        self._silence, self._script_silence = Stopwatch(clock), Stopwatch(clock)
        self._unanswered_pings = 0
        self._has_seen_frame = True

    async def requests(
        self, view: Callable[[], Mapping[str, Any]]
    ) -> AsyncIterator[dict[str, Any]]:
        """Give each request until the page is gone, and meanwhile show it `view`."""
        senders = [asyncio.create_task(self._ping()), asyncio.create_task(self._show(view))]
        try:
            while (text := await self._receive()) is not None:
                if text == _SEEN:
                    self._has_seen_frame = True
                    self._script_silence.restart()
                else:
                    yield dict(json.loads(text))
        except (TypeError, ValueError, RecursionError):
            pass  # What sends no JSON object is not the page.
        finally:
            self.is_open = False
            for sender in senders:
                sender.cancel()

    async def send(self, message: Mapping[str, Any]) -> None:
        with contextlib.suppress(ConnectionError):
            await self._socket.send_json(message)

    async def _receive(self) -> str | None:
        while self._is_there():
            with contextlib.suppress(asyncio.TimeoutError):
                message = await self._socket.receive(_PING_PERIOD)
                self._unanswered_pings = 0
                self._silence.restart()
                if message.type is not WSMsgType.PONG:
                    is_request = message.type is WSMsgType.TEXT
                    return message.data if is_request and self._is_there() else None
        return None

    def _is_there(self) -> bool:
        # Pings are counted too, so that a page is not blamed for a stall of this process.
        missed_pings = self._unanswered_pings > math.ceil(self._timeout / _PING_PERIOD)
        is_cut_off = missed_pings and self._silence.elapsed > self._timeout
        script_hangs = self._script_silence.elapsed > self._script_timeout
        return self.is_open and not (is_cut_off or script_hangs)

    async def _ping(self) -> None:
        with contextlib.suppress(ConnectionError):
            while True:
                self._unanswered_pings += 1
                await self._socket.ping()
                await asyncio.sleep(_PING_PERIOD)

    async def _show(self, view: Callable[[], Mapping[str, Any]]) -> None:
        """Send what has changed. A slow page gets fewer frames, and never old ones."""
        shown: Mapping[str, Any] = {}
        while await until(lambda: self._has_seen_frame):
            now = view()
            changes = {key: now[key] for key in now if key not in shown or shown[key] != now[key]}
            shown, self._has_seen_frame = now, False
            await self.send({"view": changes, "timeout": self._script_timeout})
            await asyncio.sleep(_FRAME_PERIOD)
