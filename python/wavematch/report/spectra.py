"""Figures of a match against period, and of its convergence."""

from __future__ import annotations

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from ..errors import WavematchError
from ..matching.display import MEASURE_NAMES
from ..matching.result import MatchResult
from ..spectrum import rotd_spectrum
from ..target import dampings_of
from ..units import G
from ..validation import finite_number, instance_of, one_of
from . import style
from .motions import outcome, pair_of
from .style import MATCHED, SEED, TARGET, PeriodAxis

_ROTD_PERIODS = 120


def spectra(
    result: MatchResult,
    *,
    quantity: str = "psa",
    damping: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the spectra of the seed and the match, with the target.

    quantity: "psa", drawn in g, or "sd", drawn in cm.
    damping: one of the target's. All of them are drawn, unless it is given.
    """
    rows = _rows(result, damping)
    periods = result.periods
    if one_of("quantity", quantity, ("psa", "sd")) == "psa":
        factor, label = np.full_like(periods, 1 / G), _ordinate(result.measure, "PSA", "g")
    else:
        factor, label = 100 * (periods / (2 * np.pi)) ** 2, _ordinate(result.measure, "SD", "cm")
    ax = style.axes_or_new(ax)
    shown = (periods > 0) | (quantity == "psa")
    axis = PeriodAxis(ax, periods[shown])
    curves = [(result.target_psa, TARGET, "Target"), (result.psa, MATCHED, outcome(result))]
    if result.method != "scale":
        curves.insert(1, (result.seed_psa, SEED, "Scaled seed"))
    for row in rows:
        for psa, line, name in curves:
            values = (psa[row] * factor)[shown]
            axis.plot(periods[shown], values, **line, label=name if row == rows[0] else None)
    if len(rows) > 1:
        _name_dampings(ax, result, rows, periods[shown], (result.target_psa * factor)[:, shown])
    ax.set_ylim(bottom=0)
    ax.set_ylabel(label)
    style.legend(ax)
    return ax


def _name_dampings(ax: Axes, result: MatchResult, rows: list[int], x, targets) -> None:  # type: ignore[no-untyped-def]
    """Label each damping's curve where the curves are farthest apart."""
    spread = np.ptp(targets[rows], axis=0)[: int(0.92 * x.size)]
    widest = np.flatnonzero(spread >= 0.98 * spread.max())
    at = max(widest[widest.size // 2], 1)
    for row in rows:
        ax.annotate(
            f"{100 * dampings_of(result.target)[row]:g}%",
            (x[at], targets[row, at]),
            ha="center",
            va="center",
            fontsize="x-small",
            color=style.INK,
            zorder=6,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.8},
        )


def ratio(result: MatchResult, *, damping: float | None = None, ax: Axes | None = None) -> Axes:
    """Draw the matched spectrum over the target, with the tolerance and the worst period.

    The scale suits the match, so the seed may run off it.
    """
    rows = _rows(result, damping)
    ax = style.axes_or_new(ax)
    axis = PeriodAxis(ax, result.periods)
    tolerance = result.tolerance
    ax.axhspan(
        1 - tolerance,
        1 + tolerance,
        facecolor=style.PALE,
        edgecolor=style.GREY,
        linewidth=0.6,
        zorder=0,
        label=f"±{100 * tolerance:g}%",
    )
    ax.axhline(1, **TARGET | {"linewidth": 0.6, "zorder": 2})
    ratios = result.psa / result.target_psa
    for row in rows:
        first = row == rows[0]
        if result.method != "scale":
            seed = result.seed_psa[row] / result.target_psa[row]
            faint = SEED | {"linewidth": 0.7}
            axis.plot(result.periods, seed, **faint, label="Scaled seed" if first else None)
        line = MATCHED | {"linewidth": 1.1}
        axis.plot(result.periods, ratios[row], **line, label=outcome(result) if first else None)
    worst = max((result.misfit[row] for row in rows), key=lambda misfit: misfit.worst)
    ax.plot([axis.place(worst.worst_period)], [worst.worst_ratio], **style.MARK, label="Worst")
    reach = max(2 * tolerance, 1.15 * worst.worst)
    low = min(1 - 2 * tolerance, 1 - 1.15 * (1 - ratios[rows].min()))
    ax.set_ylim(max(low, 1 - reach, 0), max(1 + 2 * tolerance, 1 + 1.15 * (ratios[rows].max() - 1)))
    ax.set_ylabel("Ratio to target")
    style.legend(ax)
    return ax


def convergence(result: MatchResult, *, ax: Axes | None = None) -> Axes:
    """Draw the mean and the worst misfit, on the periods being optimised, at each iteration."""
    history = instance_of("result", result, MatchResult).history
    ax = style.axes_or_new(ax)
    numbers = [step.number for step in history]
    # A seed that already fits has a misfit of zero, which a logarithmic axis cannot show.
    percent = np.maximum([[100 * s.worst_misfit, 100 * s.mean_misfit] for s in history], 1e-3)
    line = MATCHED | {"linewidth": 1.1, "markersize": 3.5, "clip_on": False}
    ax.plot(numbers, percent[:, 0], **line, marker="^", markerfacecolor="white", label="Worst")
    ax.plot(numbers, percent[:, 1], **line, marker="o", label="Mean")
    tolerance = 100 * result.tolerance
    ax.axhline(tolerance, **style.LIMIT, label="Tolerance")
    style.log_axis(
        ax, "y", min(percent.min(), tolerance) / 1.5, max(percent.max(), tolerance) * 1.5
    )
    ax.xaxis.set_major_locator(ticker.MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    ax.set(xlim=(0, max(numbers[-1], 1)), xlabel="Iteration", ylabel="Misfit (%)")
    style.legend(ax)
    return ax


def rotd_spectra(
    result: MatchResult, *, damping: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a pair's RotD100, RotD50 and RotD0, before and after, at the first damping or another."""
    row = _rows(result, damping)[0]
    damping = dampings_of(result.target)[row]
    pairs = pair_of(result)
    ax = style.axes_or_new(ax)
    chosen = np.unique(np.linspace(0, result.periods.size - 1, _ROTD_PERIODS).astype(np.intp))
    periods = result.periods[chosen]
    axis = PeriodAxis(ax, periods)
    axis.plot(result.periods, result.target_psa[row] / G, **TARGET, label="Target")
    for percentile, width, dashes in (100, 1.6, "-"), (50, 1.0, (0, (5, 1, 1, 1))), (0, 0.6, "-"):
        shape = {"linewidth": width, "linestyle": dashes}
        for pair, line in zip(pairs, (SEED, MATCHED), strict=True):
            psa = rotd_spectrum(*pair, periods, damping, percentile=percentile).psa
            label = f"RotD{percentile}" if line is MATCHED else None
            axis.plot(periods, psa / G, **line | shape, label=label)
    ax.set_ylim(bottom=0)
    ax.set_ylabel(f"PSA (g), {100 * damping:g}% damping")
    style.legend(ax)
    return ax


def _ordinate(measure: str, quantity: str, units: str) -> str:
    return f"{quantity}{'' if measure == 'psa' else f', {MEASURE_NAMES[measure]}'} ({units})"


def _rows(result: MatchResult, damping: float | None) -> list[int]:
    dampings = dampings_of(instance_of("result", result, MatchResult).target)
    if damping is None:
        return list(range(len(dampings)))
    if finite_number("damping", damping) not in dampings:
        known = ", ".join(f"{ratio:g}" for ratio in dampings)
        raise WavematchError(f"damping is {damping:g}, but the target has only {known}.")
    return [dampings.index(damping)]
