"""The time-frequency map of what a match changed."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from ...errors import WavematchError
from ...matching.result import Band, MatchResult
from ...validation import Array
from . import style
from .histories import component_of

# Each level is darker than the last, so the map reads the same in grey.
_LEVELS = (0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
_COLOURS = ("#e3eef7", "#b9d5ea", "#7fb2d9", "#3f88c0", "#15578f", "#08213f")
_CELLS = 400


def changes(result: MatchResult, *, component: int = 0, ax: Axes | None = None) -> Axes:
    """Draw where in time and in period the record was changed.

    Each cell is a wavelet. Its shade is the change in its coefficient, over the seed's largest
    in that octave. On the right is each octave's root-mean-square amplitude, matched over seed.
    """
    duration = component_of(result, component)[0].duration
    bands = result.bands[component]
    if not bands:
        raise WavematchError("The method 'scale' changes no wavelets, so there is no map to draw.")
    ax = style.axes_or_new(ax)
    boxes: list[list[list[tuple[float, float]]]] = [[] for _ in _LEVELS]
    for band in bands:
        low, high = band.period_range
        edges, change = cells(band, duration)
        levels = np.searchsorted(_LEVELS, change, side="right") - 1
        starts = np.flatnonzero(np.diff(levels, prepend=-2))
        for first, end in zip(starts, [*starts[1:], levels.size], strict=True):
            if levels[first] >= 0:
                left, right = edges[first], edges[end]
                boxes[levels[first]].append(
                    [(left, low), (right, low), (right, high), (left, high)]
                )
        ax.annotate(
            _gain(band),
            (1.01, np.sqrt(low * high)),
            xycoords=("axes fraction", "data"),
            va="center",
            fontsize="x-small",
        )
    for level, colour, own in zip(_LEVELS, _COLOURS, boxes, strict=True):
        label = f"≥ {level:.0%}"
        ax.add_collection(PolyCollection(own, facecolor=colour, linewidth=0, label=label, zorder=0))
    octaves = sorted({period for band in bands for period in band.period_range})
    style.log_axis(ax, "y", octaves[0], octaves[-1])
    ticks = octaves[:: len(octaves) // 11 + 1]
    ax.set_yticks(ticks, [f"{period:.3g}" for period in ticks])
    ax.xaxis.grid(visible=False)
    ax.set(xlim=(0, duration), xlabel="Time (s)", ylabel="Period (s)")
    style.legend(ax, handlelength=1.2)
    return ax


def cells(band: Band, duration: float) -> tuple[Array, Array]:
    """Return the edges, in s, of the band's cells, and the largest relative change in each.

    A wavelet that is centred outside the record counts in the cell at that end.
    """
    change = np.abs(band.coefficients - band.seed_coefficients)
    largest = np.abs(band.seed_coefficients).max()
    change = change / largest if largest else np.where(change > 0, np.inf, 0.0)
    between = (band.time[1:] + band.time[:-1]) / 2
    inside = np.flatnonzero((between > 0) & (between < duration))
    inside = inside[:: inside.size // _CELLS + 1]
    return np.r_[0, between[inside], duration], np.maximum.reduceat(change, np.r_[0, inside + 1])


def _gain(band: Band) -> str:
    before = np.linalg.norm(band.seed_coefficients)
    return (
        f"\N{MULTIPLICATION SIGN}{np.linalg.norm(band.coefficients) / before:.2f}" if before else ""
    )
