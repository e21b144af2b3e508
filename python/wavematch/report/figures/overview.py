"""The one picture that `match` saves: spectra with the target, and histories."""

from __future__ import annotations

from collections.abc import Sequence

from ...matching.result import MatchResult, verdict
from ..pages.match_page import title_of
from ..pages.panels import stack_histories
from ..pages.provenance import damping_words
from . import fit, style
from .sheet import DRAWING, Sheet

_WIDTH, _ROW, _HEAD, _DPI = 10.0, 4.25, 0.3, 140
_LEFT, _RIGHT = (0.65, 3.3), 4.8


def overview(results: Sequence[MatchResult], title: str | None) -> bytes:
    """Return a PNG with a row for each result, and a column of histories for each component."""
    most = max(len(result.records) for result in results)
    width = _WIDTH + 3.0 * (most - 1)
    with DRAWING:
        sheet = Sheet(_HEAD + _ROW * len(results), width)
        _heading(sheet, 0.25, style.literal(title or title_of(results), 90), 11, "bold")
        for row, result in enumerate(results):
            top = _HEAD + _ROW * row
            _heading(sheet, top + 0.15, _summary(result), 8.5, "normal")
            _draw(sheet, result, top + 0.5, named=len(results) > 1)
        return sheet.png(_DPI)


def _summary(result: MatchResult) -> str:
    return f"{verdict(result)} Damping {damping_words(result.target)}."


def _heading(sheet: Sheet, top: float, text: str, size: float, weight: str) -> None:
    place = _LEFT[0] / sheet.width, 1 - top / sheet.height
    sheet.figure.text(*place, text, size=size, weight=weight, color=style.INK, **style.LITERAL)


def _draw(sheet: Sheet, result: MatchResult, top: float, *, named: bool) -> None:
    left, width = _LEFT
    fit.spectra(result, ax=sheet.axes(left, top, width, 2.15)).set_xlabel("")
    ax = fit.ratio(result, ax=sheet.axes(left, top + 2.4, width, 0.9))
    style.drop_legend(ax)
    step = (sheet.width - _RIGHT + 0.6) / len(result.records)
    for component, record in enumerate(result.records):
        left = _RIGHT + step * component
        axes = [sheet.axes(left, top + 1.14 * row, step - 0.8, 1.02) for row in range(3)]
        stack_histories(result, component, axes)
        style.drop_legend(axes[0])
        if len(result.records) > 1 or named:
            style.write_title(axes[0], record.name)
