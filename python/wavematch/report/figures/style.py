"""What every figure shares: colours, axes and legends, and users' text made safe to draw."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.font_manager import get_font

from ...errors import WavematchError
from ...validation import Array
from .thinning import extremes

Style = dict[str, Any]

# Orange, blue and black differ in lightness as well as in hue, so they survive grey print and
# every kind of colour blindness. Whatever else is dark differs by its dashes.
ORANGE, BLUE, INK, GREY, PALE = "#e69f00", "#0b62a4", "#1a1a1a", "#9aa3ab", "#e4ebf1"
SKY, BROWN = "#62b6e8", "#7a4a00"  # the second of two components
SEED: Style = {"color": ORANGE, "linewidth": 1.0, "linestyle": "-", "zorder": 2}
MATCHED: Style = {"color": BLUE, "linewidth": 1.5, "linestyle": "-", "zorder": 3}
TARGET: Style = {"color": INK, "linewidth": 1.0, "linestyle": (0, (4, 2.5)), "zorder": 4}
LIMIT: Style = {"color": INK, "linewidth": 1.1, "linestyle": (0, (1, 1.5)), "zorder": 4}
MARK: Style = {
    "linestyle": "none",
    "marker": "o",
    "markersize": 6,
    "markerfacecolor": "none",
    "color": INK,
    "zorder": 5,
    "clip_on": False,
}
LITERAL: Style = {"parse_math": False, "usetex": False, "fontfamily": "DejaVu Sans"}


def axes_or_new(ax: Axes | None) -> Axes:
    """Return `ax`, or the axes of a new pyplot figure, with a light grid."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    elif not isinstance(ax, Axes):
        raise WavematchError(f"ax must be one Matplotlib Axes, not {type(ax).__name__}.")
    ax.grid(visible=True, color="#d5dade", linewidth=0.5, linestyle="-")
    ax.set_axisbelow(True)
    return ax


def legend(ax: Axes, *, least_width: float = 0, **options: Any) -> None:
    """Put the legend in a row above the axes, where it hides no data."""
    made = ax.legend(
        **{"ncols": 6, "handlelength": 1.8, "columnspacing": 1.2} | options,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        frameon=False,
        borderaxespad=0.1,
        borderpad=0.2,
        handletextpad=0.5,
        labelspacing=0.2,
        fontsize=7.5,
    )
    for line in made.get_lines():
        line.set_linewidth(max(line.get_linewidth(), least_width))


def tolerance_band(ax: Axes, tolerance: float, aim: float = 1.0) -> list[float]:
    """Shade the ratios that are within `tolerance` of `aim`, and return the band's edges."""
    low, high = aim * (1 - tolerance), aim * (1 + tolerance)
    label = f"±{100 * tolerance:g}%"
    ax.axhspan(low, high, facecolor=PALE, edgecolor=GREY, linewidth=0.6, zorder=0, label=label)
    return [low, high]


def log_axis(ax: Axes, which: str, first: float, last: float) -> None:
    """Make the "x" or "y" axis logarithmic from `first` to `last`, with plain numbers."""
    ax.set(**{f"{which}scale": "log", f"{which}lim": (first, last)})
    axis = ax.xaxis if which == "x" else ax.yaxis
    axis.set_ticks(*_labelled(_log_ticks(first, last)))
    axis.set_minor_locator(ticker.NullLocator())


def _log_ticks(first: float, last: float) -> list[float]:
    decades = 10.0 ** np.arange(np.floor(np.log10(first)), np.log10(last) + 1)
    for steps in (1, 1.5, 2, 3, 4, 5, 7), (1, 2, 5), (1, 3), (1,):
        ticks = np.outer(decades, steps).ravel()
        ticks = ticks[(ticks > first * 0.999) & (ticks < last * 1.001)]
        if ticks.size <= 9:
            break
    if ticks.size < 3:
        ticks = np.asarray(ticker.MaxNLocator(5).tick_values(first, last))
        ticks = ticks[(ticks >= first) & (ticks <= last)]
    return [float(tick) for tick in ticks[:: ticks.size // 10 + 1]]


def _labelled(ticks: list[float]) -> tuple[list[float], list[str]]:
    return ticks, [
        f"{tick:.6f}".rstrip("0") if 1e-6 <= tick < 1e-4 else f"{tick:g}" for tick in ticks
    ]


class PeriodAxis:
    """A logarithmic axis of periods. T = 0 has no place on one, so it stands apart, as "PGA"."""

    def __init__(self, ax: Axes, periods: Array) -> None:
        self._ax = ax
        positive = periods[periods > 0]
        first, last = float(positive.min()), float(positive.max())
        gap = (last / first) ** 0.12
        self._zero = first / gap
        log_axis(ax, "x", first, last)
        if periods.min() == 0:
            ticks, labels = _labelled(_log_ticks(first, last))
            ax.set_xticks([self._zero, *ticks], ["PGA", *labels])
            ax.set_xlim(self._zero / gap**0.4, last)
        ax.set_xlabel("Period (s)")

    def place(self, period: float) -> float:
        """Return where `period` is drawn."""
        return period or self._zero

    def plot(self, periods: Array, values: Array, **style: Any) -> None:
        """Draw a curve, with its value at T = 0 as a level stroke of its own."""
        positive = periods > 0
        x, y = periods[positive], values[positive]
        kept = extremes(y, 500)
        self._ax.plot(x[kept], y[kept], **style)
        if not positive.all():
            style |= {"marker": "_", "markersize": 10, "markeredgewidth": style["linewidth"]}
            style["label"] = None
            self._ax.plot([self._zero], values[~positive][:1], **style)


@cache
def _drawable() -> frozenset[int]:
    font = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
    return frozenset(get_font(font).get_charmap())


def write_title(ax: Axes, text: str) -> None:
    """Title the axes with a user's text, taken literally."""
    ax.set_title(literal(text, 40), loc="right", fontsize=8, y=1, pad=4, color=INK, **LITERAL)


def literal(text: str, longest: int) -> str:
    """Return one line of at most `longest` characters, all of which the font can draw."""
    line = " ".join(text.split())
    if len(line) > longest:
        line = f"{line[: longest // 2]}…{line[-((longest - 1) // 2) :]}"
    return "".join(c if c.isprintable() and ord(c) in _drawable() else "\ufffd" for c in line)


def drop_legend(ax: Axes) -> None:
    """Remove the legend of axes whose neighbour has the same."""
    if found := ax.get_legend():
        found.remove()


def drop_x_labels(ax: Axes) -> None:
    """Remove the labels under axes that stand on others with the same scale."""
    ax.set_xlabel("")
    ax.tick_params(labelbottom=False)
