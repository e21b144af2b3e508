"""What a match returns, and how that prints."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import WavematchError
from ..measures.pulse import PulseChange
from ..printing import (
    headings_in,
    html_figure,
    html_list,
    html_summary,
    period_words,
    range_words,
    text_table,
)
from ..record import Record
from ..target import Target, dampings_of
from ..validation import Array
from .bounds import AT_LIMIT, Bounds, band_of, bounds_of, hertz_from, limits_of, longest_met, usage
from .lower_bounds import PeriodRanges, in_ranges

STOP_REASONS = {
    "goal_reached": "the fit reached its goal",
    "stalled": "the fit stopped improving",
    "iteration_limit": "the iteration limit was reached",
    "evaluation_limit": "the evaluation limit was reached",
    "small_step": "the step became negligible",
    "small_change": "the objective stopped changing",
    "callback": "the callback asked to stop",
    "scaled": "the seed was only scaled",
}
MEASURE_NAMES = {
    "psa": "PSA",
    "rotd100": "RotD100",
    "rotd50": "RotD50",
    "geomean": "geometric mean",
    "srss": "SRSS",
}
MISFIT_HEADINGS = (
    "damping",
    "mean misfit before",
    "after",
    "worst misfit before",
    "after",
    "at period",
)


@dataclass(frozen=True)
class Misfit:
    """How far a spectrum is from the target, at one damping.

    The misfit at a period is ``abs(PSA / target - 1)``, so 0.1 means 10%.

    Attributes
    ----------
    damping : float
        The damping ratio.
    mean : float
        The mean misfit over the range, on periods that are evenly spaced on a logarithmic axis.
    worst : float
        The largest misfit in the range.
    worst_period : float
        The period of the largest misfit, in s.
    worst_ratio : float
        The spectrum divided by the target at that period. Below 1, the spectrum is too low.
    """

    damping: float
    mean: float
    worst: float
    worst_period: float
    worst_ratio: float


def misfits(
    periods: Array,
    ratios: Array,
    dampings: tuple[float, ...],
    lower_bounds: PeriodRanges = (),
) -> tuple[Misfit, ...]:
    """Summarise spectrum-to-target `ratios`, which have one row for each damping.

    Within `lower_bounds`, only a spectrum below the target counts.
    """
    found = []
    if lower_bounds:
        ratios = np.where(in_ranges(periods, lower_bounds), np.minimum(ratios, 1), ratios)
    for damping, ratio in zip(dampings, ratios, strict=True):
        error = np.abs(ratio - 1)
        at = error.argmax()
        figures = error.mean(), error[at], periods[at], ratio[at]
        found.append(Misfit(damping, *map(float, figures)))
    return tuple(found)


@dataclass(frozen=True)
class Iteration:
    """The misfit after one iteration, on the periods that are being optimised.

    Attributes
    ----------
    number : int
        The iteration's number. Number 0 is the scaled seed.
    mean_misfit, worst_misfit : float
        The mean and the largest misfit, as fractions of the target.
    """

    number: int
    mean_misfit: float
    worst_misfit: float


@dataclass(frozen=True, eq=False)
class Band:
    """The wavelet coefficients of one octave of one record, before and after matching.

    Attributes
    ----------
    period_range : (float, float)
        The ends of the octave, in s.
    time : ndarray
        The centre of each wavelet, in s. A wavelet that is cut by an end of the record may have
        its centre outside the record.
    seed_coefficients, coefficients : ndarray
        The coefficients of the scaled seed and of the matched record, in m/s^2.
    """

    period_range: tuple[float, float]
    time: Array
    seed_coefficients: Array
    coefficients: Array

    @property
    def factors(self) -> Array:
        """Each matched coefficient divided by the seed's, or 1 where the seed's is zero."""
        ratio: Array = np.ones_like(self.coefficients)
        seed = self.seed_coefficients
        np.divide(self.coefficients, seed, out=ratio, where=seed != 0)
        return ratio


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MatchResult:
    """What `match` and `match_pair` return: the matched records, and how well they fit.

    Print it for a summary. In a notebook it also shows a figure. `write_report` makes a page of
    it, and `wavematch.plot` draws its figures one by one.

    Attributes
    ----------
    records : tuple of Record
        The matched components. For a single component, `record` is shorter.
    seeds : tuple of Record
        The components as the match began with them: brought to rest, and multiplied by `scale`.
    scale : float
        The factor by which the seed was multiplied.
    warnings : tuple of str
        Whatever deserves a look before the records are used, in sentences.
    periods : ndarray
        The periods at which the result is judged, in s. They are denser than those optimised.
    psa, seed_psa, target_psa : ndarray
        The spectra of the match, the scaled seed and the target at `periods`, in m/s^2. Each has
        one row for each damping, also if there is only one.
    measure : str
        Which spectrum those hold: "psa" for one component, or the measure of a pair.
    target : Target
        The target that was given.
    method : str
        "preserving", "paper" or "scale".
    period_range : (float, float)
        The range that was fitted, in s.
    tolerance : float
        The largest misfit that counts as converged, as a fraction of the target.
    options : dict
        The value of every option as it was used. ``match(record, target, **options)`` repeats the
        match.
    stop_reason : str
        Why the search ended: "goal_reached", "stalled", "iteration_limit" or "callback". The
        method "paper" may also give "small_step", "small_change" or "evaluation_limit", and the
        method "scale" gives "scaled".
    history : tuple of Iteration
        The misfit after each iteration.
    bands : tuple of tuple of Band
        For each record, the wavelet coefficients of each octave that was adjusted.
    pulses : tuple of PulseChange or None
        For each motion, what became of its velocity pulse, or None if it had none. For one
        motion, `pulse` is shorter.
    floors : tuple of (float, float)
        The ranges of periods, in s, in which `keep_pulse` let the spectrum lie above the target.

    Examples
    --------
    >>> import wavematch as wm
    >>> seed = wm.synthetic_record(duration=20, dt=0.01)
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> result = wm.match(seed, target, period_range=(0.1, 2.0))
    >>> result.misfit[0].worst < 0.1 < result.seed_misfit[0].worst
    True
    >>> saved = wm.write_record(result.record, "matched.AT2")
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
    pulses: tuple[PulseChange | None, ...] = (None,)
    floors: PeriodRanges = ()
    _in_hertz: bool = False

    @property
    def record(self) -> Record:
        """The matched record, if one component was matched. For a pair, use `records`."""
        return self._only(self.records, "records")

    @property
    def seed(self) -> Record:
        """The scaled seed, if one component was matched. For a pair, use `seeds`."""
        return self._only(self.seeds, "seeds")

    @property
    def pulse(self) -> PulseChange | None:
        """What became of the seed's velocity pulse, as a `PulseChange`, or None if it had none."""
        return self.pulses[0]

    @property
    def misfit(self) -> tuple[Misfit, ...]:
        """A `Misfit` of the returned records for each damping.

        With `at_least` or `at_most`, it is measured from the level that the match aimed at, which
        lies just inside those bounds.
        """
        return self._misfits(self.psa)

    @property
    def seed_misfit(self) -> tuple[Misfit, ...]:
        """A `Misfit` of the scaled seeds for each damping."""
        return self._misfits(self.seed_psa)

    def _misfits(self, psa: Array) -> tuple[Misfit, ...]:
        ratios = psa / (bounds_of(self.options).aim() * self.target_psa)
        return misfits(self.periods, ratios, dampings_of(self.target), self.floors)

    @property
    def converged(self) -> bool:
        """Whether the spectrum is within `tolerance`, or within any bounds, at every period."""
        if bounds_of(self.options).given:
            return not breaches(self).any()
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
        return as_text(self)

    def _repr_html_(self) -> str:
        summary = html_summary(_lines(self), _rows(self))
        return summary + html_list(self.warnings) + html_figure(self)


