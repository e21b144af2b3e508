"""A match's spectra, continued past both ends of its range, where harm would show."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ... import _core
from ...matching.ordinates import MEASURES
from ...matching.result import MatchResult
from ...measures.spectrum import oscillator_grid
from ...record import Record
from ...target import dampings_of
from ...validation import Array

REACH = 3  # times shorter than the shortest period, and longer than the longest
_PERIODS = 48  # at each end


class Widened(NamedTuple):
    """As in the result, on more periods. The target is NaN where its table has ended."""

    periods: Array
    psa: Array
    seed_psa: Array
    target_psa: Array


_KNOWN: WeakKeyDictionary[MatchResult, Widened] = WeakKeyDictionary()


def widened(result: MatchResult) -> Widened:
    """Return the spectra from a third of the shortest period to three times the longest."""
    if result not in _KNOWN:
        _KNOWN[result] = _widen(result)
    return _KNOWN[result]


def _widen(result: MatchResult) -> Widened:
    first, last = result.periods[[0, -1]]
    steps = np.geomspace(1, REACH, _PERIODS + 1)[1:]
    outside = np.r_[first / steps[::-1] if first else [], last * steps]
    table = result.target.periods
    known = (outside >= table[0]) & (outside <= table[-1])
    target = np.full((len(result.psa), outside.size), np.nan)
    if known.any():
        target[:, known] = result.target.psa_at(outside[known])
    parts = [
        (result.periods, outside),
        (result.psa, _spectrum(result, result.records, outside)),
        (result.seed_psa, _spectrum(result, result.seeds, outside)),
        (result.target_psa, target),
    ]
    order = np.argsort(np.r_[result.periods, outside])
    return Widened(*(np.concatenate(pair, axis=-1)[..., order] for pair in parts))


def _spectrum(result: MatchResult, records: Sequence[Record], periods: Array) -> Array:
    measure, grid = MEASURES[result.measure], oscillator_grid(periods, dampings_of(result.target))
    each = [
        measure.spectrum(
            _core.OscillatorBank(*grid, records[first].dt),
            [record.acc for record in records[first : first + measure.components]],
            1,
        )
        for first in range(0, len(records), measure.components)
    ]
    mean: Array = np.mean(each, axis=0)
    return mean.reshape(-1, periods.size)
