"""The figure of a check's two horizontal directions."""

from __future__ import annotations

import numpy as np

from ...codes.result import DirectionMeans
from ..drawing.chart import Axis, Chart
from . import style
from .style import LIMIT, MATCHED, TARGET, PeriodChart


def direction_means(means: DirectionMeans) -> Chart:
    """Return the mean along X and along Y, over what the code compares them with."""
    chart, ratios = PeriodChart(means.periods), means.ratios
    line = MATCHED | {"linewidth": 1.3}
    chart.spectrum(means.periods, ratios["x"], **line, label="Along X")
    chart.spectrum(means.periods, ratios["y"], **line | {"color": style.SKY}, label="Along Y")
    chart.level(1, **TARGET, label="Target" if means.limit is None else "All components")
    bounds = [] if means.limit is None else [1 - means.limit, 1 + means.limit]
    for index, bound in enumerate(bounds):
        chart.level(bound, **LIMIT, **({} if index else {"label": f"±{means.limit:.0%}"}))
    shown = np.r_[ratios["x"], ratios["y"], bounds, 0.99, 1.01]
    room = 0.12 * np.ptp(shown)
    label = "Ratio to target" if means.limit is None else "Ratio to the mean of all"
    chart.y = Axis(label=label, limits=(max(shown.min() - room, 0), shown.max() + room))
    return chart
