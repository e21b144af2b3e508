"""K-NET and KiK-net ASCII: 17 lines of header, then counts that a scale factor turns into gal."""

from __future__ import annotations

import numpy as np

from ..channel import Channel, ReadOptions, header_unit
from ..numbers import check_count, find_number, header_count, header_number, read_values
from ..source import Source
from .common import date_in

# KiK-net numbers its channels; these are the suffixes of their files. 1 is down the borehole.
KIKNET_CHANNELS = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def recognise(source: Source) -> bool:
    keys = ("^Station Code", r"^Scale Factor.*/")
    return source.begins("Origin Time") and all(source.find(key, count=30) for key in keys)


def read(source: Source, options: ReadOptions) -> list[Channel]:
    rate = find_number(source, "Sampling Freq", r"^Sampling Freq\(Hz\)\s*([^\sH]*)")
    index, duration = source.require("Duration Time", r"^Duration Time\(s\)(.*)")
    count = header_count(source, index, rate * header_number(source, index, duration[1], "it"))
    at, scale = source.require("Scale Factor", r"^Scale Factor([^(]*)\((.*?)\)/(.*)")
    unit = header_unit(source, at, scale[2])
    full, counts = (header_number(source, at, scale[n], "the scale factor") for n in (1, 3))
    values = read_values(source, source.require("Memo.", r"^Memo")[0] + 1)
    check_count(source, index + 1, count, values.size)
    direction = source.label(r"^Dir\.(.*)")
    with np.errstate(all="ignore"):  # Record refuses what overflows.
        values = (values - values.mean()) * (full / counts)
    return [
        Channel(
            values=values,
            unit=unit,
            dt=1 / rate,
            label=KIKNET_CHANNELS.get(direction, direction),
            event=source.label(r"^Origin Time(.*)"),
            date=date_in(source.label(r"^Origin Time(.*)")),
            station=source.label(r"^Station Code(.*)"),
            notes=("The counts are scaled, and their mean is removed, as for the header's peak.",),
        )
    ]
