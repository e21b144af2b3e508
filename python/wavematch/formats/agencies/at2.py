"""PEER AT2: titles, a line with the count and the step, then the values."""

from __future__ import annotations

import re

import numpy as np

from ...units import Unit
from ..channel import Channel, ReadOptions, Series, header_unit, not_acceleration, usually_g
from ..numbers import NUMBER, check_count, header_count, header_number, value_lines
from ..source import Source
from ..tables import record_table
from ..tables.blocks import read_series
from ..tables.headings import named_quantity, title_quantity, title_unit
from ..text import one_line

_SIZES = (
    rf'^[\s"]*NPTS\s*=\s*(\d+)[\s,;"]*DT\s*=\s*({NUMBER})\s*(MS)?'
    rf'|^[\s"]*(\d+)[\s,;]+({NUMBER})[\s,;]+NPTS[\s,;]+DT'
)
_STANDARD_LINE = r"^\W*(\w+) TIME (?:SERIES|HISTORY) IN UNITS OF\s+(.*)"
_DATE = r"\s*(\d{1,4}[/-]\d\d?[/-]\d{1,4})(\s+\d{4})?\s*$|^\d\d?:\d\d(:\d\d)?$"
_PEER_HEADER = re.compile(rb"((?:.*\n){2}ACCELERATION TIME .*\nNPTS= *)\d+(, *DT=.*\n)")
_SUFFIXES = {".vt2": "velocity", ".dt2": "displacement"}


def recognise(source: Source) -> bool:
    return source.find(_SIZES, source.start, 30) is not None


def read(source: Source, options: ReadOptions) -> list[Channel]:
    index, sizes = source.require("NPTS and DT", _SIZES, source.start)
    count = header_count(source, index, float(sizes[1] or sizes[4]))
    dt = header_number(source, index, sizes[2] or sizes[5], "DT") / (1000 if sizes[3] else 1)
    filled = [at for at in range(source.start, index) if source.line(at).strip()]
    titles = [source.line(at) for at in filled]
    standard = source.find(_STANDARD_LINE, filled[-1], 1) if filled else None
    if not standard and source.suffix not in (".at2", *_SUFFIXES):
        # A plain table with such a title may have headings or times below it.
        return record_table.read(source, options)
    event = date = station = label = ""
    unit: Unit | None
    if standard:
        quantity = named_quantity(standard[1][1])
        if quantity not in (None, "acceleration"):
            raise not_acceleration(source, f"{quantity}", standard[0] + 1)
        unit = header_unit(source, standard[0], standard[1][2])
        if len(titles) == 3:
            event, date, station, label = _labels(titles[1])
    else:
        unit = title_unit(titles)
        what = unit.quantity if unit else title_quantity(titles) or _SUFFIXES.get(source.suffix)
        if what not in (None, "acceleration"):
            raise not_acceleration(source, f"{what}", index)
    values = read_series(source, index + 1)
    check_count(source, index + 1, count, values.size)
    channel = Channel(
        values=values, unit=unit, dt=dt, label=label, event=event, date=date, station=station
    )
    silent = source.suffix == ".at2" and not any("unit" in title.lower() for title in titles)
    return [usually_g(channel, options) if silent else channel]


def labels_only(data: bytes) -> bytes:
    """Cut a file in PEER's own style to two samples, so that thousands are listed quickly."""
    header = _PEER_HEADER.match(data, 0, 2000)
    return header[1] + b"2" + header[2] + b"0.0 0.0\n" if header else data


def _labels(title: str) -> tuple[str, str, str, str]:
    """Read `event, date, station, channel`, in which any but the last may hold commas.

    Older files part the fields with semicolons, or end with their owner in brackets.
    """
    fields = re.sub(r",\s*\([^()]*\)$", "", title.strip().strip('"'))
    mark = ";" if fields.count(",") < 2 else ","
    parts = [part.strip() for part in fields.split(mark)]
    if len(parts) < 3:
        return title, "", "", ""
    found = {at: day for at, part in enumerate(parts[:-1]) if (day := re.search(_DATE, part))}
    last = max(found, default=0)
    event = ", ".join(filter(None, (re.sub(_DATE, "", part) for part in parts[: last + 1])))
    station = ", ".join(filter(None, parts[last + 1 : -1]))
    days = [day[1] for day in found.values() if day[1]]
    return event, "".join(days[-1:]), station, parts[-1]


def _peer_date(date: str) -> str:
    """Return the date with its month first, if it is YYYY-MM-DD."""
    iso = re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", date)
    return f"{int(iso[2])}/{int(iso[3])}/{iso[1]}" if iso else date


def _step(dt: float) -> str:
    """Return the step as PEER prints it, with as many more decimals as it has."""
    # No exponent, which a program that reads by position would cut off.
    digits = np.format_float_positional(dt, precision=12, fractional=False, trim=".")
    whole, decimals = digits.split(".")
    return f"{whole.lstrip('0')}.{decimals:0<4}"


def write(series: Series) -> list[str]:
    record = series.record
    # Other readers search every line for these words.
    name, event, date, station, channel = (
        re.sub(r"(?i)(npt(?=s)|d(?=t\s*=))", r"\1_", one_line(text, 90)).replace(",", ";")
        for text in (
            record.name,
            record.event,
            _peer_date(record.date),
            record.station,
            record.channel,
        )
    )
    return [
        f"WAVEMATCH RECORD {name}".rstrip(),
        f"{event}, {date}, {station}, {channel}".rstrip(),
        f"{series.unit.quantity} TIME SERIES IN UNITS OF {series.unit.name}".upper(),
        f"NPTS={series.values.size:7d}, DT= {_step(record.dt):>7} SEC",
        *value_lines(series.values, 5),
    ]
