"""A suite as a short summary, for a terminal and for a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

import numpy as np

from ..codes.display import as_text as check_as_text
from ..matching.display import MEASURE_NAMES
from .result import SuiteMotion, SuiteResult

MODES = {
    "each": "each motion matched",
    "mean": "only the mean matched",
    "scale": "amplitude scaling only",
}
MOTION_HEADINGS = ("motion", "scale", "mean misfit", "worst", "at period", "correlation", "change")
_MOST_ROWS = 30


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def verdict(result: SuiteResult) -> str:
    """Return one sentence that says whether the suite does what was asked."""
    size = f"{_count(len(result.motions), 'motion')}, {MODES[result.mode]}"
    within = f"within {100 * result.tolerance:g}% of the target"
    if result.check is not None:
        met = "meet every rule that is checked" if result.check.passed else "do not meet the code"
        state = f"the saved files {met}"
    elif result.mode != "each":
        state = f"the mean is {'' if result.converged else 'not '}{within}"
    else:
        missed = sum(not motion.converged for motion in result.motions)
        state = f"{missed} not {within}" if missed else f"each is {within}"
    left_out = f"; {len(result.failures)} left out" if result.failures else ""
    return f"{'Passed' if result.passed else 'Not passed'}: {size}; {state}{left_out}."


def findings(result: SuiteResult) -> list[str]:
    """Return sentences on the mean's fit, the scatter and how much the records changed."""
    lines = []
    for direction, spectra in result.directions.items():
        first, last = spectra.period_range
        ratios = spectra.mean_psa / spectra.target_psa
        low, high = (
            f"{ratios.flat[at]:.3f} (at {spectra.periods[at % spectra.periods.size]:.3g} s)"
            for at in (ratios.argmin(), ratios.argmax())
        )
        aim = "" if spectra.margin == 1 else f", aiming at {spectra.margin:g} times the target"
        lines += [
            f"{direction.capitalize()} {MEASURE_NAMES[spectra.measure]} from {first:g} to {last:g} "
            f"s{aim}.",
            f"  Mean over the target: {low} to {high}.",
        ]
        if len(spectra.names) > 1:
            lines.append(
                f"  Scatter (standard deviation of ln PSA): {spectra.seed_scatter.mean():.3f} "
                f"before, {spectra.scatter.mean():.3f} after."
            )
    if result.mode != "scale":
        records = [record for motion in result.motions for record in motion.records]
        changes = [record.change for record in records]
        lines.append(
            f"Change from the scaled seeds (RMS of acceleration): median {np.median(changes):.0%}, "
            f"largest {max(changes):.0%}."
        )
    return lines


def motion_row(motion: SuiteMotion) -> tuple[str, ...]:
    """Return the cells under MOTION_HEADINGS. Correlation and change are the worst record's."""
    return (
        motion.name,
        "/".join(dict.fromkeys(f"{record.scale:.3g}" for record in motion.records)),
        f"{motion.mean_misfit:.2%}",
        f"{motion.worst_misfit:.2%}",
        f"{motion.worst_period:.3g} s",
        f"{min(record.correlation for record in motion.records):.2f}",
        f"{max(record.change for record in motion.records):.0%}",
    )


def notes(result: SuiteResult) -> list[str]:
    """Return every failure and warning."""
    return [
        *(f"{failure.name} is left out. {failure.reason}" for failure in result.failures),
        *result.warnings,
        *(() if result.check is None else result.check.warnings),
        *(f"{motion.name}: {text}" for motion in result.motions for text in motion.warnings),
    ]


def _shown(result: SuiteResult) -> tuple[Sequence[SuiteMotion], list[str]]:
    if len(result.motions) <= _MOST_ROWS:
        return result.motions, []
    worst = sorted(result.motions, key=lambda motion: -motion.worst_misfit)[:_MOST_ROWS]
    return worst, [f"These are the {_MOST_ROWS} motions farthest from the target."]


def as_text(result: SuiteResult, *, warnings: bool = True) -> str:
    """Return the summary as plain text."""
    motions, cut = _shown(result)
    rows = [MOTION_HEADINGS, *map(motion_row, motions)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]
    lines = [verdict(result), *findings(result), "", *table, *cut]
    if result.check is not None:
        lines += ["", check_as_text(result.check, warnings=False)]
    return "\n".join(lines + [f"warning: {text}" for text in notes(result) if warnings])


def as_html(result: SuiteResult) -> str:
    """Return the summary as a piece of HTML."""
    motions, cut = _shown(result)
    head = "".join(f"<th>{heading}</th>" for heading in MOTION_HEADINGS)
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in motion_row(motion)) + "</tr>"
        for motion in motions
    )
    items = "".join(f"<li>{escape(text)}</li>" for text in [*cut, *notes(result)])
    return (
        f"<p><strong>{verdict(result)}</strong><br>{'<br>'.join(findings(result))}</p>"
        f"<table><tr>{head}</tr>{body}</table>"
        + (f"<ul>{items}</ul>" if items else "")
        + ("" if result.check is None else result.check._repr_html_())
    )