def breaches(result: MatchResult) -> Array:
    """Return by what share each ordinate is outside the bounds, or else outside the tolerance."""
    ratios = result.psa / result.target_psa
    if not bounds_of(result.options).given:
        ratios = np.where(in_ranges(result.periods, result.floors), np.minimum(ratios, 1), ratios)
    return band_of(result.options, result.tolerance).breach(ratios)


def band_words(result: MatchResult) -> str:
    """Return what the spectrum has to be, over the target as the user gave it."""
    if not bounds_of(result.options).given:
        return f"within {100 * result.tolerance:g}% of the target"
    band: Bounds = band_of(result.options, result.tolerance)
    return str(band.over(1 / result.options.get("margin", 1)))


def is_limited(result: MatchResult) -> bool:
    """Return whether the spectrum is missed by a record that is at one of its limits."""
    return not result.converged and usage(limits_of(result.options), result.records) >= AT_LIMIT


def met_to(result: MatchResult) -> float:
    """Return the period up to which the spectrum is met, in s, or 0 if there is none."""
    return longest_met(result.periods, breaches(result).max(axis=0)) or 0.0


def reach_words(period: float) -> str:
    """Return the sentence for a spectrum that is met up to `period`, within the limits."""
    if not period:
        return "Within the limits, the spectrum could not be met even at its highest frequencies."
    return (
        f"Within the limits, the spectrum is met from {hertz_from(period)} Hz up ({period:.3g} s "
        "and shorter)."
    )


