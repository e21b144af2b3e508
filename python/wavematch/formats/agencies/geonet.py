"""GeoNet V2A: for each component 26 lines of header, then acceleration in mm/s^2 and the rest."""

from __future__ import annotations

from ...units import UNITS
from ..channel import Channel, ReadOptions
from ..numbers import check_count, header_count, read_values
from ..source import Source
from .common import date_in

_FIRST = r"(Un)?corrected accelerogram"
# Positions in the headers, from 0.
_COUNT, _STEP = 33, 25


def recognise(source: Source) -> bool:
    return source.begins(_FIRST) and source.find("^Component", source.start + 12, 1) is not None


def read(source: Source, options: ReadOptions) -> list[Channel]:
    if source.begins("Un"):
        raise source.error("this is an uncorrected V1A file. Use the record's V2A file.")
    return [_channel(source, start, stop) for start, stop in source.sections(_FIRST)]


def _channel(source: Source, start: int, stop: int) -> Channel:
    integers = read_values(source, start + 16, start + 20, width=8)
    reals = read_values(source, start + 20, start + 26, width=8)
    if integers.size != 40 or reals.size != 60:
        raise source.error("the numeric headers are incomplete.", start + 17)
    count = header_count(source, start + 19, integers[_COUNT])
    end = start + 26 + -(-count // 10)
    values = read_values(source, start + 26, min(end, stop), width=8)
    check_count(source, start + 20, count, values.size)
    # No line parts acceleration from velocity, so only the total shows that a line is lost.
    rest = sum(-(-len(line.rstrip()) // 8) for line in source.lines[end:stop])
    others = sum(int(each) for each in integers[_COUNT + 1 : _COUNT + 3])
    check_count(source, start + 20, count + others, count + rest)
    return Channel(
        values=values,
        unit=UNITS["mm/s2"],
        dt=float(reals[_STEP]),
        label=source.label(r"^Component\s+(\S+)", start + 12, 1),
        event=f"{source.line(start + 6)} {source.line(start + 7)}",
        date=date_in(source.line(start + 7)),
        station=source.label(r"^Site\s+(\S+)", start + 1, 1),
    )
