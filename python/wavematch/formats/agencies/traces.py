"""miniSEED and SAC files, and ObsPy's traces. ObsPy is optional, and loads on use."""

from __future__ import annotations

import contextlib
import io
import re
import struct
import warnings
from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np

from ...errors import WavematchError
from ...limits import MAX_CELLS, MAX_CHANNELS
from ...orientation import label_with_angles, orientation_of, without_angles
from ...record import Record
from ...validation import finite_array, instance_of
from ..channel import Channel, ReadOptions, not_acceleration, to_record
from ..files import is_path, read_bytes
from ..source import Source
from ..tables.headings import COUNTS, spelled_unit

_SAC_VERSION = slice(304, 308)
_SAC_VERSIONS = (b"\6\0\0\0", b"\0\0\0\6", b"\7\0\0\0", b"\0\0\0\7")
_SAC_COUNT = slice(316, 320)
_SAC_HEADER, _SAC_FOOTER = 632, 176  # bytes
_SMALLEST_BLOCK = 128  # bytes
_BLOCK_START = re.compile(rb"[\d \0]{6}[DRQM][ \0]")
_PREFIXES = {"n": 1e-9, "u": 1e-6, "\xb5": 1e-6, "\u03bc": 1e-6}
_SAC_QUANTITIES = {6: "displacement", 7: "velocity"}


def recognise_miniseed(source: Source) -> bool:
    head = source.data[:64]
    return bool(_BLOCK_START.match(head) or head.startswith(b"MS\x03")) and b"\0" in head


def recognise_sac(source: Source) -> bool:
    return len(source.data) >= _SAC_HEADER and source.data[_SAC_VERSION] in _SAC_VERSIONS


def read(source: Source, options: ReadOptions) -> list[Channel]:
    if recognise_miniseed(source) and _is_cut(source.data):
        raise source.error("the file ends within a block, so it was cut short. Get a new copy.")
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
    inventory = _inventory(source, options.response)
    channels = [_channel(source, *each, inventory) for each in zip(stream, labels, strict=True)]
    first = min((trace.stats.starttime for trace in stream), default=0)
    for at, trace in enumerate(stream):
        if round((late := trace.stats.starttime - first) / (trace.stats.delta or 1)):
            note = f"{labels[at]} starts {late:g} s after the file's first channel."
            channels[at] = replace(channels[at], notes=(*channels[at].notes, note))
    return channels


def from_obspy(
    trace: Any, *, units: str | None = None, sensitivity: float | None = None, response: Any = None
) -> Record:
    """Make a record from an ObsPy trace of acceleration.

    Give one of `units`, `sensitivity` and `response`. With either of the last two, the data are
    taken as raw counts, and their mean is removed. Nothing is filtered.

    Parameters
    ----------
    trace : obspy.Trace
        The trace.
    units : str, optional
        The units of its data, such as "m/s2" or "g".
    sensitivity : float, optional
        The number of counts for 1 m/s^2.
    response : path or obspy.Inventory, optional
        A StationXML file or an inventory, from which the sensitivity is taken.

    Returns
    -------
    Record
        The record, with the trace's station, channel and start time.

    Examples
    --------
    >>> import numpy as np
    >>> import obspy
    >>> import wavematch as wm
    >>> trace = obspy.Trace(np.array([0.0, 0.5, -1.0, 0.0]), {"delta": 0.01})
    >>> wm.pga(wm.from_obspy(trace, units="m/s2"))
    1.0
    """
    if not isinstance(trace, _obspy().Trace):
        raise WavematchError(f"trace must be an obspy.Trace, not {type(trace).__name__}.")
    options = ReadOptions(units=units, sensitivity=sensitivity, response=response)
    source = Source(trace.id, b"")
    source.stem = trace.id.strip(".")
    channel = _channel(source, trace, trace.stats.channel, _inventory(source, response))
    return to_record(source, channel, options)


def to_obspy(record: Record) -> Any:
    """Make an ObsPy trace from a record. ObsPy must be installed.

    Parameters
    ----------
    record : Record
        The ground motion.

    Returns
    -------
    obspy.Trace
        Its acceleration, in m/s^2, with the station, the channel and any start time.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> wm.to_obspy(record).stats.sampling_rate
    200.0
    """
    instance_of("record", record, Record)
    header = {"delta": record.dt, "station": record.station, "starttime": record.start_time or 0}
    header["channel"] = without_angles(record.channel)
    return _obspy().Trace(np.array(record.acc), header)


def _obspy() -> Any:
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            import obspy
    except ImportError:
        raise WavematchError(
            "miniSEED, SAC and traces need ObsPy. Install it with: pip install obspy"
        ) from None
    return obspy


def _stream(source: Source, *, headonly: bool) -> Any:
    obspy = _obspy()
    format = "MSEED" if recognise_miniseed(source) else "SAC"
    data = source.data if format == "MSEED" else _without_footer(source.data)
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            stream = obspy.read(io.BytesIO(data), format=format, headonly=headonly)
    except Exception as error:  # ObsPy lets any kind of error out of a damaged file.
        raise source.error(f"ObsPy cannot read it ({error!s:.200}). Get a new copy.") from None
    # ObsPy only warns when it skips or cannot verify part of a file.
    for each in caught:
        if "MSEED" in each.category.__name__:
            raise source.error(f"the file is damaged ({each.message!s:.200}). Get a new copy.")
    return stream


