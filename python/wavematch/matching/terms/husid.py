"""Holds the build-up of Arias intensity near the seed's."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import tuning
from ..component import Component, Waveform
from ..problem import Problem
from .term import Rows, Term

_TIMES = 14


class _Husid:
    def __init__(self, index: int, component: Component, weight: float) -> None:
        self._index, self._seed_coefficients = index, component.coefficients
        self._weight = np.sqrt(weight / _TIMES)
        basis, energy = component.basis, np.cumsum(component.seed.acc**2)
        self._samples = np.searchsorted(energy, (np.arange(_TIMES) + 0.5) / _TIMES * energy[-1])
        self._seed_shares = energy[self._samples] / energy[-1]
        centres = np.concatenate([basis.centres(band) for band in range(len(basis.bands))])
        spreads = np.repeat(
            tuning.HUSID_SPREAD * 2.0 ** np.array(basis.levels), component.band_sizes
        )
        # The share of each wavelet's energy before each time, taken as a ramp about its centre.
        self._before = np.clip(0.5 + (self._samples[:, None] - centres / basis.dt) / spreads, 0, 1)

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        change, acc = waveforms[self._index]
        energy = np.cumsum(acc * acc)
        shares = energy[self._samples] / energy[-1]
        gradient = self._before - shares[:, None]
        gradient *= (self._seed_coefficients + change) * (2 * self._weight / energy[-1])
        return Rows(self._weight * (shares - self._seed_shares), {self._index: gradient})


def terms(components: Sequence[Component], problem: Problem) -> list[Term]:
    """Return one term for each component."""
    weight = tuning.HUSID_WEIGHT / (len(components) * len(problem.motions))
    return [_Husid(index, component, weight) for index, component in enumerate(components)]
