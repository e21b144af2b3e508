"""Figures of a selection: its spectra, its mean and its scatter against the target's."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ...selection.result import Selection
from ...units import G
from . import style
from .fit import ordinate
from .style import GREY, LIMIT, MATCHED, TARGET, PeriodAxis, Style

_MOST_CURVES = 200
_EACH: Style = {"color": GREY, "linewidth": 0.6, "linestyle": "-", "zorder": 1}


def _mean_label(selection: Selection) -> str:
    return "Mean" if selection.target_scatter is None else "Median"


def spectra(selection: Selection, *, ax: Axes) -> Axes:
    """Draw the scaled records and their mean on the target, with its band if it has scatter."""
    periods, target, each = selection.periods, selection.target_psa / G, selection.psa / G
    axis = PeriodAxis(style.axes_or_new(ax), periods)
    for index, psa in enumerate(each[:_MOST_CURVES]):
        axis.plot(periods, psa, **_EACH, label=None if index else "Scaled records")
    axis.plot(periods, selection.mean / G, **MATCHED, label=_mean_label(selection))
    axis.plot(periods, target, **TARGET, label="Target")
    shown = [each, target]
    if selection.target_scatter is not None:
        for sign, label in (2, "Target ± 2 deviations"), (-2, None):
            shown.append(target * np.exp(sign * selection.target_scatter))
            axis.plot(periods, shown[-1], **LIMIT, label=label)
    style.log_axis(ax, "y", min(map(np.min, shown)) / 1.2, 1.2 * max(map(np.max, shown)))
    ax.set_ylabel(ordinate(selection.measure, "PSA", "g"))
    style.legend(ax, least_width=0.8)
    return ax


def ratio(selection: Selection, *, ax: Axes) -> Axes:
    """Draw the set's mean over the target."""
    axis = PeriodAxis(style.axes_or_new(ax), selection.periods)
    ratios = selection.mean / selection.target_psa
    axis.plot(selection.periods, ratios, **MATCHED, label=_mean_label(selection))
    ax.axhline(1, **TARGET, label="Target")
    room = max(0.1, 1.2 * selection.worst_misfit)
    ax.set(ylim=(max(1 - room, 0), 1 + room), ylabel="Ratio to target")
    style.legend(ax)
    return ax


def scatter(selection: Selection, *, ax: Axes) -> Axes:
    """Draw the standard deviation of the set's ln PSA, with the target's if it has one."""
    axis = PeriodAxis(style.axes_or_new(ax), selection.periods)
    highest = 0.1
    curves = (selection.scatter, MATCHED, "Records"), (selection.target_scatter, TARGET, "Target")
    for values, look, label in curves:
        if values is not None:
            axis.plot(selection.periods, values, **look, label=label)
            highest = max(highest, float(values.max()))
    ax.set(ylim=(0, 1.15 * highest), ylabel="Standard deviation of ln PSA")
    style.legend(ax)
    return ax
