"""Volume 1 of Iran's BHRC: for each component 27 lines of header, then values in g/10."""

from __future__ import annotations

from ..channel import Channel, ReadOptions, header_unit
from ..numbers import check_count, find_count, find_number, read_values
from ..source import Source
from .common import date_in

_FIRST = r"\* VOL1DS"
_RATE_LINE, _HEADER_LINES = 21, 27


def recognise(source: Source) -> bool:
    return source.begins(_FIRST)


def read(source: Source, options: ReadOptions) -> list[Channel]:
    return [_channel(source, start, stop) for start, stop in source.sections(_FIRST)]


def _channel(source: Source, start: int, stop: int) -> Channel:
    line, count = find_count(source, "NO. OF POINTS", r"NO\. OF POINTS\s*=\s*(\S*)", start, 13)
    duration = find_number(source, "DURATION", r"DURATION\s*=\s*(\S*)", start, 13)
    rate = find_number(source, "the sampling rate", r"^\s*(\S+)", start + _RATE_LINE, 1)
    if abs(duration * rate - count) > 2:
        raise source.error(
            f"{count} samples at {rate:g} Hz do not last {duration:g} s. The samples may be "
            "unevenly spaced; use a corrected record.",
            line,
        )
    index, units = source.require("UNITS", r"UNITS ARE SECONDS AND(.*)", start, 13)
    first = start + _HEADER_LINES
    values = read_values(source, first, source.next_line("/&", first, stop))
    check_count(source, line, count, values.size)
    return Channel(
        values=values,
        unit=header_unit(source, index, units[1]),
        dt=1 / rate,
        label=source.label(r"^COMP(.*)", start, 13),
        event=source.label(r"^Origin Time\s*:(.*)", start, 13),
        date=date_in(source.label(r"^Origin Time\s*:(.*)", start, 13)),
        station=source.label(r"^(.*?)Station\b", start, 13),
        notes=("Volume 1 is uncorrected: the mean is not removed, and nothing is filtered.",),
    )
