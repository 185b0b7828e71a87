"""What the browser may ask for, and who may ask.

Every address starts with the token. A cookie would also go to any other server on this computer.
"""

import asyncio
import hmac
import json
import secrets
import shutil
from dataclasses import dataclass, field
from http.client import responses
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from tornado import httputil, routing, web

from studwise import __version__
from studwise.app import uploads
from studwise.app.actions import AT_ONCE, CALLS, JOBS, RESULTS
from studwise.app.status import failed
from studwise.app.tasks import Task, Workers
from studwise.app.worker import answer_at_once
from studwise.errors import InputError, Problem, refuse

VIEWS = {"column": "Column", "building": "Building", "study": "Study"}
_OWN_PAGES = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "base-uri 'none'; form-action 'none'; object-src 'none'; frame-ancestors 'none'"
)
# A sheet or the explorer holds its own scripts and pictures, and may fetch nothing.
_RESULT_PAGES = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
    "img-src 'self' data: blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
)
_HEADERS = {
    "Content-Security-Policy": _OWN_PAGES,
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_GONE = "the app was restarted, and no longer has these files"
_PAGES = Environment(
    loader=PackageLoader("studwise.app", "pages"), autoescape=True, undefined=StrictUndefined
)


@dataclass
class Session:
    """An upload and a task each get a new folder. So two tabs share nothing that changes."""

    folder: Path
    port: int
    workers: Workers
    token: str = field(default_factory=lambda: secrets.token_hex(16))
    uploads: dict[str, Path] = field(default_factory=dict)
    jobs: dict[str, Task] = field(default_factory=dict)

    def new_folder(self) -> Path:
        (folder := self.folder / secrets.token_hex(4)).mkdir()
        return folder

    def admits(self, request: httputil.HTTPServerRequest) -> bool:
        """Another site's page can send requests to this computer, but not with these headers."""
        host = request.headers.get("Host", "")
        names = ["127.0.0.1", "localhost"]
        hosts = [f"{name}:{self.port}" for name in names] + (names if self.port == 80 else [])
        token = request.path.removeprefix("/").partition("/")[0]
        return (
            host in hosts
            and request.headers.get("Origin", f"http://{host}") == f"http://{host}"
            and hmac.compare_digest(token.encode(errors="replace"), self.token.encode())
        )


class _Handler(web.RequestHandler):
    @property
    def session(self) -> Session:
        session: Session = self.settings["session"]
        return session

    def set_default_headers(self) -> None:
        self.clear_header("Server")
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def write_error(self, status_code: int, **details: Any) -> None:
        error = details.get("exc_info", [None, None])[1]
        if isinstance(error, InputError):
            self.set_status(422)
            problems = error.problems
        elif isinstance(error, OSError):
            problems = (Problem(f"stopped: {error}", ""),)
        else:
            problems = (Problem(responses.get(status_code, "error"), ""),)
        self.finish(failed(*problems))

    def log_exception(self, kind: Any, error: BaseException | None, traceback: Any) -> None:
        if not isinstance(error, InputError | OSError | web.HTTPError):
            super().log_exception(kind, error, traceback)

    def job(self, name: str) -> Task:
        if name not in self.session.jobs:
            raise web.HTTPError(404)
        return self.session.jobs[name]

    def body(self) -> tuple[dict[str, Any], list[str], dict[str, bytes]]:
        """The body has `values`, and may have `texts` by file name and an `upload` or several."""
        try:
            body = json.loads(self.request.body)
            values, upload = dict(body.get("values", {})), body.get("upload") or []
            given = list(map(str, upload if isinstance(upload, list) else [upload]))
            texts = {name: text.encode() for name, text in body.get("texts", {}).items()}
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise web.HTTPError(400) from None
        return values, given, texts

    async def started(self, action: str) -> Task:
        values, given, texts = self.body()
        if not self.session.uploads.keys() >= set(given):
            raise refuse(_GONE, "choose the files again")
        folder = self.session.new_folder()
        try:
            for upload in dict.fromkeys(given):
                await asyncio.to_thread(uploads.copy, self.session.uploads[upload], folder)
            for name, text in texts.items():
                uploads.write(folder, name, text)
            return self.session.workers.start(action, values, folder)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise


class _Page(_Handler):
    def get(self, view: str | None) -> None:
        view = view or next(iter(VIEWS))
        limit = uploads.MAX_BYTES >> 20
        page = _PAGES.get_template(f"{view}.html")
        self.finish(page.render(view=view, views=VIEWS, version=__version__, upload_limit=limit))


class _Upload(_Handler):
    async def post(self) -> None:
        files = [(x.filename, x.body) for listed in self.request.files.values() for x in listed]
        folder = self.session.new_folder()
        try:
            names = await asyncio.to_thread(uploads.store, files, folder)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        self.session.uploads[folder.name] = folder
        self.finish({"state": "done", "result": {"upload": folder.name, "names": names}})


class _Call(_Handler):
    _task: Task | None = None
    _is_abandoned = False

    async def post(self, action: str) -> None:
        if action in AT_ONCE:
            self.finish(await asyncio.to_thread(answer_at_once, action, self.body()[0]))
            return
        if action not in CALLS:
            raise web.HTTPError(404)
        task = self._task = await self.started(action)
        if self._is_abandoned:
            self.session.workers.cancel(task)
        await asyncio.wrap_future(task.ended)
        shutil.rmtree(task.folder, ignore_errors=True)
        self.finish(task.status)

    def on_connection_close(self) -> None:
        self._is_abandoned = True
        if self._task:
            self.session.workers.cancel(self._task)


class _NewJob(_Handler):
    async def post(self, action: str) -> None:
        if action not in JOBS:
            raise web.HTTPError(404)
        task = await self.started(action)
        self.session.jobs[task.folder.name] = task
        self.finish({"state": "done", "result": task.folder.name})


class _Job(_Handler):
    def get(self, name: str) -> None:
        self.finish(self.job(name).status)

    async def delete(self, name: str) -> None:
        self.session.workers.cancel(task := self.job(name))
        await asyncio.wrap_future(task.ended)
        if task.status["state"] == "cancelled":
            await asyncio.to_thread(shutil.rmtree, task.folder, ignore_errors=True)
        self.finish(task.status)


class _Static(_Handler, web.StaticFileHandler):
    def get_content_type(self) -> str:
        """The registry of Windows may call a script plain text, which a browser then refuses."""
        known = {".js": "text/javascript", ".css": "text/css", ".html": "text/html; charset=utf-8"}
        return known.get(Path(self.absolute_path or "").suffix) or super().get_content_type()

    def compute_etag(self) -> None:
        """Nothing is cached, and an ETag would read each file twice."""


class _Result(_Static):
    async def get(self, name: str, path: str) -> None:  # type: ignore[override]
        if (task := self.job(name)).status["state"] != "done" or "\0" in path:
            raise web.HTTPError(404)
        self.root = str(task.folder / RESULTS)
        self.set_header("Content-Security-Policy", _RESULT_PAGES)
        await super().get(path)


class _Download(_Static):
    async def get(self, name: str, file: str) -> None:  # type: ignore[override]
        if (task := self.job(name)).status["state"] != "done":
            raise web.HTTPError(404)
        self.root = str(folder := self.session.new_folder())
        try:
            await asyncio.to_thread(uploads.archive, task.folder, folder / file)
            self.set_header("Content-Disposition", f'attachment; filename="{file}"')
            await super().get(file)
        finally:
            shutil.rmtree(folder, ignore_errors=True)


@web.stream_request_body
class _Refusal(_Handler):
    """It answers before it reads the body."""

    def initialize(self, status: int, cause: str, fix: str) -> None:
        self._status, self._problem = status, Problem(cause, fix)

    def prepare(self) -> None:
        self.set_status(self._status)
        self.finish(failed(self._problem))

    def data_received(self, chunk: bytes) -> None:
        pass


class _Stranger(routing.Matcher):
    def __init__(self, session: Session) -> None:
        self._session = session

    def match(self, request: httputil.HTTPServerRequest) -> dict[str, Any] | None:
        return None if self._session.admits(request) else {}


class _TooLarge(routing.Matcher):
    def match(self, request: httputil.HTTPServerRequest) -> dict[str, Any] | None:
        length = request.headers.get("Content-Length", "0")
        return {} if not length.isdecimal() or float(length) > MAX_BODY else None


MAX_BODY = uploads.MAX_BYTES + 2**20
"""With room for the headers of each file."""


def application(session: Session) -> web.Application:
    root, job = f"/{session.token}", f"/{session.token}/jobs/([0-9a-f]+)"
    stranger = {
        "status": 403,
        "cause": "this request does not come from the app's own page",
        "fix": "open the whole address that `studwise app` printed",
    }
    too_large = {"status": 413, "cause": uploads.TOO_LARGE, "fix": uploads.USE_COMMAND}
    static = {"path": str(Path(__file__).parent / "static")}
    rules: list[Any] = [
        routing.Rule(_Stranger(session), _Refusal, stranger),
        routing.Rule(_TooLarge(), _Refusal, too_large),
        (root, web.RedirectHandler, {"url": f"{root}/", "permanent": False}),
        (f"{root}/({'|'.join(VIEWS)})?", _Page),
        (rf"{root}/static/([\w/-]+\.\w+)", _Static, static),
        (f"{root}/uploads", _Upload),
        (rf"{root}/calls/(\w+\.\w+)", _Call),
        (rf"{root}/jobs/(\w+\.\w+)", _NewJob),
        (job, _Job),
        (f"{job}/{RESULTS}/(.+)", _Result, {"path": ""}),
        (rf"{job}/([a-z-]+\.zip)", _Download, {"path": ""}),
    ]
    return web.Application(rules, session=session, log_function=lambda handler: None)
