"""DejaVu Sans, which comes with Matplotlib, and the room that a text takes in it."""

from __future__ import annotations

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PIL import ImageFont

_MEASURED_AT = 200


@cache
def _folder() -> Path:
    spec = find_spec("matplotlib")
    beside = Path(spec.origin).with_name("mpl-data") if spec and spec.origin else None
    if beside is None or not beside.is_dir():
        import matplotlib  # Linux distributions keep its data elsewhere.

        beside = Path(matplotlib.get_data_path())
    return beside / "fonts" / "ttf"


def font(pixels: float, *, bold: bool = False) -> ImageFont.FreeTypeFont:
    """Return the font at a size. Threads must not share one."""
    path = _folder() / f"DejaVuSans{'-Bold' if bold else ''}.ttf"
    return ImageFont.truetype(path, pixels, layout_engine=ImageFont.Layout.BASIC)


@cache
def _advance(character: str, bold: bool) -> float:
    return font(_MEASURED_AT, bold=bold).getlength(character) / _MEASURED_AT


def width_of(text: str, size: float, *, bold: bool = False) -> float:
    """Return the width of one line, in the unit of `size`."""
    return size * sum(_advance(character, bold) for character in text)


def shortened(text: str, size: float, room: float, *, bold: bool = False) -> str:
    """Return a user's text as one printable line that fits, by cutting out its middle."""
    line = "".join(c if c.isprintable() else "\ufffd" for c in " ".join(text.split()))
    shown, kept = line, min(len(line) // 2, 200)
    while kept and width_of(shown, size, bold=bold) > room:
        kept -= 1
        shown = f"{line[:kept]}…{line[len(line) - kept :]}"
    return shown
