"""What is to be matched: the seeds, the target and the options, checked once."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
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
from .bounds import Bounds, Limit, band_of, bounds_of, limits_of
from .lower_bounds import KeptPulse, PeriodRanges, in_ranges, target_factors
from .options import Callback, Options
from .ordinates import Measure
from .result import Iteration

# Log spacing cannot reach 0, so a range from 0 has the PGA and then starts here.
_SHORTEST_SPACED_PERIOD = 0.01
_STRUCTURAL_PERIODS = np.geomspace(0.03, 10, 26)
_DEVIATION_STRIDE = 4


class Grid(NamedTuple):
    """Oscillators, one damping after another, and the value to fit at each in m/s^2.

    Where the target is only a lower bound, `factors` has that value over it, and else 0.
    """

    periods: Array
    dampings: Array
    target: Array
    factors: Array | None = None

    def against_target(self, ratios: Array) -> Array:
        """Turn ratios to the grid's values into ratios to the target: 1 above a lower bound."""
        if self.factors is None:
            return ratios
        return np.where(self.factors > 0, np.minimum(ratios * self.factors, 1), ratios)

    def bank(self, dt: float, *, quick: bool = False) -> _core.OscillatorBank:
        """Return the oscillators for a record with the time step `dt`."""
        return _core.OscillatorBank(self.periods, self.dampings, dt, quick=quick)


def log_periods(period_range: tuple[float, float], per_decade: float) -> Array:
    """Return log-spaced periods that include both ends of the range."""
    first, last = period_range
    start = first or min(_SHORTEST_SPACED_PERIOD, last / 2)
    count = max(math.ceil(per_decade * math.log10(last / start)), math.ceil(per_decade / 15)) + 1
    periods = start * (last / start) ** (np.arange(count) / (count - 1))
    periods[-1] = last
    return periods if first else np.concatenate([[0.0], periods])


def density_factor(damping: float) -> float:
    """Return how many times more periods a spectrum needs at `damping` than at 5%."""
    return max(math.sqrt(0.05 / max(damping, 0.0125)), 0.4)


