"""What the page says of a check. A suite's page says the same of its own."""

from __future__ import annotations

from typing import Any

from ...codes.result import (
    ASSIGNMENT_HEADINGS,
    RULE_HEADINGS,
    CheckResult,
    SpectrumCurves,
    assignment_rows,
    direction_lines,
    rule_rows,
    verdict,
    what_was_checked,
)
from ...matching.result import MEASURE_NAMES
from ..drawing.chart import Chart
from ..figures import ensembles
from ..figures.directions import direction_means
from ..figures.style import in_hertz
from . import provenance, shake_tables
from .panels import Panel, panel


def context(result: CheckResult) -> dict[str, Any]:
    """Return what check.html needs."""
    panels = []
    spectra = sorted(result.spectra, key=lambda curves: curves.component)
    for curves in spectra:
        chart = ensembles.suite_spectra(result, direction=curves.component, damping=curves.damping)
        title = f"{curves.component.capitalize()} spectra"
        what = "Absolute acceleration" if curves.absolute else MEASURE_NAMES[curves.measure]
        caption = f"{what} at {_damping(curves)}. {limit_words(curves)}"
        panels += [
            panel(on_axis_of(result, chart), title, caption, wide=True, height=3),
            *rule_panels(result, curves),
        ]
    return {
        "title": result.title[:1].upper() + result.title[1:],
        "check": rules(result),
        "assignment": (ASSIGNMENT_HEADINGS, assignment_rows(result)),
        "panels": panels,
        "spectra": [_extremes(curves, hertz=result._in_hertz) for curves in spectra],
        "provenance": provenance.Provenance(
            facts=[("Options", provenance.option_words({"code": result.code} | result.options))],
            targets=provenance.of_targets(result.target, result.vertical_target),
        ),
    }


def rules(result: CheckResult) -> dict[str, Any]:
    """Return the verdict and the table of rules."""
    rows = zip(rule_rows(result), result.rules, strict=True)
    return {
        "title": result.title,
        "passed": result.passed,
        "verdict": verdict(result),
        "about": what_was_checked(result),
        "warnings": result.warnings,
        "headings": RULE_HEADINGS,
        "rows": [(row, rule.passed) for row, rule in rows],
        "not_checked": result.not_checked,
        "peaks": shake_tables.peak_table(result),
        "test_spectra": list(shake_tables.spectrum_tables(result)),
    }


def on_axis_of(result: CheckResult | None, chart: Chart) -> Chart:
    """Return a chart of periods against frequency, if that is the way of the check's code."""
    return in_hertz(chart) if result is not None and result._in_hertz else chart


def _damping(curves: SpectrumCurves) -> str:
    return f"{100 * curves.damping:g}% damping"


def limit_words(curves: SpectrumCurves) -> str:
    """Return a sentence on what the dotted lines of a figure bind."""
    lines = "line is the limit" if curves.upper_limit is None else "lines are the limits"
    what = "the mean" if curves.limits_on == "mean" else "each spectrum"
    where = ", which is judged only at the points marked on the ratio" * bool(curves.judged_periods)
    return f"The dotted {lines} on {what}{where}."


def rule_panels(result: CheckResult, curves: SpectrumCurves) -> list[Panel]:
    """Return the figures behind one direction's rules: the ratio, X and Y, and the power."""
    direction = curves.component
    title = f"{direction.capitalize()} spectra over the target, as checked, {_damping(curves)}"
    chart = ensembles.suite_ratio(result, direction=direction, damping=curves.damping)
    panels = [panel(on_axis_of(result, chart), title, limit_words(curves), wide=True, height=2.3)]
    if curves is not [own for own in result.spectra if own.component == direction][-1]:
        return panels
    if direction == "horizontal" and result.directions is not None:
        chart = direction_means(result.directions)
        caption = " ".join(direction_lines(result))
        panels.append(panel(chart, "Each direction's mean", caption, wide=True, height=2.3))
    if any(power.component == direction for power in result.power):
        chart = ensembles.power(result, direction=direction)
        title = f"{direction.capitalize()} power spectral density"
        caption = (
            "The least over trimmed and tapered windows on the strong motion, averaged over "
            "±20% in frequency. The dotted line is the least allowed."
        )
        panels.append(panel(chart, title, caption, wide=True, height=2.3))
    return panels


def _extremes(curves: SpectrumCurves, *, hertz: bool) -> tuple[Any, ...]:
    where = "at frequency" if hertz else "at period"
    places, unit = (1 / curves.periods, "Hz") if hertz else (curves.periods, "s")
    headings = (f"{curves.component} spectrum", "lowest", where, "highest", where)
    rows = []
    for name, psa in zip(curves.names, curves.psa, strict=True):
        ratio, cells = psa / curves.target_psa, [name]
        for at in ratio.argmin(), ratio.argmax():
            cells += [f"{ratio[at]:.1%}", f"{places[at]:.3g} {unit}"]
        rows.append(cells)
    span = f"from {places.min():.5g} to {places.max():.5g} {unit}"
    return headings, rows, f"Shares of the target at {_damping(curves)}, {span}."
