"""`wavematch app`, and the launcher that needs no terminal."""

from __future__ import annotations

import argparse
import os
import sys
import traceback
import webbrowser
from importlib.util import find_spec
from pathlib import Path

from ..errors import WavematchError
from ..formats.files import as_path

USAGE = "[FOLDER] [options]"
DESCRIPTION = (
    "The page leads from your records to a checked suite, its report and your "
    "solver's files. It runs on this machine, and needs no network."
)
EXAMPLE = "wavematch app my-project"
_NEEDED = ("starlette", "uvicorn", "plotly")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "folder",
        nargs="?",
        default=".",
        metavar="FOLDER",
        help="the folder in which your files and entries are kept (default: this one)",
    )
    add(
        "--port",
        type=int,
        default=0,
        metavar="N",
        help="the port on this machine to serve the page at (default: a free one)",
    )
    add(
        "--no-browser",
        action="store_true",
        help="do not open the browser, and only print the address",
    )


def run(args: argparse.Namespace) -> int:
    if missing := [name for name in _NEEDED if find_spec(name) is None]:
        raise WavematchError(
            f'The app needs {", ".join(missing)}. Install them: pip install "wavematch[app]"'
        )
    if not 0 <= args.port <= 65_535:
        raise WavematchError(f"--port is {args.port}, but it must be from 1 to 65535.")
    from .serving import serve

    serve(as_path(args.folder), args.port, browser=not args.no_browser)
    return 0


def launch() -> int:
    """Run the app in the folder `wavematch` of the user's home."""
    from ..cli.main import main

    folder = Path.home() / "wavematch"
    words = ["app", os.fspath(folder)]
    if sys.stdout is not None and sys.stderr is not None:
        return main(words)
    # Started from an icon on Windows, a program has nowhere to print.
    folder.mkdir(exist_ok=True)
    log = folder / "wavematch-app.log"
    sys.stdout = sys.stderr = log.open("w", buffering=1, encoding="utf-8")
    try:
        status = main(words)
    except Exception:
        traceback.print_exc()
        status = 1
    if status:  # Otherwise nothing at all would seem to have happened.
        webbrowser.open(log.as_uri())
    return status
