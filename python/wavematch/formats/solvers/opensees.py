"""OpenSees: values alone. The step and the unit factor go in the `timeSeries` line."""

from __future__ import annotations

from ..channel import Series


def write(series: Series) -> list[str]:
    return [f"{value:.9E}" for value in series.values.tolist()]


def usage(series: Series) -> str:
    unit = series.unit
    factor, effect = (unit.to_si, ", and the factor makes it m/s2") if unit.name == "g" else (1, "")
    return (
        f"timeSeries Path 1 -dt {series.record.dt:.12g} -filePath {series.file_name} "
        f"-factor {factor:g} ;# the file holds {unit.quantity} in {unit.name}{effect}"
    )
