"""Reading records, whatever their format."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from ..orientation import suffix_label
from ..record import Record
from .channel import Channel, ReadOptions, to_record
from .choice import chosen_index
from .files import PathLike, read_bytes, record_file, record_files
from .registry import READERS
from .source import Source
from .unsupported import refuse_unsupported


class RecordInFile(NamedTuple):
    """A record, with what was understood from its file. `units` is None if that was silent."""

    record: Record
    format: str
    units: str | None
    notes: tuple[str, ...]


def read_record(
    path: PathLike,
    *,
    units: str | None = None,
    dt: float | None = None,
    channel: str | int | None = None,
    layout: str | None = None,
    sheet: str | None = None,
    skip_lines: int | None = None,
    sensitivity: float | None = None,
    response: Any = None,
) -> Record:
    """Read one component of ground motion from a file.

    The format is recognised from the content. The options supply what the file does not say, and
    one that contradicts the file is an error. Units and the time step are never guessed.

    Parameters
    ----------
    path : str or Path
        The file. One inside a zip is written as "library.zip/RSN6_X.AT2".
    units : str, optional
        The units of the file's values, such as "g", "m/s2" or "cm/s2".
    dt : float, optional
        The time step, in s.
    channel : str or int, optional
        In a file that has several channels, the name of the one to read or its position from 1.
    layout : {"rows", "columns"}, optional
        For a table with no column of times: "rows" if one record runs along the lines, and
        "columns" if each column is a channel.
    sheet : str, optional
        The sheet of a workbook, if several hold numbers.
    skip_lines : int, optional
        The number of lines at the top to leave unread. Whatever they state is ignored.
    sensitivity : float, optional
        For a file of raw counts, the number of counts for 1 m/s^2. The mean is removed.
    response : path or obspy.Inventory, optional
        For raw miniSEED or SAC, the StationXML file or inventory that gives the sensitivity.

    Returns
    -------
    Record
        The record, whose acceleration is in m/s^2 whatever the file's units are.

    Examples
    --------
    A bare column of numbers needs its units and its time step:

    >>> import numpy as np
    >>> import wavematch as wm
    >>> np.savetxt("quake.txt", wm.synthetic_record().acc)
    >>> wm.read_record("quake.txt", units="m/s2", dt=0.005)
    <Record 'quake': 6001 samples at 0.005 s, PGA 0.25 g>
    """
    options = ReadOptions.of(locals())
    path = record_file(path)
    return next(records_in(Source(str(path), read_bytes(path)), options, one=True)).record


def read_records(
    path: PathLike,
    *,
    units: str | None = None,
    dt: float | None = None,
    layout: str | None = None,
    sheet: str | None = None,
    skip_lines: int | None = None,
    sensitivity: float | None = None,
    response: Any = None,
) -> list[Record]:
    """Read every channel of a file.

    Parameters
    ----------
    path : str or Path
        The file, or a zip of record files.
    units, dt, layout, sheet, skip_lines, sensitivity, response : optional
        What the file does not say, as for `read_record`.

    Returns
    -------
    list of Record
        The channels in the order of the file, with their accelerations in m/s^2.

    Examples
    --------
    >>> import numpy as np
    >>> import wavematch as wm
    >>> h1, h2 = wm.synthetic_record(seed=1), wm.synthetic_record(seed=2)
    >>> table, headings = np.c_[h1.time, h1.acc, h2.acc], "time (s),NS (m/s2),EW (m/s2)"
    >>> np.savetxt("quake.csv", table, delimiter=",", header=headings)
    >>> [record.channel for record in wm.read_records("quake.csv")]
    ['NS', 'EW']
    """
    options = ReadOptions.of(locals())
    sources = (Source(str(each), read_bytes(each)) for each in record_files(path))
    return [each.record for source in sources for each in records_in(source, options)]


def parse_record(name: str, data: bytes, **options: Any) -> Record:
    """Do what `read_record` does, on a file's name and content."""
    return next(records_in(Source(name, data), ReadOptions.of(options), one=True)).record


def parse_records(name: str, data: bytes, **options: Any) -> list[Record]:
    """Do what `read_records` does, on a file's name and content. `channel` picks one."""
    return [each.record for each in records_in(Source(name, data), ReadOptions.of(options))]


def records_in(
    source: Source, options: ReadOptions, *, one: bool = False
) -> Iterator[RecordInFile]:
    """Yield the chosen channel, or else every channel; with `one`, there must be only one."""
    source = source.skipping(options.skip_lines)
    format, channels = _channels(source, options)
    if one or options.channel is not None:
        labels = [each.label for each in channels]
        channels = [
            channels[
                chosen_index(source, "channel", labels, options.channel, "channel= (--channel)")
            ]
        ]
    for each in channels:
        units = each.unit.name if each.unit else None
        yield RecordInFile(
            to_record(source, each, options), format, units, each.notes + source.notes
        )


def record_format(source: Source) -> str:
    """Return the name of the format that a file would be read in, as a record."""
    refuse_unsupported(source)
    if source.is_zip:
        return "table"
    return next(name for name, reader in READERS.items() if reader.recognise(source))


@np.errstate(over="ignore", invalid="ignore")  # What overflows is refused in the end.
def _channels(source: Source, options: ReadOptions) -> tuple[str, list[Channel]]:
    format = record_format(source)
    if format == "table" and not source.is_zip and source.begins(r'\{\s*("|$)|\[\s*([\[{]|$)'):
        raise source.error("this is JSON, from which no record is read. Save the record as CSV.")
    channels = READERS[format].read(source, options)
    if len(channels) > 1:
        channels = [replace(c, label=c.label or str(at)) for at, c in enumerate(channels, 1)]
    elif not channels[0].label:
        channels = [replace(channels[0], label=suffix_label(PurePath(source.name).suffix))]
    return format, channels
