"""Resists a displacement history that is losing the seed's shape.

The penalty counts every change of displacement alike. Where the target demands a large one, this
term steers it toward a larger or smaller copy of the seed's, and away from an unrelated one.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .... import _core
from ....validation import Array
from ...problem import Problem
from .. import tuning
from ..component import Component, Waveform
from .term import NO_ROWS, Rows, Term

_SAMPLES = 480


class _Displacement:
    """A displacement is smooth, so it is compared at every few samples."""

    def __init__(self, index: int, component: Component, weight: float) -> None:
        self._index, self._basis, self._weight = index, component.basis, weight**0.5
        self._stride = component.seed.acc.size // _SAMPLES + 1
        self._seed_shape, _ = self._shape(component.seed.disp)

    def _shape(self, disp: Array) -> tuple[Array, float]:
        """Return the history about its mean as a unit vector, and its length."""
        sampled = disp[:: self._stride]
        centred = sampled - sampled.sum() / sampled.size
        length = math.sqrt(centred @ centred) or 1.0
        return centred / length, length

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        shape, length = self._shape(waveforms[self._index].histories[2])
        correlation = shape @ self._seed_shape
        gap = tuning.DISPLACEMENT_CORRELATION - correlation
        if gap <= 0:
            return NO_ROWS
        # The pull grows faster than the gap, so that the worst seeds are held hardest.
        growth = gap / tuning.CORRELATION_SPAN
        weight = self._weight * (1 + 2 * growth) * self._basis.dt**2 / length
        slope = weight * (correlation * shape - self._seed_shape)
        gradient = _core.displacement_gradient(self._basis.core, slope, self._stride)
        return Rows(np.array([self._weight * gap * (1 + growth)]), {self._index: gradient})


def terms(components: Sequence[Component], problem: Problem) -> list[Term]:
    """Return one term for each component."""
    weight = tuning.CORRELATION_WEIGHT / (len(components) * len(problem.motions))
    return [_Displacement(index, component, weight) for index, component in enumerate(components)]
