"""`wavematch spectrum`."""

from __future__ import annotations

import argparse
from typing import Any

import numpy as np

from ...alignment import aligned, alignment_notes
from ...errors import WavematchError
from ...formats.channel import ReadOptions
from ...inputs.listing import given_motions
from ...matching.problem import log_periods
from ...measures.plausibility import record_warnings
from ...measures.spectrum import response_spectrum, rotd_spectrum
from ...record import Record
from ...units import G
from ...validation import Array, period_array
from ..flags.reading_flags import add_record_arguments
from ..output import print_json, print_text, print_warning

USAGE = "RECORD... [options]"
DESCRIPTION = (
    "The columns are the pseudo-acceleration in g, the pseudo-velocity in m/s and the "
    "displacement in m."
)
EXAMPLE = (
    "wavematch spectrum quake.AT2 --damping 0.02 0.05\n"
    "  wavematch spectrum --pair h1.AT2 h2.AT2 --percentile 100 --at 0.2 1"
)
_PER_DECADE = 20
_COLUMNS = (("PSA", "g", "psa_m_s2", 1 / G), ("PSV", "m/s", "psv_m_s", 1), ("SD", "m", "sd_m", 1))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("records", nargs="+", metavar="RECORD", help="record files")
    periods = parser.add_mutually_exclusive_group().add_argument
    periods(
        "--periods",
        type=float,
        nargs=2,
        default=(0, 10),
        metavar=("LOW", "HIGH"),
        help=f"the range of periods, in s, with {_PER_DECADE} periods a decade (default: 0 10)",
    )
    periods(
        "--at",
        type=float,
        nargs="+",
        metavar="PERIOD",
        help="use these periods, in s, in place of a range",
    )
    add(
        "--damping",
        type=float,
        nargs="+",
        default=[0.05],
        metavar="RATIO",
        help="one damping ratio or several (default: 0.05, which is 5%%)",
    )
    add(
        "--pair",
        action="store_true",
        help="the records are the two horizontals of one motion: print their RotD spectrum",
    )
    add(
        "--percentile",
        type=float,
        help="the percentile of a pair's response over all directions: 100 is RotD100 "
        "(default: 50)",
    )
    add(
        "--threads",
        type=int,
        metavar="COUNT",
        help="the number of cores to use (default: as many as the work needs)",
    )
    add_record_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.percentile is not None and not args.pair:
        raise WavematchError("--percentile is for two horizontal components. Give --pair too.")
    if args.pair and len(args.records) > 2:
        raise WavematchError("--pair takes two horizontal records, or one file that has both.")
    periods = _periods(args)
    spectra = [
        {"name": motion.name} | _facts([part.read() for part in motion.horizontals], periods, args)
        for motion in given_motions(args.records, ReadOptions.of(vars(args)), pair=args.pair)
    ]
    if args.json:
        print_json({"spectra": spectra})
    else:
        print_text("\n\n".join(map(_text, spectra)))
    return 0


def _periods(args: argparse.Namespace) -> Array:
    if args.at:
        return period_array(args.at)
    low, high = period_array(args.periods)
    if low >= high:
        raise WavematchError(f"--periods is LOW and then HIGH, but it is {low:g} {high:g}.")
    return log_periods((low, high), _PER_DECADE)


def _facts(records: list[Record], periods: Array, args: argparse.Namespace) -> dict[str, Any]:
    for text in (text for record in records for text in record_warnings(record)):
        print_warning(text)
    if len(records) == 1:
        measure = "psa"
        found = response_spectrum(records[0], periods, args.damping, threads=args.threads)
    else:
        rank = 50 if args.percentile is None else args.percentile
        measure, (h1, h2) = f"rotd{rank:g}", aligned(*records)
        for note in alignment_notes([h1, h2]):
            print_warning(note)
        found = rotd_spectrum(h1, h2, periods, args.damping, percentile=rank, threads=args.threads)
    return {
        "measure": measure,
        "damping": args.damping,
        "periods_s": periods.tolist(),
        "psa_m_s2": found.psa.tolist(),
        "psv_m_s": found.psv.tolist(),
        "sd_m": found.sd.tolist(),
    }


def _text(facts: dict[str, Any]) -> str:
    columns = {"period (s)": np.array(facts["periods_s"])}
    for name, unit, key, factor in _COLUMNS:
        for damping, row in zip(facts["damping"], facts[key], strict=True):
            columns[f"{name} {100 * damping:g}% ({unit})"] = factor * np.array(row)
    width = max(map(len, columns)) + 2
    rows = [columns, *([f"{x:.5g}" for x in row] for row in zip(*columns.values(), strict=True))]
    kind = facts["measure"].replace("rotd", "RotD").replace("psa", "response")
    title = f"# {facts['name']}: {kind} spectrum"
    return "\n".join([title, *(",".join(cell.rjust(width) for cell in row) for row in rows)])
