"""The web server. The page's own files are the same for everybody; all of the arm is under /arm."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from aiohttp import web

from sdsrm_core import SdsrmError
from sdsrm_pendant import extras
from sdsrm_pendant.gate import HEADERS, SOCKET_PROTOCOL, Gate
from sdsrm_pendant.model import Model
from sdsrm_pendant.page_socket import Page
from sdsrm_pendant.session import Session

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

_PAGE = Path(__file__).with_name("page")
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_MAX_REQUEST_SIZE = 2**16  # bytes. A job's goals take a few thousand.
_CLOSING_TIME = 1.0  # s that a page gets to close its connection


class Server:
    """Serves a fixed list of files, so no request names a path on this machine."""

    def __init__(self, gate: Gate, session: Session, page_timeout: float) -> None:
        self._gate, self._session, self._page_timeout = gate, session, page_timeout
        files = {f"/{file.name}": file for file in _PAGE.iterdir() if file.suffix in _TYPES}
        self._files = files | {"/": _PAGE / "index.html", "/three.js": extras.three_js()}
        self._mesh_reader = ThreadPoolExecutor(max_workers=1)

        @web.middleware
        async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
            gate.check_site(request)
            if request.path not in self._files:
                gate.check_secret(request)
            return await handler(request)

        application = web.Application(middlewares=[guard])
        application.on_response_prepare.append(_add_headers)
        application.add_routes(
            [
                *(web.get(path, self._file) for path in self._files),
                web.get("/arm/access", self._access),
                web.get("/arm/model", self._tree),
                web.get(r"/arm/mesh/{number:\d{1,6}}", self._mesh),
                web.get("/arm/socket", self._socket),
            ]
        )
        self._runner = web.AppRunner(application, access_log=None, shutdown_timeout=_CLOSING_TIME)

    async def open(self, port: int) -> str:
        """Listen, and give the address with its secret. Port 0 takes any that is free."""
        await self._runner.setup()
        try:
            await web.TCPSite(self._runner, str(self._gate.address), port).start()
        except (OSError, OverflowError) as error:
            raise SdsrmError(
                f"The pendant cannot listen on {self._gate.address}, port {port}: {error}. "
                "Give an address of this machine and a free port."
            ) from error
        return self._gate.url(self._runner.addresses[0][1])

    async def close(self) -> None:
        """Take no new page, and send the open ones away."""
        for site in self._runner.sites:
            await site.stop()
        await self._session.wind_down()
        await self._runner.cleanup()
        self._mesh_reader.shutdown(cancel_futures=True)

    async def _file(self, request: web.Request) -> web.Response:
        file = self._files[request.path]
        return web.Response(body=file.read_bytes(), content_type=_TYPES[file.suffix])

    async def _access(self, request: web.Request) -> web.Response:
        return web.Response(text="The secret is right.")

    async def _tree(self, request: web.Request) -> web.Response:
        return web.json_response(self._model().tree)

    async def _mesh(self, request: web.Request) -> web.Response:
        reading = self._mesh_reader.submit(self._model().mesh, int(request.match_info["number"]))
        try:
            body = await asyncio.wrap_future(reading)
        except SdsrmError as error:
            raise web.HTTPNotFound(text=str(error)) from error
        return web.Response(body=body, content_type="model/gltf-binary")

    async def _socket(self, request: web.Request) -> web.WebSocketResponse:
        socket = web.WebSocketResponse(
            protocols=[SOCKET_PROTOCOL],
            autoping=False,
            compress=False,
            max_msg_size=_MAX_REQUEST_SIZE,
            timeout=_CLOSING_TIME,
        )
        await socket.prepare(request)
        await self._session.attend(Page(socket, self._page_timeout, self._session.clock))
        return socket

    def _model(self) -> Model:
        if self._session.watch.model is None:
            raise web.HTTPNotFound(text="The arm's description has not come.")
        return self._session.watch.model


async def _add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(HEADERS)