def limit_lines(result: MatchResult) -> list[str]:
    """Return a sentence on the peaks against their limits, if there are any."""
    peaks = [
        f"{own.quantity} {max(map(own.peak, result.records)):.4g} of {own.value:g} {own.units}"
        for own in limits_of(result.options)
    ]
    return [f"Peaks against their limits: {', and '.join(peaks)}."] if peaks else []


def verdict(result: MatchResult) -> str:
    """Say whether the tolerance is met, and by which rule."""
    first, last = result.period_range
    state = "Converged:" if result.converged else "Not converged: not"
    ranges = " and ".join(
        f"from {max(low, first):.3g} to {min(high, last):.3g} s" for low, high in result.floors
    )
    rule = ""
    if ranges:
        bounded = in_ranges(result.periods, result.floors)
        most = (result.psa / result.target_psa)[:, bounded].max(initial=1)
        rule = (
            f" To keep the pulse, the target is only a lower bound {ranges}, where the spectrum is "
            f"up to {most:.2f} times it."
        )
    if is_limited(result):
        rule += f" {reach_words(met_to(result))}"
    every = "frequency" if result._in_hertz else "period"
    span = range_words(result.period_range, hertz=result._in_hertz)
    measure = MEASURE_NAMES[result.measure]
    return f"{state} {band_words(result)} at every {every} {span} ({measure}).{rule}"


def how_it_ran(result: MatchResult) -> str:
    """Return one sentence on the method, the scale and why the search stopped."""
    count, aim = result.iterations, bounds_of(result.options).aim()
    aiming = "" if aim == 1 else f" Misfits are against the aim, {aim:.4g} times the target."
    return (
        f"Method {result.method}, seed scaled by {result.scale:.4g}, {count} "
        f"iteration{'' if count == 1 else 's'}: {STOP_REASONS[result.stop_reason]}.{aiming}"
    )


def as_text(result: MatchResult, *, warnings: bool = True) -> str:
    """Return the summary as plain text."""
    table = text_table(_rows(result), left=0)
    notes = [f"warning: {text}" for text in result.warnings] if warnings else []
    return "\n".join([*_lines(result), *table, *notes])


def pulse_lines(result: MatchResult) -> list[str]:
    """Return a sentence on what became of each pulse."""
    return [
        f"Velocity pulse {'lost' if own.lost else 'kept'}: {own.amplitude:.0%} of its amplitude, "
        f"and a period of {own.period:.3g} s for the seed's {own.seed.period:.3g} s."
        for own in result.pulses
        if own is not None
    ]


def misfit_rows(
    seed: Sequence[Misfit], matched: Sequence[Misfit], *, hertz: bool = False
) -> list[tuple[str, ...]]:
    """Return the cells under MISFIT_HEADINGS, one row for each damping."""
    return [
        (
            f"{100 * after.damping:g}%",
            *(f"{share:.2%}" for share in (before.mean, after.mean, before.worst, after.worst)),
            period_words(after.worst_period, hertz=hertz),
        )
        for before, after in zip(seed, matched, strict=True)
    ]


def _lines(result: MatchResult) -> list[str]:
    return [verdict(result), how_it_ran(result), *limit_lines(result), *pulse_lines(result)]


def _rows(result: MatchResult) -> list[tuple[str, ...]]:
    hertz = result._in_hertz
    rows = misfit_rows(result.seed_misfit, result.misfit, hertz=hertz)
    return [headings_in(MISFIT_HEADINGS, hertz=hertz), *rows]
