"""Warnings about a seed or a result, in words that say what to do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..measures.flaws import sample_warnings
from ..measures.intensity import pga, pgd, pgv
from ..measures.plausibility import (
    direction_warnings,
    scale_warnings,
    size_warnings,
    target_warnings,
)
from ..measures.power import PowerDensity
from ..measures.pulse import TOLERANCE, PulseChange
from ..printing import period_words
from ..record import Record, derive
from ..validation import Array
from .bounds import bounds_of
from .outside_range import outside_range_warnings
from .result import MatchResult, band_words, breaches, is_limited, met_to, reach_words

_FEWEST_CYCLES = 3
_FEWEST_STEPS = 4
_WEAK = 1 / 3
_LEAST_CORRELATION = 0.5
_LEAST_DISPLACEMENT_CORRELATION = 0.3
_MOST_DISPLACEMENT_GROWTH = 5
# The waves have arrived, or passed, with this share of the seed's Arias intensity.
_QUIET_SHARE = 0.001
_ENDS = 0.15  # s
# What may be added, over the match's peak: at the very ends, and in the rest of the quiet.
_MOST_JOLT, _MOST_EARLY_ACCELERATION, _MOST_QUIET_VELOCITY = 0.05, 0.25, 0.15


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


def filter_warning(seed: Record, corner: float) -> str:
    """Return the warning for a seed that the limits have had filtered."""
    return (
        f"{_label(seed)} would break the limits once it is scaled, so it was high-passed at "
        f"{corner:g} Hz before matching. To choose the corner, give --highpass or use highpass()."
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
    aimed_psa = bounds_of(result.options).aim() * result.target_psa
    misfit = np.abs(result.psa / aimed_psa - 1)[:, unresolved]
    # Every range from 0 has such periods, so there they count only if they fit badly.
    if misfit.size and (first > 0 or misfit.max() > result.tolerance / 2):
        yield (
            f"{_label(seed)} is too coarse for the range: a time step of {seed.dt:g} s cannot "
            f"shape periods below {_FEWEST_STEPS * seed.dt:g} s well. Resample it, use a finer "
            "record, or narrow the range."
        )


def _correlation(first: Array, second: Array) -> float:
    first, second = first - first.mean(), second - second.mean()
    return float(first @ second / np.sqrt(first @ first) / np.sqrt(second @ second))


def _about_change(seed: Record, record: Record) -> Iterator[str]:
    acc, disp = _correlation(seed.acc, record.acc), _correlation(seed.disp, record.disp)
    growth = pgd(record) / pgd(seed)
    if (
        acc < _LEAST_CORRELATION
        or disp < _LEAST_DISPLACEMENT_CORRELATION
        or growth > _MOST_DISPLACEMENT_GROWTH
    ):
        yield (
            f"{_label(seed)} changed a lot: its correlation with the match is {acc:.2f} in "
            f"acceleration and {disp:.2f} in displacement, and the peak displacement became "
            f"{growth:.1f} times its own. Look at the histories, and prefer the preserving method "
            "and a seed whose spectrum is nearer the target's shape."
        )


def _about_quiet(seed: Record, record: Record, method: str) -> Iterator[str]:
    energy = np.cumsum(seed.acc**2)
    arrival, passed = np.searchsorted(
        energy, np.array([_QUIET_SHARE, 1 - _QUIET_SHARE]) * energy[-1]
    )
    ends = int(_ENDS / seed.dt) + 1
    acc = np.abs(record.acc - seed.acc) / pga(record)
    early = np.abs(record.vel[: arrival + 1] - seed.vel[: arrival + 1]).max() / pgv(record)
    # Slow waves may outlast the acceleration, so in the tail only what outgrows them counts.
    late = (np.abs(record.vel[passed:]).max() - np.abs(seed.vel[passed:]).max()) / pgv(record)
    before = f"before the waves arrive at {arrival * seed.dt:.3g} s"
    added = [
        (acc[:ends].max(), _MOST_JOLT, "a jolt of {:.0%} of the PGA at the start"),
        (acc[-ends:].max(), _MOST_JOLT, "a jolt of {:.0%} of the PGA at the end"),
        (
            acc[ends : arrival + 1].max(initial=0),
            _MOST_EARLY_ACCELERATION,
            "{:.0%} of the PGA " + before,
        ),
        (early, _MOST_QUIET_VELOCITY, "slow motion of {:.0%} of the PGV " + before),
        (late, _MOST_QUIET_VELOCITY, "slow motion of {:.0%} of the PGV after they have passed"),
    ]
    if found := [words.format(size) for size, most, words in added if size > most]:
        remedy = "the preserving method" if method == "paper" else "a seed with more long periods"
        yield (
            f"{_label(seed)} is no longer quiet where it was: matching added "
            f"{', and '.join(found)}. A structure feels that. "
            f"Look at the histories, and prefer {remedy}."
        )


def _about_pulse(
    seeds: Sequence[Record], change: PulseChange, result: MatchResult
) -> Iterator[str]:
    if not change.lost:
        return
    label = _label(seeds[0])
    if len(seeds) == 2:
        label = f"The pair {seeds[0].name!r} and {seeds[1].name!r}" if seeds[0].name else "The pair"
    remedy = "To keep it, give keep_pulse=True (--keep-pulse)"
    if result.options["keep_pulse"]:
        remedy = "That is despite keep_pulse; choose a seed that is nearer the target around it"
    elif result.method == "paper":
        remedy += " with the preserving method"
    yield (
        f"{label} has a velocity pulse of {change.seed.period:.3g} s, which matching "
        f"changed by over {TOLERANCE:.0%}: it has {change.amplitude:.0%} of its amplitude, and "
        f"a period of {change.period:.3g} s. {remedy}."
    )


def input_warnings(
    motions: Sequence[Sequence[Record]], recorded_scales: Array, result: MatchResult
) -> Iterator[str]:
    """Yield warnings about implausible input. `motions` are `recorded_scales` times as read."""
    yield from target_warnings(result.target, result.measure)
    for motion, given in zip(motions, recorded_scales.tolist(), strict=True):
        for record in motion:
            yield from size_warnings(record if given == 1 else derive(record, record.acc / given))
            yield from sample_warnings(record)
            yield from direction_warnings(record, result.target)
        yield from scale_warnings(motion[0], given * result.scale)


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
        "its pulse is held, and reaches that period": bool(result.floors),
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
        first, last = (f"{period:.3g}" for period in weak[[0, -1]])
        where = f"at {first}" if first == last else f"between {first} and {last}"
        yield (
            f"The scaled seed lacks energy {where} s, where its spectrum falls to "
            f"{ratios.min():.0%} of the target. Matching has to make up motion there; a seed with "
            "more of its own is better."
        )
    for seed, record in zip(result.seeds, result.records, strict=True):
        if record is not seed:
            yield from _about_change(seed, record)
            yield from _about_quiet(seed, record, result.method)
        if minimum_psd is not None:
            yield from _about_power(record, minimum_psd)
    width = len(result.seeds) // len(result.pulses)
    for at, change in enumerate(result.pulses):
        if change is not None:
            yield from _about_pulse(result.seeds[at * width : (at + 1) * width], change, result)
    yield from outside_range_warnings(result)
    if not result.converged:
        yield _about_miss(result, weak)


def _about_miss(result: MatchResult, weak: Array) -> str:
    worst = max(result.misfit, key=lambda misfit: misfit.worst)
    period, damping, ratio = worst.worst_period, worst.damping, worst.worst_ratio
    missed = f"The tolerance of {100 * result.tolerance:g}% is not met"
    if bounds_of(result.options).given:
        row, at = np.unravel_index(breaches(result).argmax(), result.psa.shape)
        period, damping = float(result.periods[at]), result.misfit[row].damping
        ratio = result.options.get("margin", 1) * result.psa[row, at] / result.target_psa[row, at]
        missed = f"The spectrum is not {band_words(result)}"
    lacking = bool(weak.size) and weak[0] / 1.2 <= period <= weak[-1] * 1.2
    cause = f"Likely cause: {_likely_cause(result, period, lacking)}."
    if is_limited(result):
        restart = "Start the range 15% above that frequency and high-pass 20% below it, or raise"
        remedy = restart if met_to(result) else "Raise"
        cause = f"{reach_words(met_to(result))} {remedy} the limits."
    return (
        f"{missed}: at {period_words(period, hertz=result._in_hertz)} and {100 * damping:g}% "
        f"damping the spectrum is {ratio:.3f} times the target. {cause}"
    )
