"""The Levenberg-Marquardt step in its dual form, (J J' + I) y = r, by Cholesky factors."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from ...validation import Array
from .linearisation import Linearised

# J J' is summed in single precision. Raising its diagonal by these shares, the least that works,
# keeps it positive definite through the rounding.
_GUARDS = (2e-5, 1e-3, 1e-1, 1e1)


def _factor(gram: Callable[[], NDArray[Any]]) -> NDArray[Any]:
    """Return the Cholesky factor of gram() + I, in place of the lower triangle that it gives."""
    for guard in _GUARDS:
        system = gram()
        np.fill_diagonal(system, system.diagonal() * (1 + guard) + 1)
        factor: NDArray[Any]
        potrf = linalg.get_lapack_funcs("potrf", (system,))
        factor, failed = potrf(system, lower=True, overwrite_a=True, clean=False)
        if not failed:
            return factor
    raise linalg.LinAlgError("the step's system is not positive definite")


def _solve(factor: NDArray[Any], right: NDArray[Any]) -> Array:
    solution, _ = linalg.get_lapack_funcs("potrs", (factor,))(factor, right, lower=True)
    return np.asarray(solution, dtype=np.float64)


def multipliers(shared: Array, motions: Sequence[Linearised]) -> list[Array]:
    """Return y for each motion. They have their first rows in common, with residuals `shared`.

    Of several motions, each one's own rows are eliminated first, which keeps the cost linear.
    """
    size = shared.size
    if len(motions) == 1:
        right = motions[0].residuals.copy()
        right[:size] += shared
        return [_solve(_factor(motions[0].gram), right)]
    system, right, eliminated = np.zeros((size, size)), shared.copy(), []
    for motion in motions:
        gram = motion.gram()
        coupling = gram[size:, :size].astype(np.float64)
        factor = _factor(partial(gram[size:, size:].astype, np.float64))
        response, alone = _solve(factor, coupling), _solve(factor, motion.residuals[size:])
        system += gram[:size, :size] - coupling.T @ response
        system[np.diag_indices(size)] += _GUARDS[0] * gram.diagonal()[:size]
        right += motion.residuals[:size] - coupling.T @ alone
        eliminated.append((alone, response))
    common = _solve(_factor(system.copy), right)
    return [np.concatenate([common, alone - response @ common]) for alone, response in eliminated]
