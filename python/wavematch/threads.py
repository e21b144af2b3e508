"""How many threads the core and BLAS use."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .validation import whole_number

_MOST = 1024


def core_threads(threads: int | None) -> int:
    """Return `threads` as the core takes it, where 0 stands for OpenMP's default."""
    return 0 if threads is None else min(whole_number("threads", threads), _MOST)


class _BlasHold:
    """Keeps BLAS on one thread while any match runs, and restores it after the last.

    BLAS's sums depend on its number of threads, and its threads compete with the core's.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._holders: list[int] = []
        self._libraries: Any = None
        self._limit: Any = None
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(
                before=self._lock.acquire,
                after_in_parent=self._lock.release,
                after_in_child=self._forget_other_threads,
            )

    @contextmanager
    def __call__(self) -> Iterator[None]:
        me = threading.get_ident()
        held = False
        try:
            with self._lock:
                self._holders.append(me)
                held = True
                if self._limit is None:
                    self._limit = self._find_libraries().limit(limits=1)
            yield
        finally:
            with self._lock:
                if held:
                    self._holders.remove(me)
                self._restore_if_idle()

    def _find_libraries(self) -> Any:
        if self._libraries is None:
            import scipy.linalg  # noqa: F401  (SciPy's own BLAS must be loaded to be found)
            from threadpoolctl import ThreadpoolController

            self._libraries = ThreadpoolController().select(user_api="blas")
        return self._libraries

    def _restore_if_idle(self) -> None:
        if not self._holders and self._limit is not None:
            self._limit.restore_original_limits()
            self._limit = None

    def _forget_other_threads(self) -> None:
        self._holders = [holder for holder in self._holders if holder == threading.get_ident()]
        self._restore_if_idle()
        self._lock.release()


single_threaded_blas = _BlasHold()
