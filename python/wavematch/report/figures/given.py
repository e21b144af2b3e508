"""Figures of what goes into a match: a record, a target or a spectrum by itself."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...measures.spectrum import Spectrum, response_spectrum
from ...record import Record
from ...target import Target, dampings_of
from ...units import G
from ...validation import Array, instance_of, one_of
from ..drawing.chart import Chart, Curve
from .histories import QUANTITIES, history_chart
from .style import GREY, MATCHED, TARGET, PeriodChart, Style

PERIODS = np.geomspace(0.01, 10, 200)  # s; of a record's spectrum, and as far as a target is drawn
_DASHES = ((), (4, 2.5), (1, 1.5), (6, 2, 1, 2))


def record_history(record: Record, quantity: str = "acc") -> Chart:
    """Return one history of a record."""
    values = getattr(
        instance_of("record", record, Record), one_of("quantity", quantity, QUANTITIES)
    )
    chart = history_chart([values], record.duration, quantity)
    chart.marks = [
        replace(mark, label=record.name or None) for mark in chart.marks if isinstance(mark, Curve)
    ]
    return chart


def spectrum_chart(spectrum: Spectrum | Record) -> Chart:
    """Return a spectrum at each of its dampings, or that of a record at 5%."""
    name = ""
    if isinstance(spectrum, Record):
        name, spectrum = spectrum.name, response_spectrum(spectrum, PERIODS)
    order = np.argsort(instance_of("spectrum", spectrum, Spectrum).periods)
    rows = np.atleast_2d(spectrum.psa)[:, order]
    return _by_damping(spectrum.periods[order], rows, np.ravel(spectrum.damping), MATCHED, name)


def target_chart(target: Target, seeds: Sequence[Array] = ()) -> Chart:
    """Return a target at each of its dampings, in front of the `seeds`' spectra on PERIODS."""
    own = instance_of("target", target, Target).periods
    ends = np.clip(PERIODS[[0, -1]], own[0], own[-1])
    ends = ends if ends[0] < ends[1] else own[[0, -1]]
    periods = np.union1d(np.geomspace(ends[0] or ends[1] / 100, ends[1], 200), own)
    periods = periods[(periods >= ends[0]) & (periods <= ends[1])]
    rows = np.atleast_2d(target.psa_at(periods))
    chart = _by_damping(periods, rows, dampings_of(target), TARGET | {"linewidth": 1.6}, "Target")
    for at, psa in enumerate(seeds):
        label = None if at else "Records, as recorded, 5% damping"
        chart.spectrum(PERIODS, psa / G, color=GREY, linewidth=0.6, zorder=1, label=label)
    chart.from_zero("PSA (g)", max(np.max(own) for own in (rows, *seeds)) / G)
    return chart


def _by_damping(
    periods: Array, rows: Array, dampings: Sequence[float] | Array, line: Style, name: str
) -> PeriodChart:
    chart = PeriodChart(periods)
    for at, (damping, psa) in enumerate(zip(dampings, rows, strict=True)):
        own = {"dashes": _DASHES[at % len(_DASHES)]} if len(rows) > 1 else {}
        label = ", ".join(filter(None, [name, f"{100 * damping:g}% damping"]))
        chart.spectrum(periods, psa / G, **line | own, label=label)
    chart.from_zero("PSA (g)", float(rows.max()) / G)
    return chart
