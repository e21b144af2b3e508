"""Starting and ending the server, which only this machine's user can reach."""

from __future__ import annotations

import os
import secrets
import socket
import threading
import webbrowser
from asyncio import Runner, SelectorEventLoop
from contextlib import suppress
from pathlib import Path

import uvicorn
from filelock import FileLock, Timeout

from ..errors import WavematchError
from ..formats.files import check_folder
from .guards import Guards
from .routes import routes
from .session import Session
from .workspace import CACHE, OWN, START_PAGE, Workspace

_HOST = "127.0.0.1"


def serve(folder: Path, port: int, *, browser: bool) -> None:
    """Serve the app until it is ended. The process works inside `folder` from here on."""
    check_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    workspace = Workspace()
    OWN.mkdir(exist_ok=True)
    os.environ["WAVEMATCH_CACHE"] = str(CACHE.absolute())
    try:
        with FileLock(OWN / "lock", timeout=0), _listener(port) as listener:
            _serve(workspace, listener, browser)
    except Timeout:
        if not browser:
            raise WavematchError(
                f"The app is already running in {Path.cwd()}. Open {START_PAGE} there."
            ) from None
        webbrowser.open(START_PAGE.absolute().as_uri())


def _listener(port: int) -> socket.socket:
    try:
        return socket.create_server((_HOST, port))
    except OSError as error:
        raise WavematchError(
            f"Cannot listen on port {port}: {error.strerror}. Leave out --port, for a free one."
        ) from None


def _serve(workspace: Workspace, listener: socket.socket, browser: bool) -> None:
    port, token = listener.getsockname()[1], secrets.token_urlsafe(32)
    address = f"http://{_HOST}:{port}/?token={token}"

    def end() -> None:
        server.should_exit = True

    session = Session(workspace)
    app = Guards(routes(session, end), port, token)
    options = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        ws="none",
        lifespan="off",
        timeout_graceful_shutdown=2,
    )
    server = uvicorn.Server(options)
    # The browser gets the token from a private file: any user can read a program's arguments.
    START_PAGE.unlink(missing_ok=True)
    with open(START_PAGE, "x", encoding="utf-8", opener=_private) as page:
        page.write(
            "<!doctype html><title>wavematch</title>"
            f'<meta http-equiv="refresh" content="0;url={address}">'
            f'<a href="{address}">Open wavematch</a>'
        )
    print(address, flush=True)
    try:
        if browser:  # With some browsers, this call lasts until their window is closed.
            page_uri = START_PAGE.absolute().as_uri()
            threading.Thread(target=webbrowser.open, args=[page_uri], daemon=True).start()
        # Windows' own loop prints a traceback whenever a browser drops a connection.
        with suppress(KeyboardInterrupt), Runner(loop_factory=SelectorEventLoop) as runner:
            runner.run(server.serve([listener]))
    finally:
        session.close()
        START_PAGE.unlink(missing_ok=True)


def _private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)
