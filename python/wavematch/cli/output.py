"""Results go to standard output; warnings and errors go to standard error."""

from __future__ import annotations

import errno
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TextIO

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Give a list that gets this thread's warnings, in place of standard error."""
    texts: list[str] = []
    token = _collected.set(texts)
    try:
        yield texts
    finally:
        _collected.reset(token)


@contextmanager
def _closed_pipe_as_on_unix() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno == errno.EINVAL:  # What Windows says when the reader has gone.
            raise BrokenPipeError(errno.EPIPE, "The output is no longer read") from None
        raise


def flush() -> None:
    """Send what has been printed on its way."""
    with _closed_pipe_as_on_unix():
        sys.stdout.flush()


def _print(text: str, stream: TextIO) -> None:
    # Titles come from users' files: none may steer the terminal, or fail in its encoding.
    shown = "".join(char if char.isprintable() or char == "\n" else " " for char in text)
    encoding = stream.encoding or "utf-8"
    with _closed_pipe_as_on_unix():
        print(shown.encode(encoding, "replace").decode(encoding), file=stream)


def print_text(text: str) -> None:
    """Print a result for people."""
    _print(text, sys.stdout)


def print_json(document: object) -> None:
    """Print a result for scripts."""
    with _closed_pipe_as_on_unix():
        print(json.dumps(document, indent=2, allow_nan=False))


def print_warning(text: str) -> None:
    """Print something that the user should know about a result."""
    if (texts := _collected.get()) is not None:
        texts.append(text)
    else:
        _print(f"warning: {text}", sys.stderr)


def print_error(text: str, *, as_json: bool = False) -> None:
    """Print why the command failed."""
    _print(f"wavematch: error: {text}", sys.stderr)
    if as_json:
        print_json({"error": text})
