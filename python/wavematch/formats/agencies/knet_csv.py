"""K-NET and KiK-net CSV: `#` lines of names over values, then two times and each channel in gal."""

from __future__ import annotations

import math
import re

import numpy as np

from ...validation import Array
from ..channel import Channel, ReadOptions, header_unit
from ..numbers import check_count, header_count, header_number, to_number
from ..source import Source
from ..tables.steps import time_step
from .common import csv_cells, csv_rows, date_in, mentions, separator_in
from .knet import KIKNET_CHANNELS

_HEADING = r'^[\s"]*#Time\W+RelativeTime'


def recognise(source: Source) -> bool:
    # Also an edited copy, which as a plain table would keep its offset.
    return mentions(source, b"#offset") and mentions(source, b"relativetime")


def read(source: Source, options: ReadOptions) -> list[Channel]:
    index, _ = source.require("the heading #Time,RelativeTime(s)", _HEADING, source.start)
    mark = separator_in(source.line(index))
    names = csv_cells(source.line(index), mark)[2:]
    rows = csv_rows(source, index + 1, mark, len(names) + 1, skip=1)
    dt = _step(source, rows[:, 0], index + 1, mark)
    if length := _under(source, "DurationTime"):
        count = header_count(source, length[0], _positive(source, length, "DurationTime") / dt)
        check_count(source, length[0] + 1, count, len(rows))
    event, station = (
        found[1][0] if (found := _under(source, key)) else "" for key in ("OriginTime", "Code")
    )
    channels = []
    offsets = _offsets(source, names)
    for name, values, offset in zip(names, rows.T[1:], offsets, strict=True):
        label, _, units = name.partition("(")
        with np.errstate(over="ignore"):  # Record refuses what overflows.
            values = values - offset
        channels.append(
            Channel(
                values=values,
                unit=header_unit(source, index, units),
                dt=dt,
                label=KIKNET_CHANNELS.get(label.strip(), label),
                event=event,
                date=date_in(event),
                station=station,
                notes=(f"The header's offset of {offset:g} is subtracted.",) if offset else (),
            )
        )
    return channels


def _under(source: Source, key: str, below: int = 1) -> tuple[int, list[str]] | None:
    """Return the index and the cells of the line that is `below` the one that names `key`."""
    found = source.find(rf'^[\s"]*#{key}', source.start, 40)
    if found is None:
        return None
    index = found[0]
    for _ in range(below):
        index = source.next_line(r'[\s"]*#', index + 1)
    line = source.line(index).replace("#", "", 1)
    return index, csv_cells(line, separator_in(line))


def _positive(source: Source, found: tuple[int, list[str]], what: str) -> float:
    return header_number(source, found[0], found[1][0], what)


def _step(source: Source, times: Array, first: int, mark: str) -> float:
    filled = re.compile(rf'[^\s"{mark}]').search
    lines = [at for at, line in enumerate(source.lines[first:], first + 1) if filled(line)]
    rate = _under(source, "SamplingFrequency")
    stated = 1 / _positive(source, rate, "SamplingFrequency") if rate else None
    dt = time_step(source, times, np.array(lines, dtype=np.float64), stated)
    if stated and not math.isclose(dt, stated):
        raise source.error(
            f"the header gives {1 / stated:g} Hz, but the times step {dt:g} s. Correct it.",
            first + 1,
        )
    return dt


def _offsets(source: Source, names: list[str]) -> list[float]:
    found = _under(source, "Offset", below=2) or (source.start, [])
    heads = map(str.lower, (_under(source, "Offset") or found)[1])
    stated = dict(zip(heads, (to_number(c.replace(",", ".")) for c in found[1]), strict=False))
    offsets = [offset for name in names if (offset := stated.get(name.lower())) is not None]
    if len(offsets) != len(names):
        raise source.error("a channel lacks its offset. Get an unedited copy.", found[0] + 1)
    return offsets
