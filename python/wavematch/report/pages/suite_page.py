"""What the page says of a suite."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ...formats.files import stored_path
from ...matching.result import MISFIT_HEADINGS, misfit_rows
from ...measures.pulse import TOLERANCE
from ...printing import headings_in, some
from ...target import dampings_of
from ...units import G
from ...workflow.members import SuiteRecord, SuiteSpectra
from ...workflow.result import (
    SuiteResult,
    findings,
    mode_of,
    motion_notes,
    motion_rows,
    suite_notes,
    verdict,
)
from ..figures import ensembles
from . import appendix, basis, check_page, measure_tables, provenance
from .panels import Panel, panel
from .provenance import Hashed

# So many go beside the verdict. More would push the evidence off the first page.
_FEW_WARNINGS = 4
_DAMAGE = {
    "V/A (cm/s/g)": ("pgv_over_pga_s", 100 * G),
    "AD/V²": ("ad_over_v2", 1.0),
    "Inelastic displacement (cm)": ("inelastic_displacement_m", 100.0),
    "Sliding (cm)": ("sliding_m", 100.0),
}
_DAMAGE_NOTE = (
    "The displacement is the geometric mean over bilinear oscillators across the range, and the "
    "sliding that of a rigid block. Each motion's summary gives their strengths."
)


def context(result: SuiteResult) -> dict[str, Any]:
    """Return what suite.html needs."""
    records = [record for motion in result.motions for record in motion.records]
    overall, own = _about_the_suite(result), motion_notes(result)
    if len(own) > _FEW_WARNINGS:
        overall.append(f"{len(own)} warnings about single motions follow the table of motions.")
    else:
        overall, own = overall + own, []
    check, scaled = result.check, mode_of(result).only_scales
    return {
        "title": f"Suite for {check.title}" if check else "Suite of ground motions",
        "passed": result.passed,
        "verdict": verdict(result),
        "findings": [line.strip() for line in findings(result)],
        "warnings": overall,
        "check": check and check_page.rules(check),
        "range": basis.range_words(result),
        "targets": list(basis.target_tables(result)),
        "choice": basis.choice_words(result),
        "seeds": basis.seed_table(result),
        "directions": [
            {
                "name": direction,
                "about": _about(spectra),
                "misfit": _misfit(spectra, hertz=result._in_hertz),
                "panels": _panels(result, direction),
            }
            for direction, spectra in result.directions.items()
        ],
        "motions": _motions(result),
        "pulses": _pulses(result),
        "motion_warnings": own,
        "intensities": _intensities(records, scaled=scaled),
        "damage": _damage(records, scaled=scaled),
        "appendix": appendix.sheets(result),
        "provenance": _provenance(result, records),
    }


def _about_the_suite(result: SuiteResult) -> list[str]:
    """Return the suite's notes, without those on records of a library that were not chosen."""
    others = () if result.selection is None else result.selection._about_others
    return [text for text in suite_notes(result) if text not in others]


def _about(spectra: SuiteSpectra) -> str:
    aim = "" if spectra.margin == 1 else f" The aim was {spectra.margin:.4g} times the target."
    return f"Target: {provenance.target_words(spectra.target)}.{aim}"


def _misfit(spectra: SuiteSpectra, *, hertz: bool) -> tuple[Any, ...]:
    plain = replace(spectra, floors=())
    rows = misfit_rows(plain.seed_misfit, plain.misfit, hertz=hertz)
    against = "target" if spectra.margin == 1 else "aim"
    caption = (
        f"The misfit of the mean spectrum against the {against}. Before is of the scaled seeds."
    )
    if spectra.floors:
        below = max(misfit.worst for misfit in spectra.misfit)
        caption += (
            " It includes the excess that keeps the pulses, which the verdict allows. Without "
            f"that, the worst misfit is {below:.2%}."
        )
    return headings_in(MISFIT_HEADINGS, hertz=hertz), rows, caption


def _panels(result: SuiteResult, direction: str) -> list[Panel]:
    spectra, scaled = result.directions[direction], mode_of(result).only_scales
    on_axis = partial(check_page.on_axis_of, result.check)
    panels = []
    for damping in dampings_of(spectra.target):
        at = f"{100 * damping:g}% damping"
        chosen: dict[str, Any] = {"direction": direction, "damping": damping}
        limits = ensembles.limits_of(result, direction, damping)
        caption = check_page.limit_words(limits) if limits else ""
        if not scaled:
            chart = ensembles.suite_spectra(result, seeds=True, **chosen)
            panels.append(panel(on_axis(chart), f"Scaled seeds, {at}", height=3))
        title = f"{'Scaled' if scaled else 'Matched'} records, {at}"
        chart = ensembles.suite_spectra(result, **chosen)
        panels.append(panel(on_axis(chart), title, caption, wide=scaled, height=3))
        if not limits:
            chart = ensembles.suite_ratio(result, **chosen)
            caption = "The band is the tolerance on the mean."
            if mode_of(result).fits_each:
                caption = (
                    "The band is the tolerance on each spectrum. They are drawn at "
                    f"{spectra.sampled_periods.size} of the {spectra.periods.size:,} periods that "
                    "they are judged at, so the table of motions may give larger misfits."
                )
            panels.append(
                panel(on_axis(chart), f"Ratio to the target, {at}", caption, wide=True, height=2.3)
            )
    if result.check is not None:
        for curves in result.check.spectra:
            panels += (
                check_page.rule_panels(result.check, curves)
                if curves.component == direction
                else []
            )
    at = f"At {100 * dampings_of(spectra.target)[0]:g}% damping."
    if spectra.outside_periods is not None:
        chart = ensembles.past_the_range(result, direction=direction)
        caption = f"{at} Periods that are grey are neither fitted nor judged."
        panels.append(
            panel(on_axis(chart), "Past the ends of the range", caption, wide=True, height=2.6)
        )
    if len(result.motions) > 1 and len(spectra.names) > 1:
        chart = ensembles.scatter(result, direction=direction)
        panels.append(panel(on_axis(chart), "Scatter between the spectra", at, wide=True, height=2))
    return panels


