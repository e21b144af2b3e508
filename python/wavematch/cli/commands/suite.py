"""`wavematch suite`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path

from ...codes.criteria import MODES
from ...matching.ordinates import MEASURES
from ...suites.result import SuiteResult, as_text, notes
from ...suites.run import Machine, run_suite
from ...suites.running.planning import Request
from ...suites.saving.store import REPORT, SUMMARY
from ...suites.saving.suite_summary import summarise_suite
from ..flags.code_flags import add_code_arguments, code_options
from ..flags.matching_flags import (
    add_matching_arguments,
    add_periods_argument,
    matching_options,
    progress_bar,
)
from ..flags.reading_flags import add_record_arguments, record_options
from ..flags.target_flags import add_target_arguments, read_targets
from ..flags.writing_flags import add_output_arguments, output_options
from ..output import print_json, print_text, print_warning

EXAMPLE = (
    "wavematch suite records/ --code asce7 --structure-periods 1.0 1.2 "
    "--target asce7:sds=1,sd1=0.6,tl=8,level=mcer --out suite\n"
    "  wavematch suite records/ --target target.csv --periods 0.05 5 --out batch"
)
_MOST_USAGES = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("records", nargs="+", metavar="RECORDS", help="a folder, a suite's table, or record files")
    add("--out", required=True, metavar="FOLDER", help="where the results go; a rerun resumes")
    add(
        "--mode",
        help=f"{', '.join(MODES)}: match each motion (the default), match only their mean, or "
        "only scale",
    )
    add_periods_argument(parser, help="the range to fit, in s (default: the code's)")
    add("--measure", help=f"of pairs: {', '.join(MEASURES)} (default: the code's, or rotd100)")
    add("--margin", type=float, metavar="FACTOR", help="on the target (default: the code's, or 1)")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster, such as tcp://HOST:8786")
    add("--no-report", action="store_true", help="write no page")
    add_code_arguments(parser, required=False)
    add_target_arguments(parser)
    add_matching_arguments(parser)
    add_record_arguments(parser)
    add_output_arguments(parser)


def run(args: argparse.Namespace) -> int:
    criteria, densities = code_options(args) if args.code is not None else (_unused(args), [])
    targets = read_targets(args)
    request = Request(
        target=targets.target,
        vertical_target=targets.vertical_target,
        period_range=args.periods,
        mode=args.mode,
        measure=args.measure,
        margin=args.margin,
        matching=matching_options(args),
        output=output_options(args),
        **criteria,
    )
    with progress_bar() as progress:
        result, store = run_suite(
            args.records,
            request,
            args.out,
            reading=record_options(args),
            machine=Machine(threads=args.threads, scheduler=args.scheduler, processes=True),
            overwrite=args.overwrite,
            progress=progress,
            other_inputs=[*targets.paths, *densities],
        )
    summary, written = summarise_suite(result), [result.out / SUMMARY]
    if not args.no_report:
        from ...report.api import report_html

        written.append(store.put(REPORT, report_html(result, summary=summary)))
    if args.json:
        print_json(summary)
    else:
        print_text("\n".join([as_text(result, warnings=False), "", *_files(result, written)]))
    for text in notes(result):
        print_warning(text)
    if store.replaced is not None:
        print_warning(f"Earlier results that no longer hold were moved to {store.replaced}.")
    return 0 if result.passed else 1


def _unused(args: argparse.Namespace) -> dict[str, object]:
    """Return the flags that need a code, for the library to refuse."""
    names = ("structure_periods", "target_psd", "vertical_target_psd")
    return {name: getattr(args, name) for name in names}


def _files(result: SuiteResult, written: list[Path]) -> Iterator[str]:
    if result.skipped:
        names = ", ".join(path.name for path in result.skipped[:3])
        more = f" and {len(result.skipped) - 3} more" if result.skipped[3:] else ""
        yield f"Passed over, as holding no acceleration: {names}{more}"
    if resumed := sum(motion.resumed for motion in result.motions):
        yield f"Kept {resumed} of {len(result.motions)} motions from an earlier run."
    records = [record for motion in result.motions for record in motion.records]
    yield f"Wrote {len(records)} record(s) in {result.out}"
    if len(records) <= _MOST_USAGES:
        yield from dict.fromkeys(f"  {record.usage}" for record in records if record.usage)
    yield from (f"Wrote {path}" for path in written)
