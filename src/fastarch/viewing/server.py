"""The viewer's server. It answers only on this machine, by its own name, and to whoever has its token."""

import asyncio
import contextlib
import gc
import hmac
import json
import logging
import re
import secrets
import signal
import time
from collections.abc import Callable
from functools import partial
from importlib import resources
from typing import Any

from pydantic import BaseModel, ValidationError
from tornado import httpserver, netutil, web

from ..errors import IncompleteRun, InputError
from ..model.document import describe_error
from ..solving.strict_json import plain
from .answers import Question
from .rows import Plot
from .subject import Subject

log = logging.getLogger("fastarch")

ADDRESS = "127.0.0.1"
MOST_BYTES = 2**16  # of a request
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d+)?")  # a tunnel may have another port
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",  # with none at all, a browser may hide its origin too
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_GLANCE_SECONDS = 0.05  # between looks at whether work was halted, which a compiler would not notice
HALTED, REFUSED = 409, 422


class _Pointing(BaseModel):
    page: str
    member: str = "arch"
    section: int = 0


class _Guarded(web.RequestHandler):
    def initialize(self, subject: Subject, token: str) -> None:
        self.subject, self.token = subject, token

    def set_default_headers(self) -> None:
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def prepare(self) -> None:
        headers = self.request.headers
        host, given = headers.get("Host", ""), self.path_args[0] if self.path_args else self.get_argument("token", "")
        is_own = _OWN_HOST.fullmatch(host.lower()) and headers.get("Origin", f"http://{host}") == f"http://{host}"
        if not (is_own and hmac.compare_digest(given.encode(), self.token.encode())):
            raise web.HTTPError(403)

    def write_error(self, status_code: int, **details: Any) -> None:
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish("Open the whole address that fastarch view printed." if status_code == 403 else self._reason)

    def log_exception(self, kind: Any, error: BaseException | None, trace: Any) -> None:
        """Without the request's path, which has the token."""
        if error and not isinstance(error, web.HTTPError):
            log.error("The viewer could not answer: %r", error, exc_info=error)

    def send_file(self, name: str) -> None:
        files = {file.name: file for file in (resources.files(__package__) / "page").iterdir()}
        if name not in files:
            raise web.HTTPError(404)
        self.set_header("Content-Type", f"{_TYPES[name.rpartition('.')[2]]}; charset=utf-8")
        self.finish(files[name].read_text("utf-8").replace("TOKEN", self.token))


class _Page(_Guarded):
    def get(self) -> None:
        self.send_file("index.html")


class _Unknown(_Guarded):
    def prepare(self) -> None:
        raise web.HTTPError(403)


class _Call(_Guarded):
    """A file of the page by GET, and a piece of work by POST."""

    _runner: Any = None

    def get(self, token: str, name: str) -> None:
        self.send_file(name)

    def on_connection_close(self) -> None:
        if self._runner:
            self._runner.halt()

    async def _work(self, page: str, kind: str, work: Callable[[], Any]) -> Any:
        runner = self._runner = self.subject.start(page, kind, work)
        outcome = asyncio.Event()
        loop = asyncio.get_running_loop()
        runner.outcome.add_done_callback(lambda _: loop.is_closed() or loop.call_soon_threadsafe(outcome.set))
        while not (outcome.is_set() or runner.halted):
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(outcome.wait(), _GLANCE_SECONDS)
        if runner.halted:
            raise web.HTTPError(HALTED, reason="Stopped")
        return runner.outcome.result()

    async def _answer_to(self, name: str, body: bytes) -> Any:
        subject = self.subject
        if name in ("state", "columns"):
            return await asyncio.to_thread(getattr(subject, name))
        if name == "points":
            return await asyncio.to_thread(subject.points, Plot.model_validate_json(body))
        if name in ("section", "figure", "stop"):
            page, member, j = vars(_Pointing.model_validate_json(body)).values()
            if name == "stop":
                return subject.stop(page)
            last = subject.last_answer(page)
            return await self._work(page, name, last.figure if name == "figure" else partial(last.section, member, j))
        if name not in ("answer", "controls", "worst_place", "model_file", "sheet"):
            raise web.HTTPError(404)
        question = Question.model_validate_json(body)
        found = await self._work(question.page, name, partial(getattr(subject, name), question))
        if name == "answer":
            subject.keep(question.page, found[0])
            return found[1]
        return found

    async def post(self, token: str, name: str) -> None:
        began = time.perf_counter()
        try:
            found = await self._answer_to(name, self.request.body)
        except (InputError, IncompleteRun, ValidationError) as error:
            self.set_status(REFUSED)
            found = {"message": describe_error(error) if isinstance(error, ValidationError) else str(error)}
        self.set_header("Content-Type", "application/json")
        self.set_header("Server-Timing", f"work;dur={1e3 * (time.perf_counter() - began):.2f}")
        await self.finish(_as_json(found))


def _as_json(found: Any) -> str:
    """A scene and the points of a folder are plain already, and too long to be gone through again."""
    if not isinstance(found, dict):
        return json.dumps(plain(found))
    parts = {name: part if name in ("scene", "points") else plain(part) for name, part in found.items()}
    return json.dumps(parts, separators=(",", ":"), check_circular=False)


async def _serve(subject: Subject, port: int, on_ready: Callable[[str], None]) -> None:
    shared = {"subject": subject, "token": (token := secrets.token_urlsafe(24))}
    application = web.Application(
        [(r"/", _Page, shared), (r"/([\w-]+)/([\w.]+)", _Call, shared)],
        default_handler_class=_Unknown,
        default_handler_args=shared,
        log_function=lambda handler: None,
    )
    try:
        sockets = netutil.bind_sockets(port, ADDRESS)
    except OSError as error:
        raise InputError(f"--port: {port} cannot be used ({error.strerror}); give another, or leave it out") from None
    server = httpserver.HTTPServer(application, max_body_size=MOST_BYTES, max_header_size=MOST_BYTES)
    server.add_sockets(sockets)
    over = asyncio.Event()
    loop = asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(over.set))
    on_ready(f"http://{ADDRESS}:{sockets[0].getsockname()[1]}/?token={token}")
    await over.wait()
    server.stop()
    subject.stop()
    await server.close_all_connections()


def serve(location: str, port: int, on_ready: Callable[[str], None]) -> None:
    """Until Ctrl-C. `on_ready` gets the whole address, once that answers."""
    logging.getLogger("tornado").setLevel(logging.ERROR)
    subject = Subject(location)
    gc.freeze()  # or a collection would go through all the libraries, in the middle of a drag
    asyncio.run(_serve(subject, port, on_ready))
