"""A result as a short summary, for a terminal and for a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from .result import MatchResult, Misfit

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
    "mean before",
    "mean after",
    "worst before",
    "worst after",
    "at period",
)


def verdict(result: MatchResult) -> str:
    """Return one sentence that says whether the tolerance is met."""
    first, last = result.period_range
    state = "Converged: within" if result.converged else "Not converged: not within"
    return (
        f"{state} {100 * result.tolerance:g}% of the target at every period from {first:g} to "
        f"{last:g} s ({MEASURE_NAMES[result.measure]})."
    )


def how_it_ran(result: MatchResult) -> str:
    """Return one sentence on the method, the scale and why the search stopped."""
    count = result.iterations
    return (
        f"Method {result.method}, seed scaled by {result.scale:.4g}, {count} "
        f"iteration{'' if count == 1 else 's'}: {STOP_REASONS[result.stop_reason]}."
    )


def misfit_rows(seed: Sequence[Misfit], matched: Sequence[Misfit]) -> list[tuple[str, ...]]:
    """Return the cells under MISFIT_HEADINGS, one row for each damping."""
    return [
        (
            f"{100 * after.damping:g}%",
            *(f"{share:.2%}" for share in (before.mean, after.mean, before.worst, after.worst)),
            f"{after.worst_period:.3g} s",
        )
        for before, after in zip(seed, matched, strict=True)
    ]


def as_text(result: MatchResult, *, warnings: bool = True) -> str:
    """Return the summary as plain text."""
    table = [
        "  ".join(
            cell.rjust(len(heading)) for cell, heading in zip(row, MISFIT_HEADINGS, strict=True)
        )
        for row in (MISFIT_HEADINGS, *misfit_rows(result.seed_misfit, result.misfit))
    ]
    notes = [f"warning: {text}" for text in result.warnings] if warnings else []
    return "\n".join([verdict(result), how_it_ran(result), *table, *notes])


def as_html(result: MatchResult) -> str:
    """Return the summary as a piece of HTML."""
    head = "".join(f"<th>{heading}</th>" for heading in MISFIT_HEADINGS)
    body = "".join(
        "<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>"
        for row in misfit_rows(result.seed_misfit, result.misfit)
    )
    notes = "".join(f"<li>{escape(text)}</li>" for text in result.warnings)
    return (
        f"<p><strong>{verdict(result)}</strong><br>{how_it_ran(result)}</p>"
        f"<table><tr>{head}</tr>{body}</table>" + (f"<ul>{notes}</ul>" if notes else "")
    )
