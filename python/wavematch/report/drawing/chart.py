"""What a figure shows, in the units of its data. Widths and sizes are in points."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...validation import Array

INK, GRID = "#1a1a1a", "#d5dade"


@dataclass(kw_only=True)
class Axis:
    """Without `ticks`, round numbers divide the axis into at most `bins` parts."""

    label: str = ""
    limits: tuple[float, float] = (0.0, 1.0)
    log: bool = False
    ticks: dict[float, str] | None = None
    bins: int = 8
    grid: bool = True
    numbered: bool = True


@dataclass(frozen=True, eq=False, kw_only=True)
class Curve:
    """Points, joined except at a NaN. Without `x`, a level line. `dashes` are in line widths."""

    x: Array | None
    y: Array
    color: str
    linewidth: float
    zorder: float
    dashes: tuple[float, ...] = ()
    alpha: float = 1.0
    marker: Literal["", "o", "^", "_"] = ""
    markersize: float = 6.0
    markerfacecolor: str = "none"
    label: str | None = None


class Span(NamedTuple):
    """A shaded stretch of one axis."""

    along: Literal["x", "y"]
    low: float
    high: float
    color: str
    edge: str = "none"
    label: str | None = None


class Cells(NamedTuple):
    """Boxes of one colour, each as left, bottom, right and top."""

    boxes: list[tuple[float, float, float, float]]
    color: str
    label: str


class Note(NamedTuple):
    """A few words, centred on a point and hiding what is under them; without `x`, on the right."""

    text: str
    x: float | None
    y: float


@dataclass(kw_only=True)
class Chart:
    """One pair of axes. What has a label is named in a row above them, unless `legend` is off."""

    x: Axis = field(default_factory=Axis)
    y: Axis = field(default_factory=Axis)
    marks: list[Curve | Span | Cells] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    title: str = ""
    legend: bool = True
    square: bool = False
    # The upper limit of y only makes room, so it may rise for what users' axes already hold.
    open_top: bool = False

    def plot(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        """Add a curve."""
        self.marks.append(Curve(x=np.asarray(x, float), y=np.asarray(y, float), **style))

    def level(self, y: float, **style: Any) -> None:
        """Add a line across the chart."""
        self.marks.append(Curve(x=None, y=np.full(2, float(y)), **style))


def key_width(curve: Curve) -> float:
    """Return the width of a curve in the legend, where a hairline's colour could not be told."""
    return curve.linewidth and max(curve.linewidth, 1.0)
