"""What a suite returns. It holds no record: those are in the files that it names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..codes.result import CheckResult, provisos
from ..codes.result import as_text as check_as_text
from ..inputs.preparation import preparation_words
from ..inputs.summary import Failure
from ..matching.bounds import AT_LIMIT, band_of, limits_of, longest_met
from ..matching.result import MEASURE_NAMES, reach_words
from ..measures.flaws import unsaid
from ..printing import (
    headings_in,
    html_figure,
    html_list,
    html_summary,
    period_words,
    range_words,
    text_table,
)
from ..selection.result import Selection
from ..selection.result import verdict as selection_lines
from ..target import dampings_of
from .members import (
    DAMAGE,
    MOTION_HEADINGS,
    SuiteMotion,
    SuiteRecord,
    SuiteSpectra,
    motion_row,
    said_once,
)
from .modes import MODES
from .modes.mode import Mode

_MOST_ROWS = 30


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SuiteResult:
    """What `match_suite` returns: a suite as it was saved.

    It holds no records. To get one, give its path to `read_record`. Print the result for a summary,
    or make a page of it with `write_report`.

    Attributes
    ----------
    out : Path
        The folder in which the suite is saved.
    motions : tuple of SuiteMotion
        Each motion, with its files and its misfit.
    horizontal : SuiteSpectra
        The horizontal spectra, with their mean and the target.
    vertical : SuiteSpectra or None
        The vertical spectra, if there was a vertical target.
    check : CheckResult or None
        The saved files judged against the code or the bounds, if there were any.
    warnings : tuple of str
        Warnings about the suite as a whole. Each motion has its own too.
    failures : tuple of Failure
        The files and motions that could not be used, each with its `name` and the `reason`.
    skipped : tuple of Path
        The files of a folder that were passed over because they hold no acceleration.
    selection : Selection or None
        How the motions were chosen, if they were chosen from a library.
    mode : str
        "each", "mean", "scatter" or "scale".
    code : str or None
        The code that was given.
    tolerance : float
        The largest misfit that counts as converged, as a fraction of the target.
    options : dict
        The value of each option of `match_suite` that decides the matching, as it was used.

    Examples
    --------
    >>> import wavematch as wm
    >>> seeds = [wm.synthetic_record(seed=n, duration=15, dt=0.01) for n in range(3)]
    >>> target = wm.design_spectrum("eurocode8", ag=0.3, ground="C")
    >>> suite = wm.match_suite(seeds, target, out="suite", period_range=(0.2, 1.5), mode="scale")
    >>> saved = suite.motions[0].records[0]
    >>> wm.read_record(saved.path).dt, saved.units
    (0.01, 'g')
    """

    out: Path
    mode: str
    code: str | None
    tolerance: float
    options: dict[str, Any]
    motions: tuple[SuiteMotion, ...]
    horizontal: SuiteSpectra
    vertical: SuiteSpectra | None
    check: CheckResult | None
    failures: tuple[Failure, ...]
    skipped: tuple[Path, ...]
    warnings: tuple[str, ...]
    selection: Selection | None = None
    _bounded: bool = False  # Each match was held between bounds, and not to the tolerance.

    @property
    def directions(self) -> dict[str, SuiteSpectra]:
        """A dictionary of the spectra under "horizontal" and, if there are any, "vertical"."""
        both = {"horizontal": self.horizontal, "vertical": self.vertical}
        return {name: spectra for name, spectra in both.items() if spectra is not None}

    @property
    def converged(self) -> bool:
        """Whether the fit is within `tolerance`.

        In the mode "each" that is asked of every motion, and otherwise of the suite's mean. In the
        mode "scatter", the standard deviation must also be within 0.02 of the target's.
        """
        if mode_of(self).fits_each:
            return all(motion.converged for motion in self.motions)
        return _mean_fits(self) and _scatter_fits(self)

    @property
    def passed(self) -> bool:
        """The verdict: whether no motion was left out, and the code's rules are met.

        With no code, the bounds or else the tolerance must be met. The mode "scatter" must meet
        the tolerance as well as the code. Near a fault, every pulse must have survived.
        """
        if self.check is None:
            met = self.converged and not _lost_pulses(self)
        else:
            met = self.check.passed and (not mode_of(self).scatter_tolerance or self.converged)
            met &= self.code is not None or not _lost_pulses(self)
        return met and not self.failures

    @property
    def _in_hertz(self) -> bool:
        return "frequency_range" in self.options or bool(self.check and self.check._in_hertz)

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        motions, cut = _shown(self)
        rows = motion_rows(self, motions)
        check = "" if self.check is None else self.check._tables_html()
        summary = html_summary([verdict(self), *findings(self)], rows)
        return summary + html_list([*cut, *notes(self)]) + html_figure(self) + check


def mode_of(result: SuiteResult) -> Mode:
    """Return the mode that a suite was made in."""
    return MODES[result.mode]


def motion_rows(result: SuiteResult, motions: Sequence[SuiteMotion]) -> list[tuple[str, ...]]:
    """Return the headings of the table of motions, and a row for each."""
    hertz = result._in_hertz
    rows = (motion_row(motion, hertz=hertz) for motion in motions)
    return [headings_in(MOTION_HEADINGS, hertz=hertz), *rows]


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _mean_fits(result: SuiteResult) -> bool:
    found = (misfit for spectra in result.directions.values() for misfit in spectra.misfit)
    return all(misfit.worst <= result.tolerance for misfit in found)


def _scatter_fits(result: SuiteResult) -> bool:
    gaps = (spectra.scatter_misfit for spectra in result.directions.values())
    return all(gap[0] <= (mode_of(result).scatter_tolerance or np.inf) for gap in gaps if gap)


def _lost_pulses(result: SuiteResult) -> int:
    pulses = (motion.pulse for motion in result.motions if result.options.get("near_fault"))
    return sum(pulse["lost"] for pulse in pulses if pulse)


def _mean_word(spectra: SuiteSpectra) -> str:
    return "mean" if spectra.target.scatter is None else "geometric mean"


def verdict(result: SuiteResult) -> str:
    """Return one sentence that says whether the suite does what was asked."""
    mode = mode_of(result)
    size = f"{_count(len(result.motions), 'motion')}, {mode.words}"
    within = f"within {100 * result.tolerance:g}% of the target"
    states = []
    if result.check is not None:
        missed = f"do not meet the {'code' if result.code else 'bounds'}"
        met = "meet every rule that is checked" if result.check.passed else missed
        states.append(f"the saved files {met}")
    if limit := mode.scatter_tolerance:
        median = f"the median is {'' if _mean_fits(result) else 'not '}{within}"
        spread = f"the scatter {'' if _scatter_fits(result) else 'not '}within {limit:g}"
        states.append(f"{median}, and {spread}")
    elif result.check is None and not mode.fits_each:
        mean = _mean_word(result.horizontal)
        states.append(f"the {mean} is {'' if result.converged else 'not '}{within}")
    elif result.check is None:
        count = sum(not motion.converged for motion in result.motions)
        states.append(f"{count} not {within}" if count else f"each is {within}")
    if result.check is None and any(spectra.floors for spectra in result.directions.values()):
        states[-1] += ", which is only a lower bound around a pulse"
    if result.code is None and (lost := _lost_pulses(result)):
        states.append(f"{_count(lost, 'pulse')} lost")
    state = "; ".join(states)
    left_out = f"; {len(result.failures)} left out" if result.failures else ""
    first = f"{'Passed' if result.passed else 'Not passed'}: {size}; {state}{left_out}."
    reach = (
        [] if result.passed else [reach_words(own) for own in [_met_to(result)] if own is not None]
    )
    return " ".join([first, *reach, *(provisos(result.check) if result.check else ())])


def _met_to(result: SuiteResult) -> float | None:
    """Return the period up to which the spectrum is met, if the limits keep it from the rest."""
    if mode_of(result).fits_each:
        reaches = (motion.met_to_period for motion in result.motions)
        return min((period for period in reaches if period is not None), default=None)
    keys = {1: "pgv_m_s", 2: "pgd_m"}
    peaks = [record.intensity for motion in result.motions for record in motion.records]
    limits = limits_of(result.options)
    if not any(own[keys[it.order]] >= AT_LIMIT * it.value for it in limits for own in peaks):
        return None
    found = []
    for own in result.directions.values():
        band = band_of(result.options | {"margin": own.margin}, result.tolerance)
        breaches = band.breach(own.mean_psa / (own.margin * own.target_psa)).max(axis=0)
        found += [longest_met(own.periods, breaches) or 0.0] if breaches.any() else []
    return min(found, default=None)


def findings(result: SuiteResult) -> list[str]:
    """Return sentences on the mean's fit, the scatter and how much the records changed."""
    lines = [] if result.selection is None else selection_lines(result.selection)[:1]
    hertz = result._in_hertz
    lines += said_once(
        (motion.name, f"{preparation_words(motion.preparation, result.options)}.")
        for motion in result.motions
        if motion.preparation
    )
    for direction, spectra in result.directions.items():
        span = range_words(spectra.period_range, hertz=hertz)
        ratios = spectra.mean_psa / spectra.target_psa
        count, dampings = spectra.periods.size, dampings_of(spectra.target)
        rows = [f", {100 * own:g}% damping" * (len(dampings) > 1) for own in dampings]
        low, high = (
            f"{ratios.flat[at]:.3f} (at "
            f"{period_words(spectra.periods[at % count], hertz=hertz)}{rows[at // count]})"
            for at in (ratios.argmin(), ratios.argmax())
        )
        aim = "" if spectra.margin == 1 else f", aiming at {spectra.margin:g} times the target"
        lines += [
            f"{direction.capitalize()} {MEASURE_NAMES[spectra.measure]} {span}{aim}.",
            f"  {_mean_word(spectra).capitalize()} over the target: {low} to {high}.",
        ]
        if len(spectra.names) > 1:
            lines.append(
                f"  Scatter (standard deviation of ln PSA): {spectra.seed_scatter.mean():.3f} "
                f"before, {spectra.scatter.mean():.3f} after."
            )
        if len(spectra.names) > 1 and (gap := spectra.scatter_misfit):
            at = period_words(gap[1], hertz=hertz)
            lines.append(f"  The scatter is off the target's by up to {gap[0]:.3f} (at {at}).")
        if spectra.floors:
            bands = " and ".join(f"from {low:.3g} to {high:.3g} s" for low, high in spectra.floors)
            lines.append(
                "  To keep a pulse, a motion's target is only a lower bound from Tp / 3 to 3 Tp. "
                f"So {bands}, the misfits do not count a spectrum above it."
            )
    if pulses := [motion.pulse for motion in result.motions if motion.pulse]:
        whole = sum(not pulse["lost"] for pulse in pulses)
        lines.append(f"Velocity pulses: {len(pulses)} among the seeds, {whole} kept to within 10%.")
    if not mode_of(result).only_scales:
        records = [record for motion in result.motions for record in motion.records]
        changes = [record.change for record in records]
        lines.append(
            f"Change from the scaled seeds (RMS of acceleration): median {np.median(changes):.0%}, "
            f"largest {max(changes):.0%}."
        )
        kept = (_median_ratio(records, key, words) for key, words in DAMAGE.items())
        if medians := ", and ".join(filter(None, kept)):
            lines.append(
                f"Under a matched record, {medians} as under its scaled seed (median of the "
                "records)."
            )
    return lines


