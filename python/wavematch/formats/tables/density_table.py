"""A target power spectral density, as a table."""

from __future__ import annotations

import re

from ..files import PathLike, read_bytes
from ..source import Source
from .blocks import read_blocks
from .cells import Table
from .words import tagged

_NOT_SI = re.compile(
    r"(?<![a-z])(g|in|ft|cm|mm|gal)\)?\s*(\^|\*\*)?\s*[2²](?!\d)|/\s*hz|period|\(s\)|omega",
    re.IGNORECASE,
)


def read_density(path: PathLike) -> list[list[float]]:
    """Return the frequencies, in Hz, and the density at each, in m^2/s^3."""
    source = Source(str(path), read_bytes(path))
    blocks = list(read_blocks(Table(source), several=True))
    if len(blocks) != 1 or blocks[0].values.shape[1] != 2 or not (blocks[0].values > 0).all():
        raise source.error("a target PSD is two columns of positive numbers: Hz, and m2/s3.")
    text = " ".join(row.text for row in blocks[0].header)
    if other := _NOT_SI.search(text) or re.search("PERIOD", tagged(text)):
        raise source.error(
            f"the heading has {other[0].lower()!r}, but a target PSD is read as Hz and m2/s3, "
            "one-sided and for each rad/s. Convert the table."
        )
    columns: list[list[float]] = blocks[0].values.T.tolist()
    return columns
