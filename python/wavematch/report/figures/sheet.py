"""A figure of our own, made without pyplot, whose look does not depend on the user's rcParams."""

from __future__ import annotations

import io
import re
import threading

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter

from .style import INK, LITERAL

WIDTH = 7.4  # inches: the printed page's
DRAWING = threading.RLock()  # Matplotlib shares its fonts' state among figures.
_DIGITS = re.compile(r"(\.\d\d)\d+")  # A hundredth of a point is finer than any printer.
_FRAME = "#6b747c"


class Sheet:
    """Axes at places given in inches. A layout engine would draw everything twice."""

    def __init__(self, height: float, width: float = WIDTH) -> None:
        self.width, self.height = width, height
        self.figure = Figure((width, height), facecolor="white", frameon=True)
        self.figure.set_layout_engine("none")

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        """Return new axes whose top left corner is so far from the sheet's."""
        bottom = self.height - top - height
        box = left / self.width, bottom / self.height, width / self.width, height / self.height
        ax = self.figure.add_axes(box, facecolor="white")
        ax.set_title("", y=1)  # A title at a fixed height is not measured.
        ax.locator_params(nbins=8, steps=[1, 2, 5, 10])
        return ax

    def svg(self) -> bytes:
        """Return the sheet as SVG, the same bytes each time."""
        self._restyle()
        stream = io.StringIO()
        blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        FigureCanvasSVG(self.figure).print_svg(stream, metadata=blank)  # type: ignore[no-untyped-call]
        text = stream.getvalue()
        text = re.sub(r' d="[^"]*"', lambda path: _DIGITS.sub(r"\1", path[0]), text)
        text = text[text.index("<svg") :]
        names: dict[str, str] = {}
        # Matplotlib salts the names of markers and clips at random.
        text = re.sub(
            r'(?<=[#"])(?:[mp][0-9a-f]{10}|C[0-9a-f]+_[0-9a-f]+_[0-9a-f]{10})\b',
            lambda found: names.setdefault(found[0], f"n{len(names)}"),
            text,
        )
        return re.sub(r"\s+", " ", text).encode()

    def png(self, dpi: int) -> bytes:
        """Return the sheet as a PNG of 256 colours, a third of the size of a full-colour one."""
        from PIL import Image

        self._restyle()
        self.figure.set_dpi(dpi)
        pixels, size = FigureCanvasAgg(self.figure).print_to_buffer()  # type: ignore[no-untyped-call]
        image = Image.frombytes("RGBA", size, pixels).convert("RGB")
        stream = io.BytesIO()
        image.quantize(256, Image.Quantize.MAXCOVERAGE).save(stream, "PNG", dpi=(dpi, dpi))
        return stream.getvalue()

    def _restyle(self) -> None:
        for ax in self.figure.axes:
            for spine in ax.spines.values():
                spine.set(color=_FRAME, linewidth=0.6, visible=True)
            ax.tick_params(
                direction="out",
                length=2.5,
                width=0.6,
                pad=2,
                color=_FRAME,
                top=False,
                right=False,
            )
            for axis in ax.xaxis, ax.yaxis:
                formatter = axis.get_major_formatter()
                if isinstance(formatter, ScalarFormatter):
                    formatter.set_useOffset(False)
                    formatter.set_scientific(False)
                    formatter.set_useMathText(False)
                    formatter.set_usetex(False)
                for text in [axis.offsetText, *(tick.label1 for tick in axis.get_major_ticks())]:
                    _set(text, 7.5)
                _set(axis.label, 8)
            legend = ax.get_legend()
            for text in [*ax.texts, *(legend.get_texts() if legend else [])]:
                _set(text, 7.5)
        self._place_labels()

    def _place_labels(self) -> None:
        """Line up each column's labels. Matplotlib would measure every tick label to place them."""
        columns: dict[float, list[Axes]] = {}
        for ax in self.figure.axes:
            columns.setdefault(round(ax.get_position().x0, 3), []).append(ax)
        for column in columns.values():
            gap = 0.13 + max(map(_width_of_numbers, column))
            lines = 1 + max(ax.get_ylabel().count("\n") for ax in column)
            least = (gap + 0.135 * lines) / self.width
            for ax in column:
                box = ax.get_position()
                if box.x0 < least:
                    ax.set_position((least, box.y0, box.x1 - least, box.height))
                    box = ax.get_position()
                ax.xaxis.set_label_coords(0.5, -0.22 / (box.height * self.height))
                ax.yaxis.set_label_coords(-gap / (box.width * self.width), 0.5)


def _set(text: Text, size: float) -> None:
    text.set(fontsize=size, color=INK, fontweight="normal", **LITERAL)


def _width_of_numbers(ax: Axes) -> float:
    """Return about how wide, in inches, the numbers along the y axis are."""
    low, high = sorted(ax.get_ylim())
    ticks = ax.yaxis.get_majorticklocs()
    labels = ax.yaxis.get_major_formatter().format_ticks(list(ticks))
    shown = [label for tick, label in zip(ticks, labels, strict=True) if low <= tick <= high]
    return max((0.068 * len(label) - 0.03 * ("." in label) for label in shown), default=0)