def _median_ratio(records: Sequence[SuiteRecord], key: str, words: str) -> str:
    ratios = [own.damage[key] / own.seed_damage[key] for own in records if own.seed_damage.get(key)]
    return f"{words} {np.median(ratios):.2f} times as far" if ratios else ""


def notes(result: SuiteResult) -> list[str]:
    """Return every failure and warning, each once."""
    return [*suite_notes(result), *motion_notes(result)]


def suite_notes(result: SuiteResult) -> list[str]:
    """Return the failures, and the warnings about the suite as a whole."""
    failures = (f"{failure.name} is left out. {failure.reason}" for failure in result.failures)
    checked = () if result.check is None else result.check.warnings
    return list(unsaid(dict.fromkeys([*failures, *result.warnings, *checked])))


def motion_notes(result: SuiteResult) -> list[str]:
    """Return the warnings about single motions, each with the motions that it concerns."""
    said = tuple(suite_notes(result))
    own = (
        (motion.name, text) for motion in result.motions for text in unsaid(motion.warnings, said)
    )
    return said_once((name, text) for name, text in own if not text.endswith(said))


def _shown(result: SuiteResult) -> tuple[Sequence[SuiteMotion], list[str]]:
    if len(result.motions) <= _MOST_ROWS:
        return result.motions, []
    worst = sorted(result.motions, key=lambda motion: -motion.worst_misfit)[:_MOST_ROWS]
    return worst, [f"These are the {_MOST_ROWS} motions farthest from the target."]


def as_text(result: SuiteResult, *, warnings: bool = True) -> str:
    """Return the summary as plain text."""
    motions, cut = _shown(result)
    table = text_table(motion_rows(result, motions), left=1)
    lines = [verdict(result), *findings(result), "", *table, *cut]
    if result.check is not None:
        lines += ["", check_as_text(result.check, warnings=False)]
    return "\n".join(lines + [f"warning: {text}" for text in notes(result) if warnings])