class Deviation(NamedTuple):
    """How the seeds' spectrum deviates from the target, at the damping nearest 5%.

    `level` is the mean of ln(seed / target) in the range, and `logs` the rest of it at `periods`,
    each of which stands for `spans` of ln T. Outside the range, `target` is the seed at that level.
    """

    periods: Array
    spans: Array
    target: Array
    logs: Array
    level: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Motions of one or two components each, whose mean spectrum should fit the target.

    `seed_psa` is theirs at `periods`, on which a result is judged, with a row for each damping.
    `target` is what is aimed at: `aim` times the caller's. `partners` are the seeds and the matches
    of other components, of which these are to stay independent.
    """

    motions: tuple[tuple[Record, ...], ...]
    target: Target
    measure: Measure
    options: Options
    threads: int
    periods: Array = field(default_factory=lambda: np.zeros(0))
    seed_psa: Array = field(default_factory=lambda: np.zeros((0, 0)))
    kept_pulses: tuple[KeptPulse, ...] = ()
    aim: float = 1.0
    partners: tuple[tuple[Record, Record], ...] = ()

    @cached_property
    def limits(self) -> tuple[Limit, ...]:
        """The limits on each component's displacement and velocity."""
        return limits_of(vars(self.options))

    @cached_property
    def band(self) -> Bounds:
        """The ratios to `target` that the verdict accepts."""
        return band_of(vars(self.options), self.options.tolerance).over(self.aim)

    @cached_property
    def has_bounds(self) -> bool:
        """Whether `band` comes from bounds, and not from the tolerance."""
        return bounds_of(vars(self.options)).given

    @property
    def period_range(self) -> tuple[float, float]:
        """The shortest and the longest period to fit, in s."""
        first, last = self.options.period_range
        return first, last

    @property
    def max_iterations(self) -> int:
        """The iteration limit."""
        return self.options.max_iterations or 0

    @property
    def component_count(self) -> int:
        """The number of components in all the motions."""
        return self.measure.components * len(self.motions)

    @property
    def damping_count(self) -> int:
        """The number of dampings to fit."""
        return len(dampings_of(self.target))

    @cached_property
    def minimum_psd(self) -> Array | None:
        """Frequencies and the least density at each, as two rows."""
        return None if self.options.minimum_psd is None else np.array(self.options.minimum_psd)

    @property
    def fits_median(self) -> bool:
        """Whether the motions' mean is geometric, as it is for a target with scatter."""
        return self.target.scatter is not None and len(self.motions) > 1

    @cached_property
    def lower_bound_ranges(self) -> PeriodRanges:
        """Where the target is only a lower bound, of the ranges that reach into the one to fit."""
        first, last = self.period_range
        bands = (own.lower_bound_range for own in self.kept_pulses)
        return tuple(band for band in bands if band[0] < last and band[1] > first)

    @cached_property
    def check_grid(self) -> Grid:
        """The grid on which a result is judged."""
        return self.grid([self.periods] * len(dampings_of(self.target)))

    @cached_property
    def deviation(self) -> Deviation:
        """The seeds' deviation from the target, over all the periods that matter to structures."""
        dampings = np.array(dampings_of(self.target))
        row, at = int(np.abs(dampings - 0.05).argmin()), np.flatnonzero(self.periods)
        target = self.check_grid.target.reshape(dampings.size, -1)[row]
        logs = np.log(self.seed_psa[row] / target)
        level, at = float(logs.mean()), at[::_DEVIATION_STRIDE]
        first, last = self.period_range
        around = _STRUCTURAL_PERIODS[(first > _STRUCTURAL_PERIODS) | (last < _STRUCTURAL_PERIODS)]
        outer = Grid(around, np.full(around.size, dampings[row]), around)
        outer_psa = self.mean_spectrum(outer, self.motions) / math.exp(level)
        periods = np.concatenate([self.periods[at], around])
        order = np.argsort(periods)
        return Deviation(
            periods[order],
            np.gradient(np.log(periods[order])),
            np.concatenate([target[at], outer_psa])[order],
            np.concatenate([logs[at] - level, np.zeros(around.size)])[order],
            level,
        )

    def basis(self, seed: Record) -> Basis:
        """Return the variables of one component."""
        wavelet, depth = self.options.wavelet, self.options.depth
        return Basis(seed.acc.size, seed.dt, self.period_range, wavelet=wavelet, depth=depth)

    def grid(self, periods: Sequence[Array]) -> Grid:
        """Return the grid that has these periods for each of the target's dampings."""
        values = [np.atleast_2d(self.target.psa_at(own))[row] for row, own in enumerate(periods)]
        dampings = np.repeat(dampings_of(self.target), [own.size for own in periods])
        grid = Grid(np.concatenate(periods), dampings, np.concatenate(values))
        if not self.lower_bound_ranges:
            return grid
        seed = [np.interp(own, self.periods, self.seed_psa[row]) for row, own in enumerate(periods)]
        factors = target_factors(grid.periods, np.concatenate(seed) / grid.target, self.kept_pulses)
        bounded = in_ranges(grid.periods, self.lower_bound_ranges)
        return grid._replace(target=grid.target * factors, factors=factors * bounded)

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
        spectra = (
            self.measure.spectrum(grid.bank(own[0].dt), [each.acc for each in own], self.threads)
            for own in motions
        )
        total = np.zeros(grid.periods.size)
        for spectrum in spectra:
            total += np.log(spectrum) if self.fits_median else spectrum
        return np.exp(total / len(motions)) if self.fits_median else total / len(motions)


class MatchedComponent(NamedTuple):
    """One component after matching: its acceleration, and its variable coefficients."""

    acc: Array
    basis: Basis
    seed_coefficients: Array
    coefficients: Array


class IterationLog:
    """The history of a match, which the callback sees as it grows."""

    def __init__(self, callback: Callback | None) -> None:
        self._callback = callback
        self.history: list[Iteration] = []
        self.stop_requested = False

    def add(self, ratios: Array) -> Iteration:
        """Note the next iteration, given its spectrum over the target."""
        misfit = np.abs(ratios - 1)
        iteration = Iteration(
            len(self.history), float(misfit.sum()) / misfit.size, float(misfit.max())
        )
        self.history.append(iteration)
        if self._callback is not None and iteration.number and self._callback(iteration):
            self.stop_requested = True
        return iteration
