"""`wavematch select`."""

from __future__ import annotations

import argparse
import os
from pathlib import Path

from ...errors import WavematchError
from ...executors import Resources
from ...formats.channel import ReadOptions
from ...formats.files import (
    as_path,
    check_folder,
    check_outputs,
    hashed,
    write_files,
)
from ...inputs.finding import CHOSEN_TABLE
from ...matching.ordinates import MEASURES
from ...selection.result import as_text
from ...selection.table import table_of
from ...workflow.selecting import choose
from ..flags.matching_flags import add_periods_argument, progress_bar
from ..flags.reading_flags import add_record_arguments
from ..flags.selection_flags import add_selection_arguments, selection_options
from ..flags.target_flags import add_target_arguments, read_targets
from ..output import print_json, print_text, print_warning

USAGE = "LIBRARY... --target TARGET --periods LOW HIGH [options]"
DESCRIPTION = (
    "It finds the records and their scale factors, but saves no record. Give its "
    "table to the command suite, or let suite --select do both steps. From a flatfile "
    "alone, it says which records to download."
)
EXAMPLE = (
    "wavematch select flatfile.csv --target target.csv --periods 0.1 3 --count 11 "
    "--magnitude 6.2 7.6 --max-scale 4 --out chosen.csv"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "library",
        nargs="+",
        metavar="LIBRARY",
        help="a folder of records, PEER's zip, or a flatfile alone",
    )
    add_periods_argument(parser, required=True, help="the range of periods to fit, in s")
    add("--count", type=int, default=11, help="the number of motions to choose (default: 11)")
    add(
        "--measure",
        help=f"the spectrum of a pair: {', '.join(MEASURES)}; psa chooses single components "
        "(default: rotd50, or the one that a flatfile holds)",
    )
    add(
        "--out",
        metavar="FILE",
        help="the .csv file for the table of chosen records, or its folder; the HTML report "
        "goes beside it (default: only print the choice)",
    )
    add("--no-report", action="store_true", help="do not write the HTML report")
    add("--overwrite", action="store_true", help="replace files that exist")
    add("--threads", type=int, metavar="COUNT", help="the number of cores to use (default: all)")
    add_selection_arguments(parser)
    add_target_arguments(parser)
    add_record_arguments(parser)


def run(args: argparse.Namespace) -> int:
    options, targets = selection_options(args, args.count), read_targets(args)
    outputs = _outputs(args)
    if outputs:
        check_folder(outputs[0].parent)
        given = [*args.library, *targets.paths, *filter(None, [args.flatfile])]
        check_outputs(outputs, overwrite=args.overwrite, inputs=given)
    with progress_bar() as progress:
        selection = choose(
            args.library,
            targets.target,
            options,
            ReadOptions.of(vars(args)),
            Resources(threads=args.threads, processes=True, progress=progress),
            period_range=args.periods,
            measure=args.measure,
            verticals=targets.vertical_target is not None,
            ignore=targets.paths,
        )
    summary = selection.as_dict()
    summary["inputs"] += hashed(targets.paths)
    table, page = [*map(str, outputs), None, None][:2]
    summary |= {"table": table, "report": page}
    files = {path: table_of(selection.records, path.parent) for path in outputs[:1]}
    if page is not None:
        from ...report.api import report_html

        files[Path(page)] = report_html(selection, summary=summary)
    write_files(files, overwrite=args.overwrite, inputs=[*selection.inputs, *targets.paths])
    if args.json:
        print_json(summary)
    else:
        written = [f"Wrote {path}" for path in files] or [
            "To save the table and a page, give --out."
        ]
        print_text("\n".join([as_text(selection), "", *written]))
    for text in selection.warnings:
        print_warning(text)
    return 0


def _outputs(args: argparse.Namespace) -> list[Path]:
    """Return the path of the table, and of the page."""
    if args.out is None:
        return []
    table = as_path(args.out)
    if os.path.isdir(table) or not table.suffix or args.out.endswith(("/", "\\")):  # noqa: PTH112
        table /= CHOSEN_TABLE
    elif table.suffix.lower() != ".csv":
        raise WavematchError(
            f"--out is {table}, but the table is CSV. Give a name that ends in .csv."
        )
    return [table] if args.no_report else [table, table.with_suffix(".html")]
