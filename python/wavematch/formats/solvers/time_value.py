"""Time and value with no heading, for ETABS, SAP2000 and PLAXIS. It reads back as a plain table."""

from __future__ import annotations

from ..channel import Series
from ..numbers import pair_lines

_IN_CSI = {
    "acceleration": "",
    "velocity": " The program takes no ground velocity: write acceleration or displacement.",
    "displacement": " Apply it to a load pattern of unit ground displacement at the supports, not "
    "as an acceleration load.",
}


def write(series: Series) -> list[str]:
    return pair_lines(series.values, series.record.dt)


def usage(series: Series) -> str:
    return _import(series) + _IN_CSI[series.unit.quantity]


def plaxis_usage(series: Series) -> str:
    if series.unit.quantity == "acceleration":
        return _import(series)
    return (
        f"{_import(series)} Use it as the multiplier of a prescribed displacement of 1 at the "
        f"base, with its data type set to {series.unit.quantity}."
    )


def _import(series: Series) -> str:
    return f"Import as time and function values, with no header lines: {series.description}."
