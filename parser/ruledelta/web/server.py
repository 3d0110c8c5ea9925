"""Starts and stops the workspace: the socket, the token, the workers and the browser."""

import getpass
import html
import logging
import multiprocessing
import secrets
import signal
import socket
import tempfile
import threading
import time
import webbrowser
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Self

from waitress.server import create_server

from ruledelta import limits
from ruledelta.errors import InputError
from ruledelta.library import Library
from ruledelta.library.filings import exchange_code
from ruledelta.printable import printable_line
from ruledelta.web.app import create_app
from ruledelta.web.guards import guarded
from ruledelta.web.uploads import Uploads
from ruledelta.web.workers import Workers
from ruledelta.web.workspace import Workspace

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8640
# A browser opens six connections, and a second tab must still get an answer.
_THREADS = 12
_CLOSING_SECONDS = 2


class Server:
    """It listens from the moment that it is made, and answers once it runs."""

    def __init__(
        self,
        db: Path | None,
        *,
        port: int | None = None,
        reviewer: str | None = None,
        exchange: str | None = None,
    ) -> None:
        self.reviewer = _reviewer(reviewer)
        exchange = exchange and exchange_code(exchange)
        with ExitStack() as stack:
            self._socket = stack.enter_context(_listen(port))
            self.library = stack.enter_context(Library(db)).path.absolute()
            # Only its owner can open it.
            self._folder = Path(
                stack.enter_context(tempfile.TemporaryDirectory(prefix="ruledelta"))
            )
            stack.callback(_end_workers, set(threading.enumerate()))
            uploads = stack.enter_context(closing(Uploads(self.library, self._folder, exchange)))
            drawers = stack.enter_context(closing(Workers(2)))
            token = secrets.token_urlsafe(24)
            app = create_app(Workspace(self.library, self.reviewer, uploads, drawers))
            self._app = guarded(app, token)
            self.address = f"http://{_LOOPBACK}:{self._socket.getsockname()[1]}/{token}/"
            self._resources = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()

    def run(self, *, open_browser: bool) -> None:
        """Answer until Ctrl-C or a SIGTERM."""
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        server = create_server(
            self._app,
            sockets=[self._socket],
            threads=_THREADS,
            max_request_body_size=limits.FILE_BYTES + 1,
            ident="ruledelta",
        )
        if open_browser:
            threading.Thread(target=self._open_browser, daemon=True).start()
        server.run()

    def _open_browser(self) -> None:
        """By way of a private file, because other users can read a browser's command line."""
        address = html.escape(self.address)
        file = self._folder / "ruledelta.html"
        file.write_text(
            f'<!DOCTYPE html><title>ruledelta</title><meta http-equiv="refresh" '
            f'content="0;url={address}"><a href="{address}">Open ruledelta</a>'
        )
        webbrowser.open(file.as_uri())


def _reviewer(given: str | None) -> str:
    name = given
    if name is None:
        with suppress(OSError, KeyError):
            name = getpass.getuser()
    if not (name and name.strip()):
        raise InputError("the reviewer has no name", "give one with --reviewer")
    return printable_line(name.strip())


def _listen(port: int | None) -> socket.socket:
    if port is None:
        with suppress(OSError):
            return socket.create_server((_LOOPBACK, _USUAL_PORT))
    try:
        return socket.create_server((_LOOPBACK, port or 0))
    except OSError as error:
        cause = f"port {port} is in use or not allowed"
        raise InputError(cause, "choose another with --port") from error


def _end_workers(others: set[threading.Thread]) -> None:
    """Python would wait at its exit for a long scan to be read. `others` are not the server's."""
    for process in multiprocessing.active_children():
        process.terminate()
    # A thread that is cut off as it closes a pool leaves a warning about semaphores.
    deadline = time.monotonic() + _CLOSING_SECONDS
    for thread in set(threading.enumerate()) - others:
        thread.join(max(deadline - time.monotonic(), 0))
