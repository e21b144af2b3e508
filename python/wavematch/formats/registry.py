"""The table of formats."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from . import at2, columns, target_table
from .channel import Channel, ReadOptions, Series
from .source import Source
from .spectra import FileSpectrum, TargetOptions


class Reader(NamedTuple):
    """How a format of records is recognised and read."""

    recognise: Callable[[Source], bool]
    read: Callable[[Source, ReadOptions], list[Channel]]


class TargetReader(NamedTuple):
    """How a format of targets is recognised and read."""

    recognise: Callable[[Source], bool]
    read: Callable[[Source, TargetOptions], list[FileSpectrum]]


class Writer(NamedTuple):
    """How a format of records is written.

    `units` are the defaults for acceleration, velocity and displacement; a format with only one
    holds nothing else. `usage` tells the user how to load the file. `script` is the suffix of a
    second file that holds the usage, for a solver whose data file cannot.
    """

    write: Callable[[Series], list[str]]
    suffix: str
    units: tuple[str, ...] = ("g", "m/s", "m")
    usage: Callable[[Series], str] | None = None
    script: str = ""
    refuses_g: bool = False


# The first that recognises a file reads it.
READERS = {
    "at2": Reader(at2.recognise, at2.read),
    "table": Reader(lambda source: True, columns.read),
}

WRITERS = {
    "at2": Writer(at2.write, ".AT2", ("g", "cm/s", "cm")),
    "csv": Writer(columns.write_csv, ".csv"),
}

FORMAT_OF_SUFFIX = {".at2": "at2", ".vt2": "at2", ".dt2": "at2", ".csv": "csv"}

TARGET_READERS = {
    "table": TargetReader(lambda source: True, target_table.read),
}
