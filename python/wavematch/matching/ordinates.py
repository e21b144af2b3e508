"""The spectra that can be matched, each with the peaks that it is made of."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..measures.spectrum import peak_responses, stacked
from ..validation import Array

Indices = NDArray[np.intp]

# A secondary peak is any but an oscillator's highest.
_MOST_PEAKS = 4
_LEAST_PEAK_SHARE = 0.7
_LEAST_COMBINED_PEAK_SHARE = 0.9
# Directions on either side of RotD50's whose peaks share its gradient.
_MEDIAN_RANKS = 4


class PeakTerms(NamedTuple):
    """One component's part in the rows: weight times an oscillator's response at a time."""

    row: Indices
    oscillator: Indices
    time: Array
    weight: Array


class PeakRows(NamedTuple):
    """Rows in order of oscillator: first its spectral value, then that of each secondary peak."""

    oscillator: Indices
    value: Array
    terms: list[PeakTerms]

    def highest(self) -> PeakRows:
        """Return only the rows that are spectral values."""
        kept = np.diff(self.oscillator, prepend=-1) != 0
        terms = []
        for row, oscillator, time, weight in self.terms:
            at = kept[row].nonzero()[0]
            terms.append(PeakTerms(oscillator[at], oscillator[at], time[at], weight[at]))
        return PeakRows(self.oscillator[kept], self.value[kept], terms)


def _terms(row: Indices, peaks: _core.Peaks) -> list[PeakTerms]:
    oscillator, time = peaks.oscillator, peaks.time
    return [PeakTerms(row, oscillator, time, weight) for weight in peaks.weights]


class Measure:
    """A spectrum of one motion: one component's own, or the RotD `percentile` of a pair.

    `component_ratio` is about the ratio of one component's own spectrum to it. A median over
    directions `is_smooth`: it follows many peaks at once, so its troughs are shallow.
    """

    is_smooth = False

    def __init__(self, percentile: float | None = None) -> None:
        self._percentile = percentile
        self.is_smooth = percentile == 50
        self.components = 1 if percentile is None else 2
        self.component_ratio = 0.8 if percentile == 100 else 1.0

    def spectrum(self, bank: _core.OscillatorBank, accs: Sequence[Array], threads: int) -> Array:
        """Return the spectral value of each oscillator."""
        return peak_responses(bank, accs, self._percentile, threads)

    def peak_rows(
        self, bank: _core.OscillatorBank, accs: Sequence[Array], cutoffs: Array, threads: int
    ) -> PeakRows:
        """Return the spectral values, and the secondary peaks that are above `cutoffs`."""
        if self._percentile is None or self._percentile == 100:
            peaks = bank.peaks(stacked(accs), cutoffs, _LEAST_PEAK_SHARE, _MOST_PEAKS, threads)
            value = peaks.value
            return PeakRows(peaks.oscillator, value, _terms(np.arange(value.size), peaks))
        found = _core.rotd(bank, stacked(accs), self._percentile, _MEDIAN_RANKS, threads)
        terms = _terms(found.support.oscillator, found.support)
        return PeakRows(np.arange(cutoffs.size), found.value, terms)


class _Combined(Measure):
    """A function of the two components' own spectra, with its slope along the first of them."""

    components = 2

    def __init__(
        self, combine: Callable[[Array, Array], Array], slope: Callable[[Array, Array], Array]
    ) -> None:
        self._combine, self._slope = combine, slope
        self.component_ratio = 1 / float(combine(np.ones(1), np.ones(1))[0])

    def spectrum(self, bank: _core.OscillatorBank, accs: Sequence[Array], threads: int) -> Array:
        return self._combine(bank.spectrum(accs[0], threads), bank.spectrum(accs[1], threads))

    def peak_rows(
        self, bank: _core.OscillatorBank, accs: Sequence[Array], cutoffs: Array, threads: int
    ) -> PeakRows:
        no_cutoffs = np.zeros_like(cutoffs)
        pair = [
            bank.peaks(acc[None], no_cutoffs, _LEAST_COMBINED_PEAK_SHARE, _MOST_PEAKS, threads)
            for acc in accs
        ]
        tops = [np.searchsorted(peaks.oscillator, np.arange(cutoffs.size)) for peaks in pair]
        secondary = [
            np.delete(np.arange(peaks.value.size), top)
            for peaks, top in zip(pair, tops, strict=True)
        ]
        # A row takes one peak from each component: the highest of both, or of only one.
        first = np.r_[tops[0], secondary[0], tops[0][pair[1].oscillator[secondary[1]]]]
        second = np.r_[tops[1], tops[1][pair[0].oscillator[secondary[0]]], secondary[1]]
        oscillator = pair[0].oscillator[first]
        value = self._combine(pair[0].value[first], pair[1].value[second])
        is_highest = np.arange(value.size) < cutoffs.size
        kept = np.flatnonzero(is_highest | (value > cutoffs[oscillator]))
        kept = kept[np.argsort(oscillator[kept], kind="stable")]
        oscillator, value = oscillator[kept], value[kept]
        terms = [
            PeakTerms(
                np.arange(value.size),
                oscillator,
                peaks.time[chosen],
                peaks.weights[0, chosen] * self._slope(peaks.value[chosen], value),
            )
            for peaks, chosen in zip(pair, (first[kept], second[kept]), strict=True)
        ]
        return PeakRows(oscillator, value, terms)


MEASURES: dict[str, Measure] = {
    "psa": Measure(),
    "rotd100": Measure(100),
    "rotd50": Measure(50),
    "geomean": _Combined(lambda a, b: np.sqrt(a * b), lambda own, value: value / (2 * own)),
    "srss": _Combined(np.hypot, lambda own, value: own / value),
}
PAIR_MEASURES = tuple(name for name, measure in MEASURES.items() if measure.components == 2)


def mean_of(motions: Sequence[PeakRows], geometric: bool) -> PeakRows:
    """Return the mean spectrum of several motions. It has no secondary peaks."""
    if len(motions) == 1:
        return motions[0]
    tops = [rows.highest() for rows in motions]
    values = np.array([top.value for top in tops])
    mean = np.exp(np.log(values).mean(axis=0)) if geometric else values.mean(axis=0)
    slopes = (mean / values if geometric else np.ones_like(values)) / len(tops)
    terms = [
        part._replace(weight=part.weight * slope[part.row])
        for top, slope in zip(tops, slopes, strict=True)
        for part in top.terms
    ]
    return PeakRows(tops[0].oscillator, mean, terms)
