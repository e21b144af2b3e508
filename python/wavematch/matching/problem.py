"""What is to be matched: the seeds, the target and the options, checked once."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import _core
from ..errors import WavematchError
from ..limits import MAX_MATCHED_ORDINATES
from ..record import Record
from ..target import Target, dampings_of
from ..validation import Array
from .basis import Basis
from .options import Callback, Options
from .ordinates import Measure
from .result import Iteration

# Log spacing cannot reach 0, so a range from 0 has the PGA and then starts here.
_SHORTEST_SPACED_PERIOD = 0.01


class Grid(NamedTuple):
    """Oscillators, one damping after another, and the target at each in m/s^2."""

    periods: Array
    dampings: Array
    target: Array

    def bank(self, dt: float) -> _core.OscillatorBank:
        """Return the oscillators for a record with the time step `dt`."""
        return _core.OscillatorBank(self.periods, self.dampings, dt)


def log_periods(period_range: tuple[float, float], per_decade: float) -> Array:
    """Return log-spaced periods that include both ends of the range."""
    first, last = period_range
    start = first or min(_SHORTEST_SPACED_PERIOD, last / 2)
    count = max(math.ceil(per_decade * math.log10(last / start)), math.ceil(per_decade / 15)) + 1
    periods = start * (last / start) ** (np.arange(count) / (count - 1))
    periods[-1] = last
    return periods if first else np.concatenate([[0.0], periods])


def raggedness(damping: float) -> float:
    """Return how many times more periods a spectrum needs at `damping` than at 5%."""
    return max(math.sqrt(0.05 / max(damping, 0.0125)), 0.4)


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Motions of one or two components each, whose mean spectrum should fit the target."""

    motions: tuple[tuple[Record, ...], ...]
    target: Target
    measure: Measure
    options: Options
    threads: int

    @property
    def period_range(self) -> tuple[float, float]:
        """The shortest and the longest period to fit, in s."""
        first, last = self.options.period_range
        return first, last

    @property
    def max_iterations(self) -> int:
        """The iteration limit."""
        return self.options.max_iterations or 0

    @cached_property
    def minimum_psd(self) -> Array | None:
        """Frequencies and the least density at each, as two rows."""
        return None if self.options.minimum_psd is None else np.array(self.options.minimum_psd)

    def basis(self, seed: Record) -> Basis:
        """Return the variables of one component."""
        wavelet, depth = self.options.wavelet, self.options.depth
        return Basis(seed.acc.size, seed.dt, self.period_range, wavelet=wavelet, depth=depth)

    def grid(self, periods: Sequence[Array]) -> Grid:
        """Return the grid that has these periods for each of the target's dampings."""
        values = [np.atleast_2d(self.target.psa_at(own))[row] for row, own in enumerate(periods)]
        dampings = np.repeat(dampings_of(self.target), [own.size for own in periods])
        return Grid(np.concatenate(periods), dampings, np.concatenate(values))

    def optimised_grid(self, default: Callable[[float], Array]) -> Grid:
        """Return the grid of the caller's periods, or else of `default(damping)`."""
        periods = [
            default(damping) if self.options.periods is None else np.array(self.options.periods)
            for damping in dampings_of(self.target)
        ]
        ordinates = sum(own.size for own in periods)
        if ordinates > MAX_MATCHED_ORDINATES:
            raise WavematchError(
                f"These periods and dampings make {ordinates:,} ordinates to match, and the limit "
                f"is {MAX_MATCHED_ORDINATES:,}. Use fewer dampings, fewer periods or a narrower "
                "range."
            )
        return self.grid(periods)

    def mean_spectrum(self, grid: Grid, motions: Sequence[Sequence[Record]]) -> Array:
        """Return the mean over `motions` of the measure on `grid`."""
        total = np.zeros(grid.periods.size)
        for motion in motions:
            accs = [record.acc for record in motion]
            total += self.measure.spectrum(grid.bank(motion[0].dt), accs, self.threads)
        return total / len(motions)


class Adjusted(NamedTuple):
    """One component after matching: its acceleration, and its variable coefficients."""

    acc: Array
    basis: Basis
    seed_coefficients: Array
    coefficients: Array


class Log:
    """The history of a match, which the callback sees as it grows."""

    def __init__(self, callback: Callback | None) -> None:
        self._callback = callback
        self.history: list[Iteration] = []
        self.stop_requested = False

    def add(self, ratios: Array) -> Iteration:
        """Note the next iteration, given its spectrum over the target."""
        misfit = np.abs(ratios - 1)
        iteration = Iteration(len(self.history), float(misfit.mean()), float(misfit.max()))
        self.history.append(iteration)
        if self._callback is not None and iteration.number and self._callback(iteration):
            self.stop_requested = True
        return iteration
