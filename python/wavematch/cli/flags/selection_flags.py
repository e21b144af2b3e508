"""The flags that say which records may be chosen, and how."""

from __future__ import annotations

import argparse

from ...selection.libraries.library import MECHANISMS
from ...selection.options import OPTIONS, SelectionOptions

_RANGES = {
    "magnitude": "the range of moment magnitudes; inf leaves the upper end of a range open",
    "distance": "the range of distances to the rupture (Rrup), in km",
    "rjb": "the range of Joyner-Boore distances, in km",
    "vs30": "the range of the sites' Vs30, in m/s",
    "duration": "the range of significant durations (5 to 95%% of the Arias intensity), in s",
}


def add_selection_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `select`, but for the count, the range and the measure."""
    group = parser.add_argument_group("choosing records")
    add = group.add_argument
    add(
        "--flatfile",
        metavar="FILE",
        help="PEER's or NGA-Sub's flatfile, which gives each record's magnitude, distance and "
        "other facts by its record sequence number (RSN)",
    )
    for name, words in _RANGES.items():
        add(f"--{name}", type=float, nargs=2, metavar=("LOW", "HIGH"), help=words)
    add(
        "--mechanism",
        nargs="+",
        action="extend",
        metavar="NAME",
        help=f"take only these styles of faulting: {', '.join(MECHANISMS)}",
    )
    add(
        "--pulse",
        action=argparse.BooleanOptionalAction,
        help="take only records that have a velocity pulse, or only records that have none",
    )
    add(
        "--pulses",
        type=int,
        metavar="COUNT",
        help="take exactly this many records that have a velocity pulse",
    )
    add(
        "--pulse-periods",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="the range in which the period of any chosen pulse must lie, in s",
    )
    add(
        "--max-scale",
        type=float,
        metavar="FACTOR",
        help="the largest scale factor (default: no limit)",
    )
    add(
        "--min-scale",
        type=float,
        metavar="FACTOR",
        help="the smallest scale factor (default: 1 divided by the largest)",
    )
    add(
        "--max-per-event",
        type=int,
        metavar="COUNT",
        help="the largest number of records from one earthquake",
    )
    add(
        "--exclude",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="the RSNs, records or earthquakes to leave out",
    )
    add(
        "--ignore-usable-periods",
        action="store_const",
        const=True,
        help="also take records whose longest usable period is inside the range",
    )
    add(
        "--scale-period",
        type=float,
        metavar="SECONDS",
        help="scale each record to the target at this period (default: a conditional "
        "spectrum's own period, or else the best fit over the range)",
    )
    add(
        "--ranking",
        action="store_const",
        const=True,
        help="take the records that fit best one by one, as PEER's search tool does, and not "
        "those that fit best together",
    )
    add(
        "--cache",
        metavar="FOLDER",
        help="where the records' spectra are kept between runs (default: your cache folder)",
    )
    add(
        "--no-cache",
        dest="cache",
        action="store_const",
        const=False,
        help="do not keep the spectra",
    )


def selection_options(args: argparse.Namespace, count: int) -> SelectionOptions:
    """Return what the parsed flags ask for."""
    options = {name: getattr(args, name) for name in OPTIONS}
    for name in ("exclude", "mechanism"):
        # PEER's tool lists RSNs with commas, but an earthquake's name may hold one too.
        options[name] = options[name] and [
            part for text in options[name] for part in _split(text, always=name == "mechanism")
        ]
    return SelectionOptions.of(count, options)


def _split(text: str, *, always: bool) -> list[str]:
    parts = [part.strip() for part in text.split(",") if part.strip()]
    numbers = all(part.upper().removeprefix("RSN").isdigit() for part in parts)
    return parts if always or numbers else [text]


def given_selection_flags(args: argparse.Namespace) -> list[str]:
    """Return the flags of this group that were given."""
    return [
        f"--{'no-' if value is False else ''}{name.replace('_', '-')}"
        for name in OPTIONS
        if (value := getattr(args, name)) is not None
    ]
