"""Warnings about a seed or a result, in words that say what to do."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..measures.intensity import pgd
from ..measures.power import PowerDensity
from ..record import Record
from ..validation import Array
from .result import MatchResult

_FEWEST_CYCLES = 3
_FEWEST_STEPS = 4
_WEAK = 1 / 3
_UNLIKE = 0.5
_UNLIKE_DISPLACEMENT = 0.3
_MOST_DISPLACEMENT_GROWTH = 5


def _label(seed: Record) -> str:
    return f"The seed {seed.name!r}" if seed.name else "The seed"


def drift_warning(seed: Record, drift: float, *, corrected: bool) -> str:
    """Return the warning for a seed whose velocity or displacement ends at `drift` of its peak."""
    action = (
        "It was baseline-corrected before matching, which also removes any permanent offset."
        if corrected
        else "Scaling keeps that drift; correct the baseline first."
    )
    return (
        f"{_label(seed)} drifts: its velocity or displacement ends at {drift:.0%} of its peak. "
        + action
    )


def _too_short(seed: Record, period: float) -> bool:
    return seed.duration < _FEWEST_CYCLES * period


def _about_seed(seed: Record, result: MatchResult) -> Iterator[str]:
    first, last = result.period_range
    if _too_short(seed, last):
        yield (
            f"{_label(seed)} is too short for the range: {seed.duration:.3g} s is under "
            f"{_FEWEST_CYCLES} cycles of {last:g} s. Use a longer record, or narrow the range."
        )
    unresolved = result.periods < _FEWEST_STEPS * seed.dt * (1 - 1e-9)
    misfit = np.abs(result.psa / result.target_psa - 1)[:, unresolved]
    # Every range from 0 has such periods, so there they count only if they fit badly.
    if misfit.size and (first > 0 or misfit.max() > result.tolerance / 2):
        yield (
            f"{_label(seed)} is too coarse for the range: a time step of {seed.dt:g} s cannot "
            f"shape periods below {_FEWEST_STEPS * seed.dt:g} s well. Resample it, use a finer "
            "record, or narrow the range."
        )


def _correlation(old: Array, new: Array) -> float:
    return float(np.corrcoef(old, new)[0, 1])


def _about_change(seed: Record, record: Record) -> Iterator[str]:
    acc, disp = _correlation(seed.acc, record.acc), _correlation(seed.disp, record.disp)
    growth = pgd(record) / pgd(seed)
    if acc < _UNLIKE or disp < _UNLIKE_DISPLACEMENT or growth > _MOST_DISPLACEMENT_GROWTH:
        yield (
            f"{_label(seed)} changed a lot: its correlation with the match is {acc:.2f} in "
            f"acceleration and {disp:.2f} in displacement, and the peak displacement became "
            f"{growth:.1f} times its own. Look at the histories, and prefer the preserving method "
            "and a seed whose spectrum is nearer the target's shape."
        )


def _about_power(record: Record, minimum: Array) -> Iterator[str]:
    ratios = PowerDensity(record, minimum[0]).values / minimum[1]
    if ratios.min() < 1:
        yield (
            f"The power spectral density is {ratios.min():.0%} of its minimum at "
            f"{minimum[0][ratios.argmin()]:.3g} Hz. Choose a seed with more energy there."
        )


def _likely_cause(result: MatchResult, period: float, weak: bool) -> str:
    causes = {
        "scaling alone cannot change a spectrum's shape": result.method == "scale",
        "the callback stopped the search": result.stop_reason == "callback",
        "the seed lacks energy there": weak,
        "the time step is too coarse for that period": any(
            period < _FEWEST_STEPS * seed.dt for seed in result.seeds
        ),
        "the record is too short for that period": any(
            _too_short(seed, period) for seed in result.seeds
        ),
        "the iteration limit was reached; raise max_iterations": (
            result.stop_reason == "iteration_limit"
        ),
        "no record may have these spectra at all the dampings together": len(result.psa) > 1,
    }
    return next(
        (cause for cause, applies in causes.items() if applies),
        "the seed's spectrum is too far from the target's shape; lower closeness, or change seed",
    )


def warnings_about(result: MatchResult, minimum_psd: Array | None) -> Iterator[str]:
    """Yield what the user should know about `result`."""
    if result.method != "scale":
        for seed in result.seeds:
            yield from _about_seed(seed, result)
    ratios = (result.seed_psa / result.target_psa).min(axis=0)
    weak = result.periods[ratios < _WEAK]
    if weak.size and result.method != "scale":
        yield (
            f"The scaled seed lacks energy between {weak[0]:.3g} and {weak[-1]:.3g} s, where its "
            f"spectrum falls to {ratios.min():.0%} of the target. Matching has to make up motion "
            "there; a seed with more of its own is better."
        )
    for seed, record in zip(result.seeds, result.records, strict=True):
        if record is not seed:
            yield from _about_change(seed, record)
        if minimum_psd is not None:
            yield from _about_power(record, minimum_psd)
    if not result.converged:
        worst = max(result.misfit, key=lambda misfit: misfit.worst)
        lacking = bool(weak.size) and weak[0] / 1.2 <= worst.worst_period <= weak[-1] * 1.2
        yield (
            f"The tolerance of {100 * result.tolerance:g}% is not met: at "
            f"{worst.worst_period:.3g} s and {100 * worst.damping:g}% damping the spectrum is "
            f"{worst.worst_ratio:.3f} times the target. "
            f"Likely cause: {_likely_cause(result, worst.worst_period, lacking)}."
        )
