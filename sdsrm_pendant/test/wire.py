"""What a page does on the wire, without a browser, so that a test can leave parts of it out."""

import asyncio
import http.client
import itertools
import json
import threading
import time

import aiohttp
from cell import MAX_WAIT, SLOW

SLOW_RUN = {"name": "there", "speed": SLOW, "goals": {}}


def get(pendant, path, headers=None):
    with_secret = {"Authorization": f"Bearer {pendant.secret}"}
    connection = http.client.HTTPConnection(pendant.host, timeout=MAX_WAIT)
    connection.request("GET", path, headers=with_secret if headers is None else headers)
    response = connection.getresponse()
    response.body = response.read()
    connection.close()
    return response


def eventually(condition):
    deadline = time.monotonic() + MAX_WAIT
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


class Wire:
    """Raises WSServerHandshakeError if it is refused.

    Attributes:
        answers_pings, answers_frames: Clear the second for a script that hangs, and both for a
            line that is cut.
    """

    def __init__(self, pendant, secret=None, headers=None):
        self.view, self.answers_pings, self.answers_frames = {}, True, True
        self._answers, self._numbers = {}, itertools.count()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        protocols = ["sdsrm", pendant.secret if secret is None else secret]
        headers = {"Origin": f"http://{pendant.host}"} | (headers or {})
        self._socket = self._listener = None
        try:
            self._do(self._open(pendant.host, list(filter(None, protocols)), headers))
        except BaseException:
            self.close()
            raise
        eventually(lambda: self.view.get("skills") is not None and self.view["arm"])

    @property
    def is_open(self):
        return not self._listener.done()

    def send(self, *commands):
        """Each is a name and its fields. They leave together. Gives the last one's number."""
        numbers = [next(self._numbers) for _ in commands]
        texts = [
            json.dumps({"id": number, "command": command, "fields": fields})
            for number, (command, fields) in zip(numbers, commands, strict=True)
        ]
        self.send_text(*texts)
        return numbers[-1]

    def send_text(self, *texts):
        async def send_all():
            for text in texts:
                await self._socket.send_str(text)

        self._do(send_all())

    def answer(self, number):
        eventually(lambda: number in self._answers)
        return self._answers[number]

    def ask(self, command, /, **fields):
        return self.answer(self.send((command, fields)))

    def start_run(self):
        number = self.send(("run", {"request": SLOW_RUN}))
        eventually(lambda: self.view["run"] and self.view["run"]["steerable"])
        return number

    def wait_for_news(self, words):
        eventually(lambda: words in self.view["news"]["text"])

    def close(self):
        if self._thread.is_alive():
            self._do(self._close())
            self._loop.call_soon_threadsafe(self._loop.stop)
            self._thread.join()
            self._loop.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def _do(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(MAX_WAIT)

    async def _open(self, host, protocols, headers):
        self._session = aiohttp.ClientSession()
        self._socket = await self._session.ws_connect(
            f"ws://{host}/arm/socket", protocols=protocols, headers=headers, autoping=False
        )
        self._listener = asyncio.create_task(self._listen())

    async def _listen(self):
        async for message in self._socket:
            if message.type is aiohttp.WSMsgType.PING:
                if self.answers_pings:
                    await self._socket.pong()
            elif "view" in (content := json.loads(message.data)):
                self.view = self.view | content["view"]
                if self.answers_frames:
                    await self._socket.send_str("seen")
            else:
                self._answers[content["id"]] = content["answer"]

    async def _close(self):
        if self._listener:
            self._listener.cancel()
            await asyncio.gather(self._listener, return_exceptions=True)
        await self._session.close()
