"""USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, then values in cm/s^2."""

from __future__ import annotations

from ...units import UNITS
from ..channel import Channel, ReadOptions, not_acceleration
from ..numbers import check_count, header_count, read_values
from ..source import Source
from .common import date_in

_FIRST = r"[0-6] (UNKNOWN|(UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SP|FOURIER)"
# Positions in the headers, from 0.
_COMMENTS, _COUNT, _RATE = 15, 16, 1
_UNDEFINED = 1e38


def recognise(source: Source) -> bool:
    return source.begins(_FIRST)


def read(source: Source, options: ReadOptions) -> list[Channel]:
    start = source.start
    if not source.begins("[12]"):
        raise not_acceleration(source, source.line(start).strip()[2:].lower(), start + 1)
    integers = read_values(source, start + 11, start + 17, width=10)
    reals = read_values(source, start + 17, start + 27, width=15)
    if integers.size != 48 or reals.size != 50:
        raise source.error("the numeric headers are incomplete.", start + 12)
    if not 0 < reals[_RATE] < _UNDEFINED:
        raise source.error(
            "the samples are unevenly spaced. Use the record's corrected file.", start + 18
        )
    count = header_count(source, start + 13, integers[_COUNT])
    values = read_values(source, start + 27 + max(0, int(integers[_COMMENTS])), width=10)
    check_count(source, start + 14, count, values.size)
    return [
        Channel(
            values=values,
            unit=UNITS["cm/s2"],
            dt=1 / float(reals[_RATE]),
            label=source.label(r"component\s*=(.*)", start + 5, 1),
            event=source.line(start + 3),
            date=date_in(source.line(start + 3)),
            station=source.label(r"station\s*=(.*?)(?:component|$)", start + 5, 1),
        )
    ]