def _is_cut(data: bytes) -> bool:
    """Return whether miniSEED ends within a block. Blockette 1000 gives each block's length."""
    at = 0
    while at + _SMALLEST_BLOCK <= len(data):
        length = _SMALLEST_BLOCK
        if _BLOCK_START.match(data, at):
            year, day = struct.unpack_from(">HH", data, at + 20)
            order = ">" if 1900 <= year <= 2100 and day <= 366 else "<"
            (offset,), last = struct.unpack_from(f"{order}H", data, at + 46), 0
            while last < offset <= len(data) - at - 8:
                kind, following, power = struct.unpack_from(f"{order}HH2xB", data, at + offset)
                length = max(2**power, length) if kind == 1000 else length
                last, offset = offset, 0 if kind == 1000 else following
        at += length
    return at != len(data)


def _without_footer(data: bytes) -> bytes:
    """Return SAC of version 7, which ObsPy does not know, as version 6.

    Its footer only repeats some of the header's numbers in double precision.
    """
    order: Literal["little", "big"] = "little" if data[_SAC_VERSION][0] else "big"
    end = _SAC_HEADER + 4 * int.from_bytes(data[_SAC_COUNT], order)
    if int.from_bytes(data[_SAC_VERSION], order) != 7 or len(data) != end + _SAC_FOOTER:
        return data
    return data[: _SAC_VERSION.start] + (6).to_bytes(4, order) + data[_SAC_VERSION.stop : end]


def _channel(source: Source, trace: Any, code: str, inventory: Any) -> Channel:
    sac = trace.stats.get("sac", {})
    if quantity := _SAC_QUANTITIES.get(sac.get("idep")):
        raise not_acceleration(source, f"{quantity} (by its SAC header IDEP)")
    if sac.get("leven", 1) == 0 or sac.get("iftype", 1) not in (1, -12345):
        raise not_acceleration(source, "a spectrum or unevenly spaced samples")
    values = finite_array(f"{source.name}: the trace", trace.data)
    whole = values.any() and np.array_equal(values, np.round(values))
    label, notes = _label(trace, code, inventory)
    return Channel(
        values=values,
        unit=COUNTS if whole or trace.data.dtype.kind in "iu" else None,
        dt=_step(trace),
        label=label,
        event=str(sac.get("kevnm", "")).strip(),
        station=trace.stats.station,
        start_time=float(trace.stats.starttime.timestamp),
        notes=notes,
        sensitivity=partial(_sensitivity, source, trace, inventory),
    )


def _label(trace: Any, code: str, inventory: Any) -> tuple[str, tuple[str, ...]]:
    """Return the code with the direction that StationXML gives, or else SAC's header; and notes."""
    sac = trace.stats.get("sac", {})
    azimuth, inclination = (_angle(sac.get(key)) for key in ("cmpaz", "cmpinc"))
    # SAC counts from straight up. Some programs write a dip there, which is -90 for up.
    dip = None if inclination is None else max(inclination - 90, -90)
    unset = inclination == 0
    # A channel that the inventory lacks is reported with its sensitivity.
    with contextlib.suppress(Exception), warnings.catch_warnings(action="ignore"):
        angles = inventory.get_orientation(trace.id, trace.stats.starttime)
        if (stated := [_angle(angles[key]) for key in ("azimuth", "dip")]) != [None, None]:
            (azimuth, dip), unset = stated, False
    frame = own.frame if (own := orientation_of(code)) else ""
    # A north or east channel with an azimuth is level, so its 0 is a dip.
    if unset and azimuth and frame == "compass":
        dip, unset = 0, False
    # Zeros often stand for angles that nobody has filled in.
    if (unset and frame == "compass") or (frame == "vertical" and dip == 0 == azimuth):
        return code, (f"The angles of {code} contradict its code, and are taken to be unset.",)
    return label_with_angles(code, azimuth, dip), ()


def _angle(value: Any) -> float | None:
    return float(value) if value is not None and abs(value) <= 360 else None


def _step(trace: Any) -> float:
    dt = float(trace.stats.delta)
    stored = float(trace.stats.get("sac", {}).get("delta", 0))
    if not 0 < abs(stored - dt) <= 1e-6:
        return dt
    # SAC keeps the step in single precision, and ObsPy rounds it to microseconds: 1/128 s suffers.
    rate = round(1 / stored) if stored > 0 else 0
    return 1 / rate if abs(rate * stored - 1) < 3e-7 else float(f"{stored:.7g}")


def _inventory(source: Source, response: Any) -> Any:
    if not is_path(response):
        return response
    content = read_bytes(response)
    try:
        with warnings.catch_warnings(action="ignore"):
            return _obspy().read_inventory(io.BytesIO(content), format="STATIONXML")
    except Exception as error:  # ObsPy lets any kind of error out of a damaged file.
        raise source.error(
            f"response= (--response) gives no sensitivity, since {response} cannot be read "
            f"({error!s:.100}). Give that station's StationXML."
        ) from None


def _sensitivity(source: Source, trace: Any, inventory: Any) -> float:
    """Return the counts per m/s^2 of an accelerometer, whose response is flat."""
    try:
        with warnings.catch_warnings(action="ignore"):
            overall = inventory.get_response(trace.id, trace.stats.starttime).instrument_sensitivity
            value, units = float(overall.value), str(overall.input_units)
    except Exception as error:  # ObsPy raises a bare Exception where it finds no response.
        raise source.error(
            f"response= (--response) gives no sensitivity for {trace.id} at "
            f"{trace.stats.starttime} ({error!s:.100}). Give that station's StationXML."
        ) from None
    prefix = _PREFIXES.get(units[:1].lower(), 1.0)
    unit = spelled_unit(units if prefix == 1 else units[1:])
    if unit is None or unit is COUNTS or unit.quantity != "acceleration" or not value:
        raise source.error(
            f"{trace.id} senses {units}, so it is no accelerometer. Remove its response with "
            "ObsPy, and use from_obspy."
        )
    return value / (prefix * unit.to_si)
