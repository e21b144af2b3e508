"""`wavematch check`."""

from __future__ import annotations

import argparse
import os
from functools import partial
from pathlib import Path
from typing import Any

from ...codes.registry import codes_with
from ...codes.result import CheckResult, as_text, verdict
from ...errors import WavematchError
from ...formats.channel import ReadOptions
from ...formats.files import (
    as_path,
    check_folder,
    check_outputs,
    hashed,
)
from ...matching.bounds import BOUND_OPTIONS, LIMIT_OPTIONS
from ...matching.ordinates import MEASURES
from ...workflow.review import review
from ...workflow.saving.folder import OutputFolder, is_our_page
from ..flags.code_flags import add_code_arguments, code_options
from ..flags.matching_flags import add_bound_arguments, add_range_arguments, range_options
from ..flags.reading_flags import add_record_arguments
from ..flags.target_flags import add_target_arguments, given_targets
from ..output import print_json, print_text, print_warning

USAGE = "RECORDS... [options]"
DESCRIPTION = (
    "Each rule is printed with what it requires and what the records achieve, and so "
    "are the clauses that are left to you. The records are not changed. The exit "
    "status is 0 if every rule is met, 1 if one is not, and 2 for bad input."
)
EXAMPLE = (
    "wavematch check suite/\n  "
    "wavematch check records/ --code asce7 --target asce7:sds=1,sd1=0.6,tl=8,level=mcer "
    "--structure-periods 1.0 1.2"
)
_PAGE = "check.html"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "records",
        nargs="+",
        metavar="RECORDS",
        help="the folder of a saved suite, which needs no other option; or record files, a "
        "folder or zip of them, or a table that lists them",
    )
    add_code_arguments(parser, required=False)
    add = parser.add_argument
    add(
        "--scaled",
        action="store_true",
        help="the records were only scaled, and not matched, which lowers the limit (for "
        f"{codes_with('scaled')})",
    )
    add_range_arguments(
        parser, "the range of periods to judge, in s, if it is to differ from the code's"
    )
    add(
        "--measure",
        help=f"the spectrum of a pair, for bounds with no code: {', '.join(MEASURES)} (default: "
        "rotd100)",
    )
    add(
        "--out",
        default=".",
        metavar="PATH",
        help=f"the .html file for the report, or a folder for {_PAGE} (default: this folder)",
    )
    add("--no-report", action="store_true", help="do not write the HTML report")
    add(
        "--overwrite",
        action="store_true",
        help="replace a file of the report's name even if no check wrote it; an input is never "
        "replaced",
    )
    add(
        "--threads",
        type=int,
        metavar="COUNT",
        help="the number of cores to use (default: as many as the work needs)",
    )
    add_bound_arguments(parser)
    add_target_arguments(parser, required=False, damping=False)
    add_record_arguments(parser)


def run(args: argparse.Namespace) -> int:
    options, other_files = code_options(args)
    target, vertical_target, paths = given_targets(args)
    other_files += [*paths, *filter(None, [args.response])]
    options |= {"target": target, "vertical_target": vertical_target}
    options |= range_options(args)
    options |= {
        name: getattr(args, name) for name in ("scaled", "measure", *BOUND_OPTIONS, *LIMIT_OPTIONS)
    }
    found = review(args.records, options, ReadOptions.of(vars(args)), other_files)
    inputs = [*map(str, found.listing.files), *other_files]
    page = None if args.no_report else _page_path(args.out)
    if page is not None:
        check_folder(page.parent)
        check_outputs([page], overwrite=True, inputs=inputs)
        if os.path.lexists(page) and not (args.overwrite or is_our_page(page, of_check=True)):
            raise WavematchError(
                f"{page} already exists, and is no page of a check. Give --out NAME.html for "
                "another page, --overwrite to replace it, or --no-report for the verdict alone."
            )
    result = found.judge(args.threads)
    summary = result.as_dict() | {"inputs": hashed(inputs), "report": page and str(page)}
    notes = list(result.warnings)
    if page is not None:
        folder = OutputFolder(page.parent, overwrite=True)
        if not folder.put_page(page.name, partial(_page, result, summary)):
            notes += folder.warnings
            page = summary["report"] = None
    for text in notes:
        print_warning(text)
    if args.json:
        print_json(summary)
    else:
        print_text(as_text(result, warnings=False) + (f"\nWrote {page}" if page else ""))
        print_text(f"\n{verdict(result)}")
    return 0 if result.passed else 1


def _page(result: CheckResult, summary: dict[str, Any]) -> bytes:
    from ...report.api import report_html

    return report_html(result, summary=summary)


def _page_path(out: str) -> Path:
    path = as_path(out)
    return path if path.suffix.lower() in (".html", ".htm") else path / _PAGE
