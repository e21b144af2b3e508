"""The workers of a Dask scheduler."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...errors import WavematchError
from ...pipeline.workers import Workers

_CONNECT = 10  # s
_RECOUNT = 2.0  # s


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """Connect to the scheduler at `address`. Tasks wait for workers that have yet to start."""
    try:
        from distributed import Client
    except ImportError:
        raise WavematchError(
            "scheduler= (--scheduler) needs Dask. Install it: pip install distributed"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WavematchError(
            f"Cannot reach a Dask scheduler at {address}: {error}. Check the address, and that the "
            "scheduler is running."
        ) from None
    try:
        yield Workers(client.get_executor(pure=False), _Width(client, address))
    finally:
        client.close()


class _Width:
    """Counts the workers' threads, which come and go."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._count, self._due = 0, 0.0

    def __call__(self) -> int:
        if time.monotonic() >= self._due:
            try:
                self._count = sum(self._client.nthreads().values())
            except Exception as error:  # Dask has no one error for a lost connection.
                raise WavematchError(
                    f"The scheduler at {self._address} was lost ({error}). The finished records "
                    "are saved: run the suite again to resume it."
                ) from None
            self._due = time.monotonic() + _RECOUNT
        return self._count
