"""The time-frequency map of what a match changed."""

from __future__ import annotations

import numpy as np

from ...errors import WavematchError
from ...matching.result import Band, MatchResult
from ...validation import Array
from ..drawing.chart import Axis, Cells, Chart, Note
from .histories import component_of

# Each level is darker than the last, so the map reads the same in grey.
_LEVELS = (0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
_COLOURS = ("#e3eef7", "#b9d5ea", "#7fb2d9", "#3f88c0", "#15578f", "#08213f")
_CELLS = 400


def changes(result: MatchResult, *, component: int = 0) -> Chart:
    """Return the map of where in time and in period the record was changed."""
    duration = component_of(result, component)[0].duration
    bands = result.bands[component]
    if not bands:
        raise WavematchError("The method 'scale' changes no wavelets, so there is no map to draw.")
    shades = [Cells([], c, f"≥ {level:.0%}") for level, c in zip(_LEVELS, _COLOURS, strict=True)]
    gains = []
    for band in bands:
        low, high = band.period_range
        edges, change = cells(band, duration)
        levels = np.searchsorted(_LEVELS, change, side="right") - 1
        starts = np.flatnonzero(np.diff(levels, prepend=-2))
        for first, end in zip(starts, [*starts[1:], levels.size], strict=True):
            if levels[first] >= 0:
                shades[levels[first]].boxes.append((edges[first], low, edges[end], high))
        gains.append(Note(_gain(band), None, np.sqrt(low * high)))
    octaves = sorted({period for band in bands for period in band.period_range})
    ticks = {period: f"{period:.3g}" for period in octaves[:: len(octaves) // 11 + 1]}
    return Chart(
        x=Axis(label="Time (s)", limits=(0, duration), grid=False),
        y=Axis(label="Period (s)", limits=(octaves[0], octaves[-1]), log=True, ticks=ticks),
        marks=[*shades],
        notes=gains,
    )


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
