"""Figures of a match against period, and of its convergence."""

from __future__ import annotations

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from ...errors import WavematchError
from ...matching.result import MEASURE_NAMES, MatchResult
from ...measures.spectrum import rotd_spectrum
from ...target import Target, dampings_of
from ...units import G
from ...validation import Array, finite_number, instance_of, one_of
from . import style
from .histories import outcome, pair_of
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
        factor, label = np.full_like(periods, 1 / G), ordinate(result.measure, "PSA", "g")
    else:
        factor, label = 100 * (periods / (2 * np.pi)) ** 2, ordinate(result.measure, "SD", "cm")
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
        targets = (result.target_psa * factor)[rows][:, shown]
        _name_dampings(ax, dampings_of(result.target), periods[shown], targets)
    ax.set_ylim(0, 1.06 * ax.dataLim.y1)
    ax.set_ylabel(label)
    style.legend(ax)
    return ax


def _name_dampings(ax: Axes, dampings: tuple[float, ...], periods: Array, targets: Array) -> None:
    """Label each damping's curve where the curves are farthest apart."""
    inner = np.arange(periods.size)[periods.size // 10 : periods.size - periods.size // 10]
    spread = np.ptp(targets[:, inner], axis=0)
    widest = inner[spread >= 0.98 * spread.max()]
    at = widest[widest.size // 2]
    for damping, target in zip(dampings, targets, strict=True):
        ax.annotate(
            f"{100 * damping:g}%",
            (periods[at], target[at]),
            ha="center",
            va="center",
            fontsize="x-small",
            color=style.INK,
            zorder=6,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.8},
        )


def ratio(result: MatchResult, *, damping: float | None = None, ax: Axes | None = None) -> Axes:
    """Draw the matched spectrum over the target, with the tolerance and the worst period."""
    rows = _rows(result, damping)
    ax = style.axes_or_new(ax)
    axis = PeriodAxis(ax, result.periods)
    bounds = style.tolerance_band(ax, result.tolerance)
    ax.axhline(1, **TARGET | {"linewidth": 0.6, "zorder": 2})
    ratios = result.psa / result.target_psa
    for row in rows:
        label = outcome(result) if row == rows[0] else None
        axis.plot(result.periods, ratios[row], **MATCHED | {"linewidth": 1.0}, label=label)
    worst = max((result.misfit[row] for row in rows), key=lambda misfit: misfit.worst)
    ax.plot([axis.place(worst.worst_period)], [worst.worst_ratio], **style.MARK, label="Worst")
    low, high = min(ratios[rows].min(), *bounds), max(ratios[rows].max(), *bounds)
    ax.set_ylim(low - 0.12 * (high - low), high + 0.12 * (high - low))
    ax.locator_params(axis="y", nbins=6, steps=[1, 2, 5, 10])
    ax.set_ylabel("Ratio to target")
    style.legend(ax)
    return ax


def convergence(result: MatchResult, *, ax: Axes | None = None) -> Axes:
    """Draw the mean and the worst misfit at each iteration, on the periods being optimised.

    Those of the returned record, which need not be the last iteration's, stand apart as "result".
    """
    history = instance_of("result", result, MatchResult).history
    ax = style.axes_or_new(ax)
    numbers = [step.number for step in history]
    span = max(numbers[-1], 1)
    apart = 1.2 * span
    worst = [*(step.worst_misfit for step in history), max(m.worst for m in result.misfit)]
    mean = [*(step.mean_misfit for step in history), np.mean([m.mean for m in result.misfit])]
    # A seed that already fits has a misfit of zero, which a logarithmic axis cannot show.
    percent = np.maximum(100 * np.array([worst, mean]), 1e-3)
    line: style.Style = MATCHED | {"linewidth": 1.0, "markersize": 3.5}
    shapes = [("Worst", "^", "white"), ("Mean", "o", style.BLUE)]
    for values, (label, marker, face) in zip(percent, shapes, strict=True):
        x, y = np.r_[numbers, np.nan, apart], np.insert(values, -1, np.nan)
        ax.plot(x, y, **line, marker=marker, markerfacecolor=face, label=label)
    tolerance = 100 * result.tolerance
    ax.axhline(tolerance, **style.LIMIT, label="Tolerance")
    low, high = min(percent.min(), tolerance), max(percent.max(), tolerance)
    style.log_axis(ax, "y", low / 1.5, high * 1.5)
    locator = ticker.MaxNLocator(6, integer=True, steps=[1, 2, 5, 10])
    ticks = [tick for tick in locator.tick_values(0, span) if 0 <= tick <= numbers[-1]]
    ax.set_xticks([*ticks, apart], [*(f"{tick:g}" for tick in ticks), "result"])
    ax.set(xlim=(-0.04 * span, 1.3 * span), xlabel="Iteration", ylabel="Misfit (%)")
    style.legend(ax)
    return ax


def rotd_spectra(
    result: MatchResult, *, damping: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a pair's RotD100, RotD50 and RotD0, before and after, at `damping` or the first."""
    row = _rows(result, damping)[0]
    damping = dampings_of(result.target)[row]
    seeds, records = pair_of(result)
    lines = [(records, MATCHED)]
    if result.method != "scale":
        lines.append((seeds, SEED))
    ax = style.axes_or_new(ax)
    chosen = np.unique(np.linspace(0, result.periods.size - 1, _ROTD_PERIODS).astype(np.intp))
    periods = result.periods[chosen]
    axis = PeriodAxis(ax, result.periods)
    axis.plot(result.periods, result.target_psa[row] / G, **TARGET, label="Target")
    for percentile, width, dashes in (100, 1.6, "-"), (50, 1.0, (0, (5, 1, 1, 1))), (0, 0.6, "-"):
        shape = {"linewidth": width, "linestyle": dashes}
        for pair, line in lines:
            psa = rotd_spectrum(*pair, periods, damping, percentile=percentile).psa
            label = f"RotD{percentile}" if line is MATCHED else None
            axis.plot(periods, psa / G, **line | shape, label=label)
    ax.set_ylim(0, 1.06 * ax.dataLim.y1)
    ax.set_ylabel(f"PSA (g), {100 * damping:g}% damping")
    style.legend(ax)
    return ax


def ordinate(measure: str, quantity: str, units: str) -> str:
    """Return the label of an axis of spectra."""
    return f"{quantity}{'' if measure == 'psa' else f', {MEASURE_NAMES[measure]}'} ({units})"


def _rows(result: MatchResult, damping: float | None) -> list[int]:
    return damping_rows(instance_of("result", result, MatchResult).target, damping)


def damping_rows(target: Target, damping: float | None) -> list[int]:
    """Return the row of `damping` among the target's, or all the rows."""
    dampings = dampings_of(target)
    if damping is None:
        return list(range(len(dampings)))
    if finite_number("damping", damping) not in dampings:
        known = ", ".join(f"{ratio:g}" for ratio in dampings)
        raise WavematchError(f"damping is {damping:g}, but the target has only {known}.")
    return [dampings.index(damping)]
