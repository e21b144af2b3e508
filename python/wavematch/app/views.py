"""What the page shows of a record, a preview and a finished suite."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..codes.result import RULE_HEADINGS, rule_rows
from ..matching.result import MatchResult, verdict
from ..record import Record
from ..report.drawing.chart import Curve
from ..report.figures import ensembles, fit
from ..report.figures.histories import QUANTITIES, history_chart, on_one_axis
from ..target import dampings_of
from ..workflow import result as suite
from .figures import Figure, figure

_STRETCHES = 1200


def histories(records: Sequence[Record], window: Sequence[float] | None, name: str = "") -> Figure:
    """Return a seed's histories and its match's, or one record's, between two times in s.

    Whatever the window, every stretch of it keeps its highest and its lowest sample.
    """
    dt, last = records[0].dt, records[0].acc.size - 1
    start, end = window or (0, records[0].duration)
    first = min(max(int(start / dt), 0), last - 1)
    stop = min(max(int(end / dt) + 2, first + 2), last + 1)
    charts = []
    for quantity in QUANTITIES:
        curves = [getattr(record, quantity)[first:stop] for record in records]
        chart = history_chart(curves, (stop - first - 1) * dt, quantity, _STRETCHES)
        chart.marks = [
            replace(mark, x=mark.x + first * dt, label=name or mark.label)
            for mark in chart.marks
            if isinstance(mark, Curve) and mark.x is not None
        ]
        chart.x.limits = start, end
        charts.append(chart)
    return figure(*on_one_axis(charts))


def preview(result: MatchResult, margin: float, *, alone: bool) -> dict[str, Any]:
    """Return one motion's match or, if it is not matched `alone`, its scaled seed."""
    worst = max(result.misfit, key=lambda misfit: misfit.worst)
    scaled = "In this mode no motion is matched by itself, so this is only the scaled seed."
    misfit = (
        f"The seed is scaled by {result.scale:.3g}. The matched spectrum is off the target by "
        f"{worst.mean:.2%} on average, and by {worst.worst:.1%} at worst."
    )
    aim = f" The target here is the aim, {margin:g} times yours, to meet the code or your margin."
    shown = result.records[:1] if result.method == "scale" else (result.seeds[0], result.records[0])
    return {
        "passed": result.converged if alone else None,
        "verdict": verdict(result) if alone else f"Scaled by {result.scale:.3g}.",
        "lines": [(misfit if alone else scaled) + aim * (margin != 1)],
        "warnings": list(result.warnings) if alone else [],
        "spectra": figure(fit.spectra(result)),
        "histories": histories(shown, None),
    }


def results(result: suite.SuiteResult) -> dict[str, Any]:
    """Return a suite's verdict, its rules, its figures and its motions."""
    figures, check = [], result.check
    for direction, spectra in result.directions.items():
        for damping in dampings_of(spectra.target):
            at = f"{direction.capitalize()}, {100 * damping:g}% damping"
            for draw, words in (
                (ensembles.suite_spectra, "spectra"),
                (ensembles.suite_ratio, "over the target"),
            ):
                chart = draw(result, direction=direction, damping=damping)
                figures.append({"title": f"{at}: {words}", "figure": figure(chart)})
    targets = [
        f"{direction.capitalize()} target: {spectra.target.name or 'a table'}."
        for direction, spectra in result.directions.items()
    ]
    return {
        "passed": result.passed,
        "verdict": suite.verdict(result),
        "lines": [*targets, *(line.strip() for line in suite.findings(result))],
        "warnings": suite.notes(result),
        "rules": check and [RULE_HEADINGS, *rule_rows(check)],
        "not_checked": list(check.not_checked) if check else [],
        "figures": figures,
        "motions": suite.motion_rows(result, result.motions),
        "records": {own.name: [record.name for record in own.records] for own in result.motions},
    }
