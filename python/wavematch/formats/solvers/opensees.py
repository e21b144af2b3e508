"""OpenSees: values alone. The step and the unit factor go in the `timeSeries` line."""

from __future__ import annotations

from ..channel import Series


def write(series: Series) -> list[str]:
    return [f"{value:.9E}" for value in series.values.tolist()]


def usage(series: Series) -> str:
    unit, tag = series.unit, series.tag or 1
    factor, effect = (unit.to_si, ", and the factor makes it m/s2") if unit.name == "g" else (1, "")
    if unit.quantity != "acceleration":
        flag = "-disp" if unit.quantity == "displacement" else "-vel"
        effect = (
            f". Impose it on the supports in a MultipleSupport pattern, with groundMotion {tag} "
            f"Plain {flag} {tag} and imposedMotion. UniformExcitation needs acceleration"
        )
    # Past its end a series is zero, which would jerk a displaced support back.
    hold = " -useLast" if unit.quantity == "displacement" else ""
    return (
        f"timeSeries Path {tag} -dt {series.record.dt:.12g} -filePath {series.file_name} "
        f"-factor {factor:g}{hold} ;# the file holds {unit.quantity} in {unit.name}{effect}"
    )
