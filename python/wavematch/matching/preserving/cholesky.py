"""SciPy's Cholesky factors, made without holding Python's lock where that can be done."""

from __future__ import annotations

import ctypes
import re
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.linalg import cython_lapack

from ...validation import Array


@cache
def _unlocked_spotrf() -> Callable[..., None] | None:
    """Return LAPACK's routine as SciPy exports it to Cython. Its Python wrapper keeps the lock."""
    capsule = getattr(cython_lapack, "__pyx_capi__", {}).get("spotrf")
    if capsule is None:
        return None
    name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)
    pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    signature = name_of(("PyCapsule_GetName", ctypes.pythonapi))(capsule)
    if not re.fullmatch(rb"void \(char \*, int \*, \w+ \*, int \*, int \*\)", signature):
        return None
    count = ctypes.POINTER(ctypes.c_int)
    routine = ctypes.CFUNCTYPE(None, ctypes.c_char_p, count, ctypes.c_void_p, count, count)
    return routine(pointer_of(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, signature))


def factor_of(system: NDArray[Any]) -> NDArray[Any] | None:
    """Return the factor of a lower triangle, which it overwrites, or None if it has none."""
    spotrf = _unlocked_spotrf()
    if spotrf is not None and system.dtype == np.float32 and system.flags.farray and system.size:
        size, status = ctypes.c_int(len(system)), ctypes.c_int()
        spotrf(b"L", size, system.ctypes.data, size, status)
        return None if status.value else system
    potrf = linalg.get_lapack_funcs("potrf", (system,))
    factor, failed = potrf(system, lower=True, overwrite_a=True, clean=False)
    return None if failed else np.asarray(factor)


def solve(factor: NDArray[Any], right: NDArray[Any]) -> Array:
    """Return x such that factor @ factor.T @ x is `right`, a vector or a matrix."""
    if right.ndim == 1:
        trsv = linalg.blas.strsv if factor.dtype == np.float32 else linalg.blas.dtrsv
        solution = trsv(factor, trsv(factor, right, lower=True), lower=True, trans=1)
    else:
        solution, _ = linalg.get_lapack_funcs("potrs", (factor,))(factor, right, lower=True)
    return np.asarray(solution, dtype=np.float64)
