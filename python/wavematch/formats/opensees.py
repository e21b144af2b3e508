"""OpenSees: values alone. The step and the unit factor go in the `timeSeries` line."""

from __future__ import annotations

from .channel import Series


def write(series: Series) -> list[str]:
    return [f"{value:.9E}" for value in series.values.tolist()]


def usage(series: Series) -> str:
    factor, model = (
        (series.unit.to_si, "m/s2") if series.unit.name == "g" else (1, series.unit.name)
    )
    return (
        f"timeSeries Path 1 -dt {series.record.dt:.12g} -filePath {series.file_name} "
        f"-factor {factor:g} ;# {series.unit.quantity} in {model}"
    )
