"""`wavematch convert`."""

from __future__ import annotations

import argparse
import os
from pathlib import Path

from ...alignment import aligned_by_station, alignment_notes
from ...errors import WavematchError
from ...formats.channel import ReadOptions
from ...formats.export import Rendered, file_name, render_record, save_all
from ...formats.files import as_path, check_folder, is_folder, read_bytes
from ...formats.records import parse_record, parse_records
from ...inputs.finding import MOTIONS_TABLE, SUITE_SUMMARY
from ...inputs.saved_files import as_saved
from ...measures.flaws import drift_warnings, sample_warnings, told_apart
from ...measures.plausibility import size_warnings
from ...processing import prepared, trim
from ...record import Record, relabel
from ..flags.reading_flags import add_record_arguments
from ..flags.writing_flags import add_output_arguments, output_options
from ..output import print_json, print_text, print_warning

USAGE = "RECORD... --out PATH [options]"
DESCRIPTION = (
    "It can also trim, filter, resample or pad the record on the way. Given the "
    "folder of a saved suite, it converts the whole suite with its tables."
)
EXAMPLE = "wavematch convert quake.V2 --channel 1 --out quake.txt --format opensees"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "records",
        nargs="+",
        metavar="RECORD",
        help="the record files to convert, or the folder of a saved suite",
    )
    parser.add_argument(
        "--out",
        required=True,
        metavar="PATH",
        help="the file to write, for one record; or a folder (a name with no suffix), which "
        "gets a file for every record and channel",
    )
    add = parser.add_argument_group("processing, in this order").add_argument
    add(
        "--trim",
        type=float,
        nargs=2,
        metavar=("START", "END"),
        help="keep only the part between these times, in s",
    )
    add("--baseline", action="store_true", help="remove any drift, and any permanent offset")
    add(
        "--highpass",
        type=float,
        metavar="HZ",
        help="filter out the frequencies below this corner, with no shift of phase",
    )
    add("--resample", type=float, metavar="DT", help="change the time step to DT, in s")
    add(
        "--pad",
        type=float,
        nargs=2,
        metavar=("BEFORE", "AFTER"),
        help="add this many seconds of zeros at the start and at the end",
    )
    parser.add_argument(
        "--tag",
        type=int,
        metavar="FIRST",
        help="number the files from FIRST, so that they load together into one model in "
        "OpenSees, LS-DYNA or Abaqus",
    )
    add_record_arguments(parser)
    add_output_arguments(parser, default=None)


def run(args: argparse.Namespace) -> int:
    if is_folder(args.records[0]) or Path(args.records[0]).name in (SUITE_SUMMARY, MOTIONS_TABLE):
        from .convert_suite import run as run_on_suite

        return run_on_suite(args)
    out = as_path(args.out)
    to_folder = not out.suffix or args.out.endswith(("/", "\\")) or os.path.isdir(out)  # noqa: PTH112
    if not to_folder and len(args.records) > 1:
        raise WavematchError(f"{out} is one file, but several are given. Give --out a folder.")
    if to_folder:
        args.format = args.format or "at2"
    options = output_options(args)
    folder = out if to_folder else out.parent
    check_folder(folder)
    rendered: list[Rendered] = []
    single = None if to_folder else out.name
    named = [(path, *each) for path in args.records for each in _named_records(path, single, args)]
    # The files that are written hold no start times, so the components are aligned first.
    records = aligned_by_station([record for _, _, record in named])
    shown = told_apart(records)
    processed = [_processed(record, own, args) for record, own in zip(records, shown, strict=True)]
    for (_, name, _), (record, _) in zip(named, processed, strict=True):
        tag = None if args.tag is None else args.tag + len(rendered)
        rendered.append(render_record(record, name, tag=tag, **options))
    inputs = [*args.records, *filter(None, [args.response])]
    saved = save_all(rendered, folder, overwrite=args.overwrite, inputs=inputs)
    if args.json:
        files = [
            {
                "input": source,
                **vars(each),
                "path": str(each.path),
                "paths": [*map(str, each.paths)],
                "correction": correction,
            }
            for (source, *_), each, (_, correction) in zip(named, saved, processed, strict=True)
        ]
        print_json({"files": files})
        return 0
    for each, (_, correction) in zip(saved, processed, strict=True):
        print_text(f"Wrote {each.path}: {each.format}, {each.quantity} in {each.units}")
        for line in filter(None, [correction, *each.usage.splitlines()]):
            print_text(f"  {line}")
    return 0


def _named_records(
    path: str, name: str | None, args: argparse.Namespace
) -> list[tuple[str, Record]]:
    """Return the one record to be called `name`, or else each channel under a name of its own."""
    reading = as_saved(as_path(path), ReadOptions.of(vars(args))).given
    if name is not None:
        return [(name, parse_record(path, read_bytes(path), **reading))]
    records = parse_records(path, read_bytes(path), **reading)
    # K-NET's components differ only in their suffix.
    shared = sum(Path(other).stem == Path(path).stem for other in args.records) > 1
    labelled = shared or len(records) > 1 or args.channel is not None
    stems = [f"{each.name} {each.channel}" if labelled else each.name for each in records]
    names = [file_name(stem, args.format, args.quantity) for stem in stems]
    return list(zip(names, records, strict=True))


def _processed(record: Record, name: str, args: argparse.Namespace) -> tuple[Record, str | None]:
    """Return the record to write and what was corrected in it, and warn of it as `name`."""
    result, correction = prepared(
        record,
        times=args.trim,
        baseline=args.baseline,
        corner=args.highpass,
        dt=args.resample,
        zeros=args.pad,
    )
    # Resampling would hide a spike and a flat top, and trimming may take them away.
    given = relabel(record, name=name)
    cut = trim(given, start=args.trim[0], end=args.trim[1]) if args.trim else given
    flaws = (*drift_warnings(relabel(result, name=name)), *sample_warnings(cut))
    for text in (*size_warnings(given), *flaws, *alignment_notes([record])):
        print_warning(text)
    return result, correction
