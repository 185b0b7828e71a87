"""Starts the app on loopback, and removes its working folder when it stops."""

import asyncio
import logging
import signal
import sys
import tempfile
import threading
import webbrowser
from contextlib import closing, suppress
from pathlib import Path

from tornado import httpserver, netutil

from studwise.app.handlers import MAX_BODY, Session, application
from studwise.app.tasks import Workers
from studwise.errors import refuse

_HOST = "127.0.0.1"


def serve(port: int, open_browser: bool) -> None:
    """Until Ctrl-C. The port 0 is any free one."""
    try:
        sockets = netutil.bind_sockets(port, _HOST)
    except OSError as error:
        fix = "choose another port, or leave out --port"
        raise refuse(f"cannot listen on port {port}: {error.strerror}", fix, "--port") from None
    # Its notes on malformed requests would print their addresses.
    logging.getLogger("tornado.general").setLevel(logging.ERROR)

    async def listen(session: Session) -> None:
        server = httpserver.HTTPServer(application(session), max_buffer_size=MAX_BODY)
        server.add_sockets(sockets)
        stopped = asyncio.Event()
        for number in (signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
            # Windows has no such handlers, and raises KeyboardInterrupt.
            with suppress(NotImplementedError):
                asyncio.get_running_loop().add_signal_handler(number, stopped.set)
        address = f"http://{_HOST}:{session.port}/{session.token}/"
        print(address, flush=True)
        print("Ctrl-C stops the app. Download what you want to keep first.", file=sys.stderr)
        if open_browser:
            threading.Thread(target=_open, args=[address], daemon=True).start()
        await stopped.wait()
        server.stop()
        session.workers.close()

    with (
        tempfile.TemporaryDirectory(prefix="studwise-", ignore_cleanup_errors=True) as folder,
        closing(Workers(Path(folder))) as workers,
        suppress(KeyboardInterrupt),
    ):
        asyncio.run(listen(Session(Path(folder), sockets[0].getsockname()[1], workers)))


def _open(address: str) -> None:
    if not webbrowser.open(address):
        print("No browser could be started. Open the address in one.", file=sys.stderr)
