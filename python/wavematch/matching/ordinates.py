"""The spectra that can be matched, each with the peaks that it is made of."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..measures.spectrum import stacked
from ..validation import Array

Indices = NDArray[np.intp]

# A rival is a peak other than an oscillator's highest.
_MOST_PEAKS = 8
_LEAST_RIVAL_SHARE = 0.7
_LEAST_COMBINED_RIVAL_SHARE = 0.9
# Directions on either side of RotD50's whose peaks share its gradient.
_MEDIAN_RANKS = 4


class Terms(NamedTuple):
    """One component's part in the rows: weight times an oscillator's response at a time."""

    row: Indices
    oscillator: Indices
    time: Array
    weight: Array


class Reading:
    """Rows in order of oscillator: first its spectral value, then the value of each rival.

    `is_top` says which rows are spectral values.
    """

    def __init__(self, oscillator: Indices, value: Array, terms: list[Terms]) -> None:
        self.oscillator, self.value, self.terms = oscillator, value, terms
        self.is_top = np.empty(oscillator.size, dtype=bool)
        self.is_top[0] = True
        np.not_equal(oscillator[1:], oscillator[:-1], out=self.is_top[1:])

    def of_rows(self, kept: NDArray[np.bool_]) -> Reading:
        """Return the reading of the `kept` rows."""
        numbers = kept.cumsum() - 1
        terms = []
        for row, oscillator, time, weight in self.terms:
            stays = kept[row].nonzero()[0]
            terms.append(Terms(numbers[row[stays]], oscillator[stays], time[stays], weight[stays]))
        return Reading(self.oscillator[kept], self.value[kept], terms)


def _terms(row: Indices, peaks: _core.Peaks) -> list[Terms]:
    oscillator, time = peaks.oscillator, peaks.time
    return [Terms(row, oscillator, time, weight) for weight in peaks.weights]


def _highest(bank: _core.OscillatorBank, record: Array, floors: Array, threads: int) -> Reading:
    peaks = bank.peaks(record, floors, _LEAST_RIVAL_SHARE, _MOST_PEAKS, threads)
    value = peaks.value
    terms = _terms(np.arange(value.size), peaks)
    return Reading(terms[0].oscillator, value, terms)


class Measure(Protocol):
    """A spectrum of one motion, which has `components` components.

    `share` is about the ratio of one component's own spectrum to it.
    """

    components: int
    share: float

    def spectrum(self, bank: _core.OscillatorBank, accs: Sequence[Array], threads: int) -> Array:
        """Return the spectral value of each oscillator."""

    def read(
        self, bank: _core.OscillatorBank, accs: Sequence[Array], floors: Array, threads: int
    ) -> Reading:
        """Return the spectral values, and the rivals that are above `floors`."""


class _Single:
    components = 1
    share = 1.0

    def spectrum(self, bank: _core.OscillatorBank, accs: Sequence[Array], threads: int) -> Array:
        return bank.spectrum(accs[0], threads)

    def read(
        self, bank: _core.OscillatorBank, accs: Sequence[Array], floors: Array, threads: int
    ) -> Reading:
        return _highest(bank, accs[0][None], floors, threads)


class _Rotated:
    components = 2

    def __init__(self, percentile: float) -> None:
        self._percentile = percentile
        self.share = 0.8 if percentile == 100 else 1.0

    def spectrum(self, bank: _core.OscillatorBank, accs: Sequence[Array], threads: int) -> Array:
        return _core.rotd(bank, stacked(accs), self._percentile, 0, threads).value.copy()

    def read(
        self, bank: _core.OscillatorBank, accs: Sequence[Array], floors: Array, threads: int
    ) -> Reading:
        if self._percentile == 100:
            return _highest(bank, stacked(accs), floors, threads)
        found = _core.rotd(bank, stacked(accs), self._percentile, _MEDIAN_RANKS, threads)
        terms = _terms(found.support.oscillator, found.support)
        return Reading(np.arange(floors.size), found.value, terms)


class _Combined:
    """A function of the two components' own spectra, with its slope along the first of them."""

    components = 2

    def __init__(
        self, combine: Callable[[Array, Array], Array], slope: Callable[[Array, Array], Array]
    ) -> None:
        self._combine, self._slope = combine, slope
        self.share = 1 / float(combine(np.ones(1), np.ones(1))[0])

    def spectrum(self, bank: _core.OscillatorBank, accs: Sequence[Array], threads: int) -> Array:
        return self._combine(bank.spectrum(accs[0], threads), bank.spectrum(accs[1], threads))

    def read(
        self, bank: _core.OscillatorBank, accs: Sequence[Array], floors: Array, threads: int
    ) -> Reading:
        no_floors = np.zeros_like(floors)
        pair = [
            bank.peaks(acc[None], no_floors, _LEAST_COMBINED_RIVAL_SHARE, _MOST_PEAKS, threads)
            for acc in accs
        ]
        tops = [np.searchsorted(peaks.oscillator, np.arange(floors.size)) for peaks in pair]
        rivals = [
            np.delete(np.arange(peaks.value.size), top)
            for peaks, top in zip(pair, tops, strict=True)
        ]
        # A row takes one peak from each component: both tops, or a rival and the other's top.
        first = np.r_[tops[0], rivals[0], tops[0][pair[1].oscillator[rivals[1]]]]
        second = np.r_[tops[1], tops[1][pair[0].oscillator[rivals[0]]], rivals[1]]
        oscillator = pair[0].oscillator[first]
        value = self._combine(pair[0].value[first], pair[1].value[second])
        kept = np.flatnonzero((np.arange(value.size) < floors.size) | (value > floors[oscillator]))
        kept = kept[np.argsort(oscillator[kept], kind="stable")]
        oscillator, value = oscillator[kept], value[kept]
        terms = [
            Terms(
                np.arange(value.size),
                oscillator,
                peaks.time[chosen],
                peaks.weights[0, chosen] * self._slope(peaks.value[chosen], value),
            )
            for peaks, chosen in zip(pair, (first[kept], second[kept]), strict=True)
        ]
        return Reading(oscillator, value, terms)


MEASURES: dict[str, Measure] = {
    "psa": _Single(),
    "rotd100": _Rotated(100),
    "rotd50": _Rotated(50),
    "geomean": _Combined(lambda a, b: np.sqrt(a * b), lambda own, value: value / (2 * own)),
    "srss": _Combined(np.hypot, lambda own, value: own / value),
}
PAIR_MEASURES = tuple(name for name, measure in MEASURES.items() if measure.components == 2)


def mean_of(readings: Sequence[Reading], geometric: bool) -> Reading:
    """Return the mean spectrum of several motions. It has no rivals."""
    if len(readings) == 1:
        return readings[0]
    tops = [reading.of_rows(reading.is_top) for reading in readings]
    values = np.array([top.value for top in tops])
    mean = np.exp(np.log(values).mean(axis=0)) if geometric else values.mean(axis=0)
    slopes = (mean / values if geometric else np.ones_like(values)) / len(tops)
    terms = [
        part._replace(weight=part.weight * slope[part.row])
        for top, slope in zip(tops, slopes, strict=True)
        for part in top.terms
    ]
    return Reading(tops[0].oscillator, mean, terms)
