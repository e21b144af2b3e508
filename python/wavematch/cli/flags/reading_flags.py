"""The flags that say how record files and target files are read."""

from __future__ import annotations

import argparse
from typing import Any

from ...formats.channel import LAYOUTS
from ...formats.file_spectrum import SPECTRUM_AXES
from ...target import INTERPOLATIONS
from ...validation import without_none

_TARGET_OPTIONS = ("units", "damping", "spectrum", "axis", "sheet", "skip_lines")


def add_record_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags for reading records."""
    add = parser.add_argument_group("reading records, where the file does not say").add_argument
    add("--units", help="the units of the file's values, such as g, m/s2 or cm/s2")
    add("--dt", type=float, metavar="SECONDS", help="the file's time step")
    add(
        "--channel",
        help="the channel to read, by its name or its position from 1, if a file has several",
    )
    add(
        "--layout",
        choices=LAYOUTS,
        help="for a table with no times: rows if one record runs along the lines, and columns "
        "if each column is a channel",
    )
    add("--sheet", help="the sheet to read, if a workbook has several")
    add(
        "--skip-lines", type=int, metavar="N", help="the number of lines at the top to leave unread"
    )
    add(
        "--sensitivity",
        type=float,
        metavar="COUNTS",
        help="for a file of raw counts: the number of counts for 1 m/s2",
    )
    add("--response", metavar="FILE", help="for raw miniSEED or SAC: the StationXML file")


def add_target_file_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags for reading a target's file."""
    add = parser.add_argument_group("reading a target, where the file does not say").add_argument
    add(
        "--target-units",
        metavar="UNITS",
        help="the units of its ordinates, such as g; units of velocity mean pseudo-velocity, "
        "and units of length mean spectral displacement",
    )
    add(
        "--target-damping",
        type=float,
        nargs="+",
        metavar="RATIO",
        help="the damping ratio that the file's spectrum has, or one for each column; this "
        "converts nothing (default: 0.05)",
    )
    add(
        "--target-spectrum",
        metavar="NAME",
        help="the spectrum to read, by its name or its position from 1, if the file has several",
    )
    add(
        "--target-axis",
        choices=SPECTRUM_AXES,
        help="what the first column holds, in a table with no headings",
    )
    add("--target-sheet", metavar="SHEET", help="the sheet to read, if a workbook has several")
    add(
        "--target-skip-lines",
        type=int,
        metavar="N",
        help="the number of lines at the top to leave unread",
    )
    add(
        "--interpolation",
        choices=INTERPOLATIONS,
        help="the axes on which the target is straight between its periods (default: loglog, "
        "but linear for the multi-period spectrum of ASCE 7-22)",
    )


def target_file_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the keyword arguments that were given, for `read_target`."""
    options = {name: getattr(args, f"target_{name}") for name in _TARGET_OPTIONS}
    return without_none(options | {"interpolation": args.interpolation})
