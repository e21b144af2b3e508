"""The Levenberg-Marquardt step in its dual form, (J J' + I) y = r, by Cholesky factors."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from ..validation import Array

Gram = NDArray[np.float32]

# J J' is summed in single precision. Raising its diagonal by these shares, the least that works,
# keeps it positive definite through the rounding.
_GUARDS = (2e-5, 1e-3, 1e-1)


def _factor(gram: NDArray[Any]) -> NDArray[Any]:
    """Return the lower Cholesky factor of `gram` + I, of which the lower triangle is given."""
    (potrf,) = linalg.get_lapack_funcs(("potrf",), (gram,))
    for guard in _GUARDS:
        system = gram.copy(order="F")
        np.fill_diagonal(system, gram.diagonal() * (1 + guard) + 1)
        factor: NDArray[Any]
        factor, failed = potrf(system, lower=True, overwrite_a=True, clean=False)
        if not failed:
            return factor
    raise linalg.LinAlgError("the step's system is not positive definite")


def _solve(factor: NDArray[Any], right: NDArray[Any]) -> Array:
    solution = linalg.cho_solve((factor, True), right.astype(factor.dtype), check_finite=False)
    return np.asarray(solution, dtype=np.float64)


def multipliers_of_one(shared: Array, gram: Gram, residuals: Array) -> Array:
    """Return y for one motion, whose first rows have the residuals `shared` added."""
    right = residuals.copy()
    right[: shared.size] += shared
    return _solve(_factor(gram), right)


def multipliers_of_many(shared: Array, motions: Iterable[tuple[Gram, Array]]) -> list[Array]:
    """Return y for each of several motions, which have only their first rows in common.

    Each motion's own rows are eliminated first, so the cost is linear in the number of motions.
    """
    size = shared.size
    system, right, eliminated = np.zeros((size, size)), shared.copy(), []
    for gram, residuals in motions:
        coupling = gram[size:, :size].astype(np.float64)
        factor = _factor(gram[size:, size:].astype(np.float64))
        response, alone = _solve(factor, coupling), _solve(factor, residuals[size:])
        system += gram[:size, :size] - coupling.T @ response
        system[np.diag_indices(size)] += _GUARDS[0] * gram.diagonal()[:size]
        right += residuals[:size] - coupling.T @ alone
        eliminated.append((alone, response))
    common = _solve(_factor(system), right)
    return [np.concatenate([common, alone - response @ common]) for alone, response in eliminated]