def _motions(result: SuiteResult) -> tuple[Any, ...]:
    headings, *rows = motion_rows(result, result.motions)
    caption = (
        "Misfits are against the aim. Correlation with the scaled seed, and change as a share of "
        "its root-mean-square acceleration, are those of the motion's most changed record."
    )
    if (spectra := result.horizontal).floors:
        caption += " Around a kept pulse they count only a spectrum that is too low."
        aim = spectra.margin * spectra.target.psa_at(spectra.sampled_periods)
        highest = dict(zip(spectra.names, (spectra.psa / aim).max(axis=(1, 2)), strict=True))
        headings = (*headings, "highest over the aim")
        for at, motion in enumerate(result.motions):
            names = (motion.name, *(record.name for record in motion.records))
            rows[at] += (f"{max(highest.get(name, 0) for name in names):.2f}",)
    if not mode_of(result).fits_each:
        return headings, rows, f"{caption} {mode_of(result).caption}"
    marks = ["yes" if motion.converged else "NO" for motion in result.motions]
    marked = [(*row, mark) for row, mark in zip(rows, marks, strict=True)]
    within = "the bounds" if result._bounded else f"{100 * result.tolerance:g}%"
    return (*headings, f"within {within}"), marked, caption


def _pulses(result: SuiteResult) -> tuple[Any, ...] | None:
    headings = ("motion with a pulse", "seed's period", "period", "amplitude", "kept")
    rows = [
        (
            motion.name,
            f"{pulse['seed']['period_s']:.3g} s",
            f"{pulse['period_s']:.3g} s",
            f"{pulse['amplitude_ratio']:.0%}",
            "NO" if pulse["lost"] else "yes",
        )
        for motion in result.motions
        if (pulse := motion.pulse)
    ]
    caption = (
        "Pulses are by the test of Shahi and Baker (2014). Amplitude is the velocity's projection "
        f"on the scaled seed's pulse. It is kept if that and its period move by {TOLERANCE:.0%} "
        "at most."
    )
    return (headings, rows, caption) if rows else None


def _intensities(records: list[SuiteRecord], *, scaled: bool) -> tuple[Any, ...]:
    measures = [(key, factor) for key, (_, factor) in measure_tables.SUMMARY_MEASURES.items()]
    rows = [
        [record.name, *_cells((record.seed_intensity, record.intensity), measures, scaled=scaled)]
        for record in records
    ]
    headings = ("record", *(heading for heading, _ in measure_tables.SUMMARY_MEASURES.values()))
    caption = "" if scaled else "Scaled seed → matched record. "
    return headings, rows, caption + measure_tables.DURATION_NOTE


def _damage(records: list[SuiteRecord], *, scaled: bool) -> tuple[Any, ...]:
    rows = []
    for record in records:
        both = record.seed_intensity | record.seed_damage, record.intensity | record.damage
        rows.append([record.name, *_cells(both, _DAMAGE.values(), scaled=scaled)])
    caption = "" if scaled else "Scaled seed → matched record. "
    return ("record", *_DAMAGE), rows, caption + _DAMAGE_NOTE


def _cells(
    both: Sequence[dict[str, float]], measures: Iterable[tuple[str, float]], *, scaled: bool
) -> Iterator[str]:
    for key, factor in measures:
        before, after = (measure_tables.figures(factor * values[key]) for values in both)
        yield after if scaled else f"{before}\N{NO-BREAK SPACE}→ {after}"


def _provenance(result: SuiteResult, records: list[SuiteRecord]) -> provenance.Provenance:
    facts = [("Options", provenance.option_words(result.options))]
    if result.selection is not None:
        facts.append(("Options of the choice", provenance.option_words(result.selection.options)))
    if result.skipped:
        facts.append(("Not records", some([path.name for path in result.skipped])))
    return provenance.Provenance(
        facts=facts,
        inputs=[Hashed(stored_path(record.input), "", record.input_sha256) for record in records],
        targets=provenance.of_targets(*(spectra.target for spectra in result.directions.values())),
        outputs=[Hashed(record.path.name, "", record.sha256) for record in records],
    )
