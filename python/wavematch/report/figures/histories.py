"""Figures of the motion itself, seed against matched."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ...errors import WavematchError
from ...matching.result import MatchResult
from ...measures import intensity
from ...measures.spectrum import stacked
from ...record import Record, derive
from ...units import G
from ...validation import Array, instance_of, one_of, whole_number
from . import style
from .style import MATCHED, SEED
from .thinning import extremes, outline

_QUANTITIES = {
    "acc": ("Acceleration (g)", 1 / G),
    "vel": ("Velocity (cm/s)", 100.0),
    "disp": ("Displacement (cm)", 100.0),
}
_STRETCHES = 800
_SMOOTHING = 2 ** (1 / 6)  # to each side: a third of an octave in all
_Line = tuple[Record, style.Style]


def outcome(result: MatchResult) -> str:
    """Return the word for the records that `result` returns."""
    return "Scaled" if result.method == "scale" else "Matched"


def component_of(result: MatchResult, component: int) -> tuple[Record, Record]:
    """Return the seed and the matched record of one component, counted from 0."""
    count = len(instance_of("result", result, MatchResult).records)
    if whole_number("component", component, least=0) >= count:
        raise WavematchError(
            f"component is {component}, but the result has {count}, counted from 0."
        )
    return result.seeds[component], result.records[component]


def is_pair(result: MatchResult) -> bool:
    """Return whether `result` is of one horizontal pair."""
    return result.measure != "psa" and len(result.records) == 2


def pair_of(result: MatchResult) -> tuple[tuple[Record, Record], tuple[Record, Record]]:
    """Return the two seeds and the two matched records of a pair."""
    if not is_pair(instance_of("result", result, MatchResult)):
        raise WavematchError("This figure is of a horizontal pair. Give the result of match_pair.")
    return (result.seeds[0], result.seeds[1]), (result.records[0], result.records[1])


def _lines(result: MatchResult, component: int, width: float) -> list[_Line]:
    seed, matched = component_of(result, component)
    after = matched, MATCHED | {"linewidth": width, "label": outcome(result)}
    if result.method == "scale":
        return [after]
    return [(seed, SEED | {"linewidth": 1.4 * width, "label": "Scaled seed"}), after]


def time_history(
    result: MatchResult, *, quantity: str = "acc", component: int = 0, ax: Axes | None = None
) -> Axes:
    """Draw "acc" in g, "vel" in cm/s or "disp" in cm against time, before and after."""
    label, factor = _QUANTITIES[one_of("quantity", quantity, _QUANTITIES)]
    lines = _lines(result, component, {"acc": 0.5, "vel": 0.7, "disp": 0.9}[quantity])
    ax = style.axes_or_new(ax)
    peak = 0.0
    for record, line in lines:
        values = getattr(record, quantity)
        kept = extremes(values, _STRETCHES)
        ax.plot(kept * record.dt, values[kept] * factor, **line)
        peak = max(peak, 1.08 * factor * np.abs(values).max())
    peak = peak or 1.0
    ax.set(xlim=(0, record.duration), ylim=(-peak, peak), xlabel="Time (s)", ylabel=label)
    ax.locator_params(axis="y", nbins=5, steps=[1, 2, 5, 10])
    style.legend(ax, least_width=1.2)
    return ax


def husid(result: MatchResult, *, component: int = 0, ax: Axes | None = None) -> Axes:
    """Draw the build-up of Arias intensity, as a share of each record's own total."""
    lines = _lines(result, component, 1.2)
    ax = style.axes_or_new(ax)
    for record, line in lines:
        share = intensity.husid(record)
        kept = extremes(share, _STRETCHES // 2)
        ax.plot(kept * record.dt, 100 * share[kept], **line)
    ax.set(xlim=(0, record.duration), ylim=(-2, 102), yticks=[5, 25, 50, 75, 95])
    ax.set(xlabel="Time (s)", ylabel="Arias intensity (%)")
    style.legend(ax)
    return ax


def fourier_amplitude(result: MatchResult, *, component: int = 0, ax: Axes | None = None) -> Axes:
    """Draw the Fourier amplitude of acceleration: faint as it is, and bold once smoothed.

    Smoothing takes the root mean square over a third of an octave. The fitted range is shaded.
    """
    lines = _lines(result, component, 1.1)
    ax = style.axes_or_new(ax)
    shortest, longest = result.period_range
    smoothed, top = [], 0.0
    for record, line in lines:
        # Zeros after a short record fill in its transform between the few lines at long periods.
        zeros = max(min(int(30 * longest / record.dt), 2**16) - record.acc.size, 0)
        padded = derive(record, np.pad(record.acc, (0, zeros)))
        frequencies, amplitude = (values[1:] for values in intensity.fourier_amplitude(padded))
        shown = frequencies >= min(0.2 / longest, frequencies[-1] / 10)
        kept = np.flatnonzero(shown)[0] + extremes(amplitude[shown], 300, log=True)
        faint: style.Style = line | {"linewidth": 0.4, "alpha": 0.3, "label": None, "zorder": 1.8}
        ax.plot(frequencies[kept], amplitude[kept], **faint)
        centres = np.geomspace(frequencies[kept[0]], frequencies[-1], 200)
        smoothed.append(_smoothed(frequencies, amplitude, centres))
        ax.plot(centres, smoothed[-1], **line)
        top = max(top, 1.5 * amplitude[kept].max())
    highest = 1 / shortest if shortest else centres[-1]
    ax.axvspan(1 / longest, highest, color=style.PALE, linewidth=0, zorder=0, label="Fitted")
    style.log_axis(ax, "x", centres[0], centres[-1])
    style.log_axis(ax, "y", float(np.clip(np.min(smoothed) / 2, top / 1e5, top / 1e2)), top)
    ax.set(xlabel="Frequency (Hz)", ylabel="Amplitude (m/s)")
    style.legend(ax)
    return ax


def _smoothed(frequencies: Array, amplitude: Array, centres: Array) -> Array:
    first = np.searchsorted(frequencies, centres / _SMOOTHING)
    end = np.searchsorted(frequencies, centres * _SMOOTHING, side="right")
    power = np.interp(centres, frequencies, amplitude**2)
    for index in np.flatnonzero(end - first > 1):
        power[index] = np.mean(amplitude[first[index] : end[index]] ** 2)
    root: Array = np.sqrt(power)
    return root


def orbit(result: MatchResult, *, quantity: str = "disp", ax: Axes | None = None) -> Axes:
    """Draw one component of a pair against the other: "acc", "vel" or "disp", before and after."""
    label, factor = _QUANTITIES[one_of("quantity", quantity, _QUANTITIES)]
    pair_of(result)
    ax = style.axes_or_new(ax)
    reach = 0.0
    for (h1, line), (h2, _) in zip(_lines(result, 0, 0.7), _lines(result, 1, 0.7), strict=True):
        x, y = factor * stacked([getattr(h1, quantity), getattr(h2, quantity)])
        kept = outline(x, y, _STRETCHES)
        ax.plot(x[kept], y[kept], **line)
        reach = max(reach, 1.08 * np.abs([x, y]).max())
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.set(xlabel=f"H1 {label[0].lower()}{label[1:]}", ylabel=f"H2 {label[0].lower()}{label[1:]}")
    ax.locator_params(nbins=5)
    style.legend(ax)
    return ax
