"""Lifts the power spectral density where it is below a minimum."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....measures.power import PowerDensity
from ....record import derive
from ....validation import Array
from ...problem import Problem
from .. import tuning
from ..component import Component, Waveform
from .term import NO_ROWS, Rows, Term

# Least squares stops short of what it aims at, so it aims above the minimum.
_AIM = 1.2
# The density is a mean over 20% on either side, so one row serves frequencies this close.
_GROUP_RATIO = 1.1


class _Power:
    def __init__(self, index: int, component: Component, minimum: Array) -> None:
        self._index, self._component = index, component
        self._frequencies, self._aims = minimum[0], _AIM * minimum[1]
        self._groups = np.floor(np.log(self._frequencies) / np.log(_GROUP_RATIO))
        self._weight = np.sqrt(tuning.POWER_WEIGHT)

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        record = derive(self._component.seed, waveforms[self._index].acc)
        density = PowerDensity(record, self._frequencies)
        # The root of the density is linear in the record's size, as the spectrum is.
        roots = np.sqrt(density.values / self._aims)
        short = np.flatnonzero((roots < 1) & (roots > 0))
        short = short[np.argsort(roots[short], kind="stable")]
        worst = short[np.unique(self._groups[short], return_index=True)[1]]
        if not worst.size:
            return NO_ROWS
        gradients = np.array([density.gradient(index) for index in worst])
        gradients *= (self._weight * roots[worst] / (2 * density.values[worst]))[:, None]
        analysed = self._component.basis.gradients(gradients)
        return Rows(self._weight * (roots[worst] - 1), {self._index: analysed})


def terms(components: Sequence[Component], problem: Problem) -> list[Term]:
    """Return one term for each component, if the problem has a minimum density."""
    minimum = problem.minimum_psd
    if minimum is None:
        return []
    return [_Power(index, component, minimum) for index, component in enumerate(components)]


def shortfall(component: Component, waveform: Waveform, minimum: Array) -> float:
    """Return by what share of the minimum the density falls short of it, at worst."""
    density = PowerDensity(derive(component.seed, waveform.acc), minimum[0])
    return max(1 - float((density.values / minimum[1]).min()), 0.0)
