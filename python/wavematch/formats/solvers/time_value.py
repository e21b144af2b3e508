"""Time and value with no heading, for ETABS, SAP2000 and PLAXIS. It reads back as a plain table."""

from __future__ import annotations

from ..channel import Series
from ..numbers import pair_lines


def write(series: Series) -> list[str]:
    return pair_lines(series.values, series.record.dt)


def usage(series: Series) -> str:
    return f"Import as time and function values, with no header lines: {series.description}."
