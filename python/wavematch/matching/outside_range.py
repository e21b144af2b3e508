"""A match's spectra past both ends of its range, where nothing is fitted and harm would show."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from .. import _core
from ..measures.spectrum import oscillator_grid
from ..record import Record
from ..target import Target, dampings_of, tabulated
from ..validation import Array
from .ordinates import MEASURES
from .result import MatchResult

REACH = 3  # times shorter than the shortest period at least, and longer than the longest
_RIGID = 0.01  # s; the spectrum here stands for the PGA
_PER_DECADE = 50
_TOO_HIGH = 2.0  # times the target
_ADDED = 1.25  # times the seed; a match that stays under this only keeps what the seed has


def outside_periods(period_range: tuple[float, float], per_decade: float = _PER_DECADE) -> Array:
    """Return periods from that of the PGA up to the range, and from its end to REACH times that."""

    def factors(reach: float) -> Array:
        count = math.ceil(per_decade * math.log10(reach))
        return np.asarray(reach ** (np.arange(1, count + 1) / count))

    first, last = period_range
    below = first / factors(max(first / _RIGID, REACH))[::-1] if first else np.zeros(0)
    return np.concatenate([below, last * factors(REACH)])


def spectrum_of(result: MatchResult, records: Sequence[Record], periods: Array) -> Array:
    """Return the mean spectrum of the result's `records` or seeds, with a row for each damping."""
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


def excess_warnings(
    subject: str,
    target: Target,
    period_range: tuple[float, float],
    periods: Array,
    psa: Array,
    seed_psa: Array,
) -> Iterator[str]:
    """Yield a warning for each side of the range on which `psa` is over twice the target."""
    ratios = np.nan_to_num(psa / tabulated(target, periods))
    sides = (
        ("Below", periods < period_range[0], "Higher modes and equipment feel that"),
        ("Above", periods > period_range[1], "A structure that softens feels that"),
    )
    for side, within, harm in sides:
        row, at = np.unravel_index((ratios * within).argmax(), ratios.shape)
        if not within[at] or ratios[row, at] <= _TOO_HIGH:
            continue
        growth = psa[row, at] / seed_psa[row, at]
        before = f"{ratios[row, at] / growth:.1f} times"
        cause = f"That comes from the seed, which is {before} the target when only scaled"
        if growth > _ADDED:
            cause = f"The match added that: when only scaled, it is {before} the target"
        yield (
            f"{side} the range, {subject} is {ratios[row, at]:.1f} times the target at "
            f"{periods[at]:.2g} s. {cause}. {harm}: widen the range, or change the seed."
        )


def outside_range_warnings(result: MatchResult) -> Iterator[str]:
    """Yield the warnings about one match's spectrum outside its range."""
    periods = outside_periods(result.period_range)
    psa = spectrum_of(result, result.records, periods)
    if (psa > _TOO_HIGH * tabulated(result.target, periods)).any():
        seed_psa = spectrum_of(result, result.seeds, periods)
        yield from excess_warnings(
            "the spectrum", result.target, result.period_range, periods, psa, seed_psa
        )
