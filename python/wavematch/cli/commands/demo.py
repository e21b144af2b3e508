"""`wavematch demo`."""

from __future__ import annotations

import argparse
import sys

from ...codes.registry import design_spectrum
from ...formats.export import render_record, save
from ...formats.files import as_path, check_folder, read_bytes
from ...inputs.listing import given_motions
from ...synthetic import synthetic_record
from ...workflow.config import match_config
from ...workflow.saving.folder import OutputFolder
from ...workflow.single import check_room
from .match import match_and_show

USAGE = "[options]"
DESCRIPTION = "It needs no files of yours. It saves the matched record, a figure and a report."
EXAMPLE = "wavematch demo"
_FOLDER = "wavematch-demo"
_NOTICE = (
    "This demo's record is synthetic: filtered noise, not a recorded earthquake. For yours, run\n"
    "  wavematch match RECORD --target eurocode8:ag=0.3,ground=C --periods 0.05 5 --out out\n"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--out",
        default=_FOLDER,
        metavar="FOLDER",
        help="the folder for the results, which replace an earlier demo's (default: %(default)s)",
    )
    add("--no-report", action="store_true", help="do not write the figure and the HTML report")
    add(
        "--overwrite",
        action="store_true",
        help="replace files of the same names even if no demo wrote them",
    )
    parser.set_defaults(threads=None)


def run(args: argparse.Namespace) -> int:
    out = as_path(args.out)
    check_folder(out)
    seed = render_record(synthetic_record(), "synthetic.AT2")
    path = out / seed.name
    target = design_spectrum("eurocode8", ag=0.3, ground="C")
    config = match_config({"target": target, "period_range": (0.05, 5.0), "format": "at2"})
    # The title of the demo's own seed marks a folder that an earlier demo wrote.
    title = seed.files[seed.name].partition(b"NPTS")[0]
    again = path.is_file() and read_bytes(path).startswith(title)
    to = OutputFolder(out, overwrite=again or args.overwrite)
    motions = given_motions([path], config.reading, pair=False)
    check_room(motions, config, to)
    save(seed, out, overwrite=to.overwrite)
    print(_NOTICE, file=sys.stderr if args.json else sys.stdout)
    return match_and_show(motions, config, to, args)
