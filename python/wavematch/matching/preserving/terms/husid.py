"""Holds the build-up of Arias intensity near the seed's."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...problem import Problem
from .. import tuning
from ..component import Component, Waveform
from .term import NO_ROWS, Rows, Term

_TIMES = 100
_MOST_ROWS = 4
_APART = 12  # times between two rows


class _Husid:
    """A row for each time at which the gap to the seed's curve peaks beyond what is allowed."""

    def __init__(self, index: int, component: Component, weight: float) -> None:
        self._index, self._basis, self._weight = index, component.basis, np.sqrt(weight)
        energy = np.cumsum(component.seed.acc**2)
        ends = np.searchsorted(energy, np.arange(1, _TIMES) / _TIMES * energy[-1]) + 1
        self._starts = np.unique(np.r_[0, np.minimum(ends, energy.size - 1)])
        self._seed_shares = energy[self._starts[1:] - 1] / energy[-1]

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        acc = waveforms[self._index].acc
        energy = np.cumsum(np.add.reduceat(acc * acc, self._starts))
        shares = energy[:-1] / energy[-1]
        gaps = shares - self._seed_shares
        excess = np.abs(gaps) - tuning.HUSID_GAP
        worst: list[int] = []
        while len(worst) < _MOST_ROWS and excess.max() > 0:
            worst.append(int(excess.argmax()))
            excess[max(worst[-1] - _APART, 0) : worst[-1] + _APART + 1] = 0
        if not worst:
            return NO_ROWS
        by_sample = np.empty((len(worst), acc.size))
        for row, share, end in zip(by_sample, shares[worst], self._starts[1:][worst], strict=True):
            np.multiply(acc[:end], 1 - share, out=row[:end])
            np.multiply(acc[end:], -share, out=row[end:])
        gradient = self._basis.gradients(by_sample)
        gradient *= 2 * self._weight / energy[-1]
        residuals = self._weight * (gaps[worst] - np.sign(gaps[worst]) * tuning.HUSID_GAP)
        return Rows(residuals, {self._index: gradient})


def terms(components: Sequence[Component], problem: Problem) -> list[Term]:
    """Return one term for each component."""
    weight = tuning.HUSID_WEIGHT / (len(components) * len(problem.motions))
    return [_Husid(index, component, weight) for index, component in enumerate(components)]
