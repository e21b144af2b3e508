"""`wavematch check`."""

from __future__ import annotations

import argparse
import hashlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ...codes.checking import check
from ...codes.result import as_text
from ...errors import WavematchError
from ...formats.files import PathLike, as_path, check_folder, check_outputs, read_bytes, write_files
from ...inputs.component_file import ComponentFile
from ...inputs.listing import Listing, list_motions
from ...motion import Motion
from ..flags.code_flags import add_code_arguments, code_options
from ..flags.reading_flags import add_record_arguments, record_options
from ..flags.target_flags import add_target_arguments, read_targets
from ..output import print_json, print_text, print_warning

EXAMPLE = (
    "wavematch check records/ --code asce7 --target asce7:sds=1,sd1=0.6,tl=8,level=mcer "
    "--structure-periods 1.0 1.2"
)
_PAGE = "check.html"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "records", nargs="+", metavar="RECORDS", help="record files, a folder, or a suite's table"
    )
    add_code_arguments(parser)
    add = parser.add_argument
    add(
        "--scaled",
        action="store_true",
        help="the records were only scaled, so asce7 asks for 90%% and not 110%%",
    )
    add(
        "--periods",
        type=float,
        nargs=2,
        metavar=("SHORTEST", "LONGEST"),
        help="a wider range than the code's; asce7's may end at 1.5 times the longest period",
    )
    add("--out", default=".", metavar="PATH", help=f"a folder for {_PAGE}, or an .html file")
    add("--no-report", action="store_true", help="write no page")
    add("--overwrite", action="store_true", help="replace an earlier page, but never an input")
    add("--threads", type=int, metavar="COUNT", help="cores to use (default: as the work needs)")
    add_target_arguments(parser, damping=False)
    add_record_arguments(parser)


def run(args: argparse.Namespace) -> int:
    options, other_files = code_options(args)
    targets = read_targets(args)
    other_files += [*targets.paths, *filter(None, [args.response])]
    listing = list_motions(args.records, ignore=other_files, **record_options(args))
    _refuse_failures(listing)
    inputs = [*map(str, listing.files), *other_files]
    page = None if args.no_report else _page_path(args.out)
    if page is not None:
        check_folder(page.parent)
        check_outputs([page], overwrite=args.overwrite, inputs=inputs)
    result = check(
        ([part.read() for part in _components(motion)] for motion in listing.motions),
        targets.target,
        vertical_target=targets.vertical_target,
        period_range=args.periods,
        scaled=args.scaled,
        threads=args.threads,
        **options,
    )
    result = replace(result, warnings=(*_doubts(listing), *result.warnings))
    summary = result.as_dict() | {"inputs": _hashed(inputs), "report": page and str(page)}
    if page is not None:
        from ...report.api import report_html

        html = report_html(result, summary=summary)
        write_files({page: html}, overwrite=args.overwrite, inputs=inputs)
    for text in result.warnings:
        print_warning(text)
    if args.json:
        print_json(summary)
    else:
        print_text(as_text(result, warnings=False) + (f"\nWrote {page}" if page else ""))
    return 0 if result.passed else 1


def _page_path(out: str) -> Path:
    path = as_path(out)
    return path if path.suffix.lower() in (".html", ".htm") else path / _PAGE


def _refuse_failures(listing: Listing) -> None:
    # A verdict on the remaining records would pass for one on the whole suite.
    if listing.failures:
        more = len(listing.failures) - 1
        raise WavematchError(
            listing.failures[0].reason
            + (f" {more} more file(s) cannot be used either." if more else "")
            + " A check leaves nothing out: mend it, or name only the suite's files."
        )


def _components(motion: Motion[ComponentFile]) -> tuple[ComponentFile, ...]:
    # In the second place, a vertical would be taken for a horizontal.
    return motion.components if len(motion.horizontals) == 2 else motion.horizontals


def _doubts(listing: Listing) -> Iterable[str]:
    yield from listing.warnings
    paired = any(len(motion.horizontals) == 2 for motion in listing.motions)
    for motion in listing.motions:
        if len(motion.horizontals) == 1 and motion.vertical is not None:
            yield f"The vertical {motion.vertical.name} is not checked: {motion.unpaired}."
        elif paired and motion.unpaired:
            yield f"{motion.name} is judged alone: {motion.unpaired}."


def _hashed(paths: Iterable[PathLike]) -> list[dict[str, str]]:
    return [
        {"path": str(path), "sha256": hashlib.sha256(read_bytes(path)).hexdigest()}
        for path in dict.fromkeys(paths)
    ]
