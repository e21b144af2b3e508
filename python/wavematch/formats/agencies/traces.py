"""miniSEED and SAC files, and ObsPy's traces. ObsPy is optional, and loads on use."""

from __future__ import annotations

import io
import os
import re
import warnings
from collections import Counter
from functools import partial
from typing import Any

import numpy as np

from ...errors import WavematchError
from ...limits import MAX_CELLS, MAX_CHANNELS
from ...record import Record
from ...validation import finite_array, instance_of
from ..channel import Channel, ReadOptions, not_acceleration, to_record
from ..files import read_bytes
from ..source import Source
from ..tables.headings import COUNTS, spelled_unit

_SAC_VERSION = slice(304, 308)
_SAC_QUANTITIES = {6: "displacement", 7: "velocity"}


def recognise_miniseed(source: Source) -> bool:
    head = source.data[:64]
    return bool(re.match(rb"[\d \0]{6}[DRQM][ \0]|MS\x03", head)) and b"\0" in head


def recognise_sac(source: Source) -> bool:
    version = source.data[_SAC_VERSION]
    return len(source.data) >= 632 and version in (
        b"\6\0\0\0",
        b"\0\0\0\6",
        b"\7\0\0\0",
        b"\0\0\0\7",
    )


def read(source: Source, options: ReadOptions) -> list[Channel]:
    headers = _stream(source, headonly=True)
    if len(headers) > MAX_CHANNELS or sum(trace.stats.npts for trace in headers) > MAX_CELLS:
        raise source.error(
            f"the file passes the limit of {MAX_CHANNELS:,} traces or {MAX_CELLS:,} samples. Cut "
            "it to the part that you need."
        )
    stream = _stream(source, headonly=False)
    for name, pieces in Counter(trace.id for trace in stream).items():
        if pieces > 1:
            end = min(trace.stats.endtime for trace in stream if trace.id == name)
            raise source.error(f"{name} has a gap or an overlap at {end}. Merge it with ObsPy.")
    codes = [trace.stats.channel for trace in stream]
    labels = codes if len(set(codes)) == len(codes) else [trace.id for trace in stream]
    return [_channel(source, *each, options) for each in zip(stream, labels, strict=True)]


def from_obspy(
    trace: Any, *, units: str | None = None, sensitivity: float | None = None, response: Any = None
) -> Record:
    """Return the record in an ObsPy trace of acceleration.

    Give the `units` of its data. For raw counts give instead the `sensitivity`, in counts per
    m/s^2, or the `response`, a StationXML file or an inventory; the mean is then removed.
    """
    if not isinstance(trace, _obspy().Trace):
        raise WavematchError(f"trace must be an obspy.Trace, not {type(trace).__name__}.")
    options = ReadOptions(units=units, sensitivity=sensitivity, response=response)
    source = Source(trace.id, b"")
    source.stem = trace.id.strip(".")
    return to_record(source, _channel(source, trace, trace.stats.channel, options), options)


def to_obspy(record: Record) -> Any:
    """Return an ObsPy trace of the record's acceleration, in m/s^2."""
    instance_of("record", record, Record)
    header = {"delta": record.dt, "station": record.station, "channel": record.channel}
    return _obspy().Trace(np.array(record.acc), header)


def _obspy() -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            import obspy
    except ImportError:
        raise WavematchError(
            "miniSEED, SAC and traces need ObsPy. Install it with: pip install obspy"
        ) from None
    return obspy


def _stream(source: Source, *, headonly: bool) -> Any:
    obspy = _obspy()
    format = "MSEED" if recognise_miniseed(source) else "SAC"
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            stream = obspy.read(io.BytesIO(source.data), format=format, headonly=headonly)
    except Exception as error:  # ObsPy lets any kind of error out of a damaged file.
        raise source.error(f"ObsPy cannot read it ({error!s:.200}). Get a new copy.") from None
    # ObsPy only warns when it skips or cannot verify part of a file.
    for each in caught:
        if "MSEED" in each.category.__name__:
            raise source.error(f"the file is damaged ({each.message!s:.200}). Get a new copy.")
    if format == "MSEED" and len(source.data) % 128:
        raise source.error("the file ends within a block, so it was cut short. Get a new copy.")
    return stream


def _channel(source: Source, trace: Any, label: str, options: ReadOptions) -> Channel:
    sac = trace.stats.get("sac", {})
    if quantity := _SAC_QUANTITIES.get(sac.get("idep")):
        raise not_acceleration(source, f"{quantity} (by its SAC header IDEP)")
    if sac.get("leven", 1) == 0 or sac.get("iftype", 1) not in (1, -12345):
        raise not_acceleration(source, "a spectrum or unevenly spaced samples")
    values = finite_array(f"{source.name}: the trace", trace.data)
    whole = values.any() and np.array_equal(values, np.round(values))
    return Channel(
        values=values,
        unit=COUNTS if whole or trace.data.dtype.kind in "iu" else None,
        dt=_step(trace),
        label=label,
        event=str(sac.get("kevnm", "")).strip(),
        station=trace.stats.station,
        sensitivity=partial(_sensitivity, source, trace, options.response),
    )


def _step(trace: Any) -> float:
    dt = float(trace.stats.delta)
    stored = float(trace.stats.get("sac", {}).get("delta", 0))
    if not 0 < abs(stored - dt) <= 1e-6:
        return dt
    # SAC keeps the step in single precision, and ObsPy rounds it to microseconds: 1/128 s suffers.
    rate = round(1 / stored) if stored > 0 else 0
    return 1 / rate if abs(rate * stored - 1) < 3e-7 else float(f"{stored:.7g}")


def _sensitivity(source: Source, trace: Any, inventory: Any) -> float:
    """Return the counts per m/s^2 of an accelerometer, whose response is flat."""
    content = read_bytes(inventory) if isinstance(inventory, str | os.PathLike) else None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if content is not None:
                inventory = _obspy().read_inventory(io.BytesIO(content), format="STATIONXML")
            overall = inventory.get_response(trace.id, trace.stats.starttime).instrument_sensitivity
            value, units = float(overall.value), str(overall.input_units)
    except Exception as error:  # ObsPy raises a bare Exception where it finds no response.
        raise source.error(
            f"response= (--response) gives no sensitivity for {trace.id} at "
            f"{trace.stats.starttime} ({error!s:.100}). Give that station's StationXML."
        ) from None
    unit = spelled_unit(units)
    if unit is None or unit is COUNTS or unit.quantity != "acceleration" or not value:
        raise source.error(
            f"{trace.id} senses {units}, so it is no accelerometer. Remove its response with "
            "ObsPy, and use from_obspy."
        )
    return value / unit.to_si
