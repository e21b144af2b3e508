"""Resists a displacement history that is losing the seed's shape.

The penalty counts every change of displacement alike. Where the target demands a large one, this
term steers it toward a larger or smaller copy of the seed's, and away from an unrelated one.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....record import integrate_transposed
from ....validation import Array
from ...problem import Problem
from .. import tuning
from ..component import Component, Waveform
from .term import NO_ROWS, Rows, Term


def _shape(disp: Array) -> tuple[Array, float]:
    """Return the history about its mean as a unit vector, and its length."""
    centred = disp - disp.mean()
    length = float(np.linalg.norm(centred))
    return centred / length, length


class _Displacement:
    def __init__(self, index: int, component: Component, weight: float) -> None:
        self._index, self._basis, self._weight = index, component.basis, np.sqrt(weight)
        self._seed_shape, _ = _shape(component.seed.disp)

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        shape, length = _shape(waveforms[self._index].disp)
        correlation = shape @ self._seed_shape
        if correlation >= tuning.DISPLACEMENT_CORRELATION:
            return NO_ROWS
        slope = (self._seed_shape - correlation * shape) * (self._basis.dt**2 / length)
        gradient = self._basis.gradients(integrate_transposed(integrate_transposed(slope))[None])
        residual = np.array([correlation - tuning.DISPLACEMENT_CORRELATION])
        return Rows(self._weight * residual, {self._index: self._weight * gradient})


def terms(components: Sequence[Component], problem: Problem) -> list[Term]:
    """Return one term for each component."""
    weight = tuning.CORRELATION_WEIGHT / (len(components) * len(problem.motions))
    return [_Displacement(index, component, weight) for index, component in enumerate(components)]
