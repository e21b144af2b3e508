"""The one picture that `match` saves: spectra with the target, and histories."""

from __future__ import annotations

from collections.abc import Sequence

from ..matching.display import verdict
from ..matching.result import MatchResult
from . import motions, spectra, style
from .sheet import DRAWING, Sheet

_WIDTH, _ROW, _HEAD, _DPI = 10.0, 4.25, 0.3, 140
_LEFT, _RIGHT = (0.65, 3.3), 4.7


def overview(results: Sequence[MatchResult], title: str | None) -> bytes:
    """Return a PNG with a row for each result, and a column of histories for each component."""
    most = max(len(result.records) for result in results)
    width = _WIDTH + 3.0 * (most - 1)
    with DRAWING:
        sheet = Sheet(_HEAD + _ROW * len(results), width)
        names = " and ".join(record.name for record in results[0].records if record.name)
        _heading(sheet, 0.25, style.literal(title or names or "Spectral match", 90), 11, "bold")
        for row, result in enumerate(results):
            top = _HEAD + _ROW * row
            _heading(sheet, top + 0.15, verdict(result), 8.5, "normal")
            _draw(sheet, result, top + 0.5)
        return sheet.png(_DPI)


def _heading(sheet: Sheet, top: float, text: str, size: float, weight: str) -> None:
    place = _LEFT[0] / sheet.width, 1 - top / sheet.height
    sheet.figure.text(*place, text, size=size, weight=weight, color=style.INK, **style.LITERAL)


def _draw(sheet: Sheet, result: MatchResult, top: float) -> None:
    left, width = _LEFT
    spectra.spectra(result, ax=sheet.axes(left, top, width, 2.15)).set_xlabel("")
    ax = spectra.ratio(result, ax=sheet.axes(left, top + 2.4, width, 0.9))
    style.drop_legend(ax)
    step = (sheet.width - _RIGHT + 0.5) / len(result.records)
    for component, record in enumerate(result.records):
        for row, quantity in enumerate(("acc", "vel", "disp")):
            ax = sheet.axes(_RIGHT + step * component, top + 1.14 * row, step - 0.7, 1.02)
            motions.time_history(result, quantity=quantity, component=component, ax=ax)
            ax.set_ylabel(ax.get_ylabel().replace(" (", "\n("))
            style.drop_legend(ax)
            if row == 0:
                style.write_title(ax, record.name)
            if row < 2:
                style.drop_x_labels(ax)
