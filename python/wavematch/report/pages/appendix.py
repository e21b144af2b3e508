"""The appendix of a suite's page: a sheet for each motion, drawn from its summary."""

from __future__ import annotations

import numpy as np

from ...formats.documents import Document
from ...inputs.summary import MatchSummary, MotionSummary, summary_if_sound
from ...units import G
from ...workflow.members import SuiteMotion
from ...workflow.result import SuiteResult, mode_of
from ...workflow.saving.envelopes import FULL, HISTORIES
from ...workflow.saving.store import summary_name
from ..drawing.chart import Chart
from ..drawing.sheet import WIDTH, Sheet
from ..figures import histories
from ..figures.fit import ordinate
from ..figures.style import TARGET, PeriodChart, in_hertz
from ..figures.thinning import extremes
from .check_page import on_axis_of
from .panels import Panel, panel_of
from .provenance import damping_words

# Over all the records, so that the page stays small. Every stretch keeps its peaks.
_STRETCHES, _LEAST_STRETCHES = 12_000, 30
_LEFT, _SPECTRA, _TOP, _STEP, _HEIGHT = 0.62, 1.15, 2.05, 0.57, 4.65  # inches


def sheets(result: SuiteResult) -> list[Panel]:
    """Return each motion's sheet, which has no picture if the folder no longer holds it."""
    records = sum(len(motion.records) for motion in result.motions)
    stretches = max(_STRETCHES // records, _LEAST_STRETCHES)
    return [_sheet(result, motion, stretches) for motion in result.motions]


def _sheet(result: SuiteResult, motion: SuiteMotion, stretches: int) -> Panel:
    summary = summary_if_sound(result.out / summary_name(motion.name), MotionSummary)
    saved = {own.path.name: own.sha256 for own in motion.records}
    if not (summary and summary.outlines and saved.items() <= summary.files.items()):
        return Panel(motion.name, "Not drawn: the suite's folder no longer holds it.", "", True)
    sheet, shown = Sheet(_HEIGHT), slice(mode_of(result).only_scales, None)
    width = WIDTH / len(summary.matches)
    names = [record.name for record in motion.records]
    # In the order of the records below them, which may have changed places since their match.
    for at, match in enumerate(
        sorted(summary.matches, key=lambda own: names.index(own.records[0].name))
    ):
        chart = on_axis_of(result.check, _spectra(match, shown, stretches))
        chart = in_hertz(chart) if result._in_hertz else chart
        chart.legend = at == 0 or match.margin != summary.matches[0].margin
        sheet.column(at * width + _LEFT, width - _LEFT - 0.1, [(chart, 0.25, _SPECTRA)])
    width = WIDTH / len(motion.records)
    paired = sum(record.direction == "horizontal" for record in motion.records) == 2
    for at, record in enumerate(motion.records):
        axis = "Vertical: " if record.direction == "vertical" else f"{'XY'[at]}: " * paired
        charts = _histories(summary.outlines[record.name], shown, stretches)
        charts[0].legend, charts[0].title = (
            False,
            f"{axis}{record.name} \N{MULTIPLICATION SIGN} {record.scale:.3g}",
        )
        rows = [(chart, _TOP + _STEP * row, _STEP - 0.07) for row, chart in enumerate(charts)]
        sheet.column(at * width + _LEFT, width - _LEFT - 0.1, rows)
    return panel_of(sheet, motion.name, f"{_dampings(result)} {_about(motion)}".strip())


def _dampings(result: SuiteResult) -> str:
    level, *up = dict.fromkeys(damping_words(own.target) for own in result.directions.values())
    return f"Spectra at {level} damping{f', and the vertical at {up[0]}' if up else ''}."


def _spectra(match: MatchSummary, shown: slice, stretches: int) -> Chart:
    periods = np.array(match.periods_s)
    curves = [np.array(match.seed_psa_m_s2), np.array(match.psa_m_s2)][shown]
    lines = histories.line_styles(len(curves), 0.9)
    curves.append(np.atleast_2d(match.target.target().psa_at(periods)))
    lines.append(
        TARGET
        | {"label": "Target" + f" \N{MULTIPLICATION SIGN} {match.margin:g}" * (match.margin != 1)}
    )
    chart = PeriodChart(periods)
    for psa, line in zip(curves, lines, strict=True):
        for row, values in enumerate(psa / G):
            kept = extremes(values, stretches)
            chart.spectrum(periods[kept], values[kept], **line | ({"label": None} if row else {}))
    chart.from_zero(ordinate(match.measure, "PSA", "g"), float(np.max(curves)) / G)
    chart.y.bins = 4
    return chart


def _histories(drawn: Document, shown: slice, stretches: int) -> list[Chart]:
    def curves(name: str, factor: float) -> list[np.ndarray]:
        return [factor * np.array(drawn[name][key]) for key in ("seed", "record")][shown]

    duration = drawn["duration_s"]
    charts = [
        histories.history_chart(curves(name, drawn[name][peak] / FULL), duration, name, stretches)
        for name, peak in HISTORIES.items()
    ]
    charts.append(histories.husid_chart(curves("husid_per_mille", 1e-3), duration, stretches))
    for chart, word in zip(charts, ("Acc.", "Vel.", "Disp.", "Arias"), strict=True):
        chart.y.label, chart.y.bins, chart.x.bins = f"{word} ({chart.y.label.split('(')[1]}", 4, 6
    charts[-1].y.ticks = {5.0: "5", 50.0: "50", 95.0: "95"}
    return histories.on_one_axis(charts)


def _about(motion: SuiteMotion) -> str:
    lines = []
    if motion.turned is not None:
        lines.append(f"Turned by {motion.turned:.0f}° from the first input towards the second.")
    if pulse := motion.pulse:
        lines.append(
            f"Pulse {'lost' if pulse['lost'] else 'kept'}: period "
            f"{pulse['seed']['period_s']:.3g} → {pulse['period_s']:.3g} s, amplitude "
            f"{pulse['amplitude_ratio']:.0%} of the scaled seed's."
        )
    return " ".join(lines)
