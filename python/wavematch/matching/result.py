"""What a match returns. Misfits are fractions: abs(PSA / target - 1)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import WavematchError
from ..record import Record
from ..target import Target, dampings_of
from ..validation import Array


@dataclass(frozen=True)
class Misfit:
    """How far one spectrum is from the target. The mean weighs log-spaced periods equally."""

    damping: float
    mean: float
    worst: float
    worst_period: float
    worst_ratio: float


@dataclass(frozen=True)
class Iteration:
    """The misfit on the periods being optimised, after one iteration. Number 0 is the seed."""

    number: int
    mean_misfit: float
    worst_misfit: float


@dataclass(frozen=True, eq=False)
class Band:
    """The wavelet coefficients, in m/s^2, of one adjusted octave of one record.

    `period_range` is the octave in s, and `time` the centre of each wavelet in s. Wavelets cut by
    the record's ends may be centred outside it.
    """

    period_range: tuple[float, float]
    time: Array
    seed_coefficients: Array
    coefficients: Array

    @property
    def factors(self) -> Array:
        """Each matched coefficient over the seed's."""
        ratio: Array = np.ones_like(self.coefficients)
        seed = self.seed_coefficients
        np.divide(self.coefficients, seed, out=ratio, where=seed != 0)
        return ratio


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MatchResult:
    """Matched records, and how well they fit.

    `seeds` are the inputs as the optimiser began with them: at rest, and times `scale`. `psa`,
    `seed_psa` and `target_psa` are in m/s^2, with one row for each damping, on `periods`, a grid
    denser than the one optimised. `measure` says which spectrum they hold: "psa" for one
    component. `options` has every option's value as it was used, and `bands` one entry for each
    record.
    """

    records: tuple[Record, ...]
    seeds: tuple[Record, ...]
    target: Target
    measure: str
    method: str
    period_range: tuple[float, float]
    tolerance: float
    scale: float
    options: dict[str, Any]
    periods: Array
    psa: Array
    seed_psa: Array
    target_psa: Array
    stop_reason: str
    history: tuple[Iteration, ...]
    bands: tuple[tuple[Band, ...], ...]
    warnings: tuple[str, ...]

    @property
    def record(self) -> Record:
        """The matched record of a one-component match."""
        return self._only(self.records, "records")

    @property
    def seed(self) -> Record:
        """The seed of a one-component match."""
        return self._only(self.seeds, "seeds")

    @property
    def misfit(self) -> tuple[Misfit, ...]:
        """The misfit of the returned records, for each damping."""
        return misfits(self.periods, self.psa / self.target_psa, dampings_of(self.target))

    @property
    def seed_misfit(self) -> tuple[Misfit, ...]:
        """The misfit of the scaled seeds, for each damping."""
        return misfits(self.periods, self.seed_psa / self.target_psa, dampings_of(self.target))

    @property
    def converged(self) -> bool:
        """Whether the result is within `tolerance` at every one of `periods`."""
        return all(misfit.worst <= self.tolerance for misfit in self.misfit)

    @property
    def iterations(self) -> int:
        """The number of iterations that ran."""
        return self.history[-1].number

    @property
    def factors(self) -> Array:
        """The factor on every adjusted wavelet coefficient, in the order of `bands`."""
        factors = [band.factors for bands in self.bands for band in bands]
        return np.concatenate(factors) if factors else np.zeros(0)

    def _only(self, records: tuple[Record, ...], name: str) -> Record:
        if len(records) != 1:
            raise WavematchError(f"This result has {len(records)} components; use .{name}.")
        return records[0]

    def __repr__(self) -> str:
        from .display import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from .display import as_html

        return as_html(self)


def misfits(periods: Array, ratios: Array, dampings: tuple[float, ...]) -> tuple[Misfit, ...]:
    """Summarise spectrum-to-target `ratios`, which have one row for each damping."""
    found = []
    for damping, ratio in zip(dampings, ratios, strict=True):
        error = np.abs(ratio - 1)
        at = error.argmax()
        figures = error.mean(), error[at], periods[at], ratio[at]
        found.append(Misfit(damping, *map(float, figures)))
    return tuple(found)
