"""`wavematch match`."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path

from ...errors import WavematchError
from ...formats.documents import as_plain
from ...formats.files import as_path
from ...inputs.component_file import ComponentFile
from ...inputs.listing import given_motions
from ...matching.ordinates import PAIR_MEASURES
from ...matching.result import as_text
from ...motion import Motion
from ...validation import one_of
from ...workflow.config import Config, match_config
from ...workflow.production import Product
from ...workflow.saving.folder import OutputFolder
from ...workflow.single import match_and_save
from ..flags.matching_flags import (
    add_bound_arguments,
    add_matching_arguments,
    add_range_arguments,
    add_seed_arguments,
    progress_bar,
    range_options,
)
from ..flags.reading_flags import add_record_arguments
from ..flags.target_flags import add_target_arguments, read_targets
from ..flags.writing_flags import add_output_arguments
from ..output import print_json, print_text, print_warning

USAGE = "RECORD... --target TARGET --periods LOW HIGH --out FOLDER [options]"
DESCRIPTION = (
    "For each, it saves the matched record, a figure, an HTML report and a JSON "
    "summary. To meet a code's rules, use the command suite. The exit status is 0 if "
    "every match is within the tolerance, 1 if one is not, and 2 for bad input."
)
EXAMPLE = (
    "wavematch match quake.AT2 --target eurocode8:ag=0.3,ground=C --periods 0.05 5 --out out\n"
    "  wavematch match --pair h1.AT2 h2.AT2 --target target.csv --periods 0.05 5 --out out"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "records",
        nargs="+",
        metavar="RECORD",
        help="the record files; each is matched by itself, unless --pair is given",
    )
    add_range_arguments(
        parser, "the range of periods to fit, in s; from 0, the PGA is fitted too", required=True
    )
    add("--out", required=True, metavar="FOLDER", help="the folder for the results")
    add(
        "--pair",
        action="store_true",
        help="the records are one motion: two horizontal files and perhaps a vertical, or one "
        "file that has them as channels",
    )
    add(
        "--measure",
        help=f"the spectrum of a pair that is fitted: {', '.join(PAIR_MEASURES)} (default: "
        "rotd100)",
    )
    add("--no-report", action="store_true", help="do not write the figure and the HTML report")
    add_target_arguments(parser)
    add_bound_arguments(parser)
    add_seed_arguments(parser)
    add_matching_arguments(parser)
    add_record_arguments(parser)
    add_output_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.measure is not None and not args.pair:
        raise WavematchError("--measure is for two horizontal components. Give --pair too.")
    measure = one_of("measure", args.measure or "rotd100", PAIR_MEASURES) if args.pair else "psa"
    targets = read_targets(args)
    config = match_config(vars(args) | targets._asdict() | range_options(args), measure)
    motions = given_motions(args.records, config.reading, pair=args.pair)
    inputs = [*args.records, *targets.paths, *filter(None, [args.response])]
    to = OutputFolder(as_path(args.out), overwrite=args.overwrite, inputs=inputs)
    return match_and_show(motions, config, to, args)


def _figure(product: Product) -> bytes:
    from ...report.api import overview_png

    return overview_png(product.results)


def _page(product: Product) -> bytes:
    from ...report.api import report_html

    return report_html(product.results, summary=as_plain(product.summary))


def match_and_show(
    motions: Sequence[Motion[ComponentFile]],
    config: Config,
    to: OutputFolder,
    args: argparse.Namespace,
) -> int:
    """Match and save the motions, print what came of it, and return the exit status."""
    summaries, texts = [], []
    pages = {} if args.no_report else {".png": _figure, ".html": _page}
    with progress_bar() as progress:
        progress(0, len(motions))
        for product, paths in match_and_save(motions, config, to, pages, args.threads):
            summaries.append(product.summary)
            texts.append(_text(product, paths, to.out))
            progress(len(summaries), len(motions))
    converged = all(summary.converged for summary in summaries)
    if args.json:
        plain = list(map(as_plain, summaries))
        print_json({"converged": converged, "out": str(to.out), "motions": plain})
    else:
        print_text("\n\n".join(texts))
    for summary in summaries:
        for text in summary.warnings:
            print_warning(f"{summary.name}: {text}" if summaries[1:] else text)
    for text in to.warnings:
        print_warning(text)
    return 0 if converged else 1


def _text(product: Product, paths: list[Path], out: Path) -> str:
    lines = []
    for result, match in zip(product.results, product.summary.matches, strict=True):
        lines += [" and ".join(seed.name for seed in result.seeds), as_text(result, warnings=False)]
        for own in match.records:
            lines.append(f"Wrote {out / own.file}: {own.format}, {own.quantity} in {own.units}")
            lines += [f"  {line}" for line in own.usage.splitlines()]
    return "\n".join([*lines, *(f"Wrote {path}" for path in paths)])
