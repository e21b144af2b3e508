"""`wavematch suite`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from functools import partial

from ...errors import WavematchError
from ...executors import Resources
from ...formats.documents import as_plain
from ...inputs.finding import CHOSEN_TABLE, MOTIONS_TABLE, SPECTRA_TABLE, SUITE_SUMMARY
from ...matching.ordinates import MEASURES
from ...printing import some
from ...workflow.config import Config, suite_config
from ...workflow.result import SuiteResult, as_text, notes, verdict
from ...workflow.saving.gathering import summarise_suite
from ...workflow.saving.store import REPORT, SuiteFolder
from ...workflow.suite import run_suite
from ..flags.code_flags import add_code_arguments, code_options
from ..flags.matching_flags import (
    add_bound_arguments,
    add_matching_arguments,
    add_range_arguments,
    add_seed_arguments,
    progress_bar,
    range_options,
)
from ..flags.reading_flags import add_record_arguments
from ..flags.selection_flags import (
    add_selection_arguments,
    given_selection_flags,
    selection_options,
)
from ..flags.target_flags import add_target_arguments, read_targets
from ..flags.writing_flags import add_output_arguments
from ..output import flush, print_json, print_text, print_warning
from ..quoting import command_line

USAGE = "RECORDS... --target TARGET --out FOLDER [options]"
DESCRIPTION = (
    "It pairs up the components, matches the motions, saves them, and checks the "
    "saved files. Give --code, or else --periods. In the folder, report.html is the "
    "report, and motions.csv says which file goes along X (h1) and along Y (h2). The "
    "exit status is 0 if the suite passes, 1 if it does not, and 2 for bad input."
)
EXAMPLE = (
    "wavematch suite records/ --code asce7 --structure-periods 1.0 1.2 "
    "--target asce7:sds=1,sd1=0.6,tl=8,level=mcer --out suite\n"
    "  wavematch suite library.zip --select 11 --max-scale 4 --mode scatter --measure rotd50 "
    "--target conditional.csv --periods 0.1 3 --out suite\n"
    "  wavematch suite quake.V2 --code ac156 --target ac156:sds=2,z_h=1 --max-displacement 0.125 "
    "--out table\n"
    "  wavematch suite records/ --target target.csv --periods 0.05 5 --out batch"
)
_WHERE = ("--out", "--threads", "--scheduler", "--cache")
_MOST_USAGES = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "records",
        nargs="+",
        metavar="RECORDS",
        help="a folder or zip of records, a table that lists them, or record files",
    )
    add(
        "--out",
        required=True,
        metavar="FOLDER",
        help="the folder for the results; a second run keeps the motions that are finished",
    )
    add(
        "--mode",
        help="each matches every motion (the default); mean matches only their mean; scale "
        "only scales them; scatter matches their median and their scatter",
    )
    add_range_arguments(parser, "the range of periods to fit, in s (default: the code's)")
    add(
        "--measure",
        help=f"the spectrum of a pair that is fitted: {', '.join(MEASURES)}; psa matches each "
        "component by itself (default: the code's, or rotd100)",
    )
    add(
        "--margin",
        type=float,
        metavar="FACTOR",
        help="a factor on the target, such as 1.15 to aim 15%% above it (default: the code's, "
        "or 1)",
    )
    add(
        "--scheduler",
        metavar="ADDRESS",
        help="run the matches on the Dask cluster at this address, such as tcp://HOST:8786",
    )
    add(
        "--select",
        type=int,
        metavar="COUNT",
        help="first choose this many motions from RECORDS, by the options under choosing records",
    )
    add("--title", metavar="TEXT", help="the heading of the report")
    add("--no-report", action="store_true", help="do not write the HTML report")
    add_code_arguments(parser, required=False)
    add_target_arguments(parser)
    add_selection_arguments(parser)
    add_bound_arguments(parser)
    add_seed_arguments(parser)
    add_matching_arguments(parser)
    add_record_arguments(parser)
    add_output_arguments(parser)


def configure(args: argparse.Namespace) -> tuple[Config, list[str]]:
    """Return what the flags ask for, and the files besides the records that they name."""
    flags = [flag for flag in given_selection_flags(args) if flag != "--flatfile"]
    if args.select is None and flags:
        raise WavematchError(f"{flags[0]} is for choosing records. Give --select COUNT too.")
    selection = None if args.select is None else selection_options(args, args.select)
    criteria, densities = code_options(args)
    targets = read_targets(args)
    arguments = vars(args) | criteria | targets._asdict() | range_options(args)
    return suite_config(arguments, selection), [*targets.paths, *densities]


def make(args: argparse.Namespace, resources: Resources) -> tuple[SuiteResult, SuiteFolder]:
    """Make and save the suite that the flags ask for."""
    config, other_inputs = configure(args)
    return run_suite(
        args.records,
        config,
        resources,
        args.out,
        overwrite=args.overwrite,
        other_inputs=other_inputs,
        flatfile=args.flatfile,
        page=None if args.no_report else partial(_page, args.title, _command(args.words)),
    )


def run(args: argparse.Namespace) -> int:
    where = {"threads": args.threads, "scheduler": args.scheduler, "processes": True}
    with progress_bar() as progress:
        result, folder = make(args, Resources(**where, progress=progress, notice=print_warning))
    names = [
        SUITE_SUMMARY,
        MOTIONS_TABLE,
        SPECTRA_TABLE,
        *[CHOSEN_TABLE] * (args.select is not None),
    ]
    names += [] if args.no_report or folder.warnings else [REPORT]
    if args.json:
        print_json(as_plain(summarise_suite(result)))
    else:
        print_text("\n".join([as_text(result, warnings=False), "", *_files(result, names)]))
    flush()
    for text in (*folder.warnings, *notes(result)):
        print_warning(text)
    if folder.replaced is not None:
        print_warning(f"Earlier results that no longer hold were moved to {folder.replaced}.")
    if not args.json:
        print_text(f"\n{verdict(result)}")
    return 0 if result.passed else 1


def _command(words: list[str]) -> str:
    """Return the command that repeats a run, without the flags that do not change its result."""
    kept, rest = ["wavematch"], iter(words)
    for word in rest:
        flag, equals, _ = word.partition("=")
        if flag in _WHERE and not equals:
            next(rest, None)
        elif flag not in (*_WHERE, "--overwrite", "--json", "--no-cache"):
            kept.append(word)
    return command_line([*kept, "--out", "FOLDER"])


def _page(title: str | None, command: str, result: SuiteResult) -> bytes:
    from ...report.api import report_html

    summary = as_plain(summarise_suite(result)) | {"command": command}
    return report_html(result, title=title, summary=summary)


def _files(result: SuiteResult, names: list[str]) -> Iterator[str]:
    if result.skipped:
        skipped = some([path.name for path in result.skipped])
        yield f"Passed over, as holding no acceleration: {skipped}"
    if resumed := sum(motion.resumed for motion in result.motions):
        yield f"Kept {resumed} of {len(result.motions)} motions from an earlier run."
    records = [record for motion in result.motions for record in motion.records]
    yield f"Wrote {len(records)} record(s) in {result.out}"
    usages = list(dict.fromkeys(f"  {record.usage}" for record in records if record.usage))
    yield from usages[: 1 if usages[_MOST_USAGES:] else None]
    if usages[_MOST_USAGES:]:
        yield f"  That is for {records[0].path.name}. {SUITE_SUMMARY} has the same for each record."
    yield from (f"Wrote {result.out / name}" for name in names)
