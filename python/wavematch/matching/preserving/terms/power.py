"""Lifts the power spectral density where it is below a minimum."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....measures.power import PowerDensity, highest_frequency
from ....record import derive
from ....validation import Array
from .. import tuning
from ..component import Rows, SeedComponent, Waveform

# Least squares stops short of what it aims at, so it aims above the minimum.
_HEADROOM = 1.3
# The density is a mean over 20% on either side, so one row serves frequencies this close.
_GROUP_RATIO = 1.1


class PowerTerm:
    """A row for each group of frequencies at which the density is short of its goal."""

    def __init__(self, index: int, component: SeedComponent, minimum: Array) -> None:
        self._index, self._component = index, component
        minimum = _reachable(minimum, component)
        self._frequencies, self._goals = minimum[0], _HEADROOM * minimum[1]
        self._groups = np.floor(np.log(self._frequencies) / np.log(_GROUP_RATIO))
        self._weight = np.sqrt(tuning.POWER_WEIGHT)

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        record = derive(self._component.seed, waveforms[self._index].acc)
        density = PowerDensity(record, self._frequencies)
        residuals, gradients = [], []
        # Each kind of window has its own rows, or lifting one would let the other sink unseen.
        for values, tapered in (density.trimmed, False), (density.tapered, True):
            # The root of the density is linear in the record's size, as the spectrum is.
            roots = np.sqrt(values / self._goals)
            short = np.flatnonzero((roots < 1) & (roots > 0))
            short = short[np.argsort(roots[short], kind="stable")]
            for index in short[np.unique(self._groups[short], return_index=True)[1]]:
                slope = self._weight * roots[index] / (2 * values[index])
                residuals.append(self._weight * (roots[index] - 1))
                gradients.append(slope * density.gradient(index, tapered=tapered))
        if not residuals:
            return Rows(np.zeros(0), {})
        analysed = self._component.basis.gradients(np.array(gradients))
        return Rows(np.array(residuals), {self._index: analysed})


def _reachable(minimum: Array, component: SeedComponent) -> Array:
    """Return the part of `minimum` that the time step can hold, or all if that is none."""
    kept = minimum[0] <= highest_frequency(component.seed.dt)
    return minimum[:, kept] if kept.any() else minimum


def shortfall(component: SeedComponent, waveform: Waveform, minimum: Array) -> float:
    """Return by what share of the minimum the density falls short of it, at worst."""
    minimum = _reachable(minimum, component)
    density = PowerDensity(derive(component.seed, waveform.acc), minimum[0])
    return max(1 - float((density.values / minimum[1]).min()), 0.0)
