"""The few yielding structures and the slope by which records are compared under one target."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..record import Record
from ..target import Target, dampings_of
from ..validation import Array
from .inelastic import inelastic_spectrum, sliding_displacement

REDUCTION, HARDENING = 4, 0.03
SLIDING_SHARE = 0.08  # of the target's peak: about a fifth of the PGA that goes with it
_PERIODS = np.array([0.2, 0.5, 1.0, 2.0])


class Structures(NamedTuple):
    """Bilinear oscillators, and a block that slides at `threshold`, in SI units."""

    periods: Array
    strengths: Array
    damping: float
    threshold: float

    def displacements(self, record: Record) -> Array:
        """Return each oscillator's peak displacement, in m."""
        if not record.acc.any():
            return np.zeros(self.periods.size)
        return inelastic_spectrum(
            record,
            self.periods,
            self.damping,
            strength=self.strengths,
            units="m/s2",
            hardening=HARDENING,
            threads=1,
        ).sd

    def sliding(self, record: Record) -> float:
        """Return the block's slip, in m: the mean of the two polarities."""
        return sliding_displacement(record, self.threshold, units="m/s2", polarity="mean")


def structures_for(target: Target, fitted: Array) -> Structures:
    """Return those that the target would size, over the `fitted` periods and nearest 5% damping."""
    dampings = dampings_of(target)
    row = int(np.abs(np.subtract(dampings, 0.05)).argmin())
    periods = _PERIODS[(fitted[0] <= _PERIODS) & (fitted[-1] >= _PERIODS)]
    if not periods.size:
        periods = fitted[-1:] if fitted[-1] < _PERIODS[0] else fitted[[fitted.size // 2]]
    demands, spectrum = (np.atleast_2d(target.psa_at(each))[row] for each in (periods, fitted))
    threshold = SLIDING_SHARE * float(spectrum.max())
    return Structures(periods, demands / REDUCTION, dampings[row], threshold)
