"""`wavematch info`."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...alignment import aligned, alignment_notes
from ...errors import WavematchError
from ...formats.channel import ReadOptions
from ...formats.file_spectrum import TargetOptions
from ...formats.files import as_path, read_bytes
from ...formats.records import RecordInFile, records_in
from ...formats.source import Source
from ...formats.targets import TargetInFile, holds_target, target_in
from ...inputs.component_file import ComponentFile
from ...inputs.pairing import channels_in, paired
from ...inputs.saved_files import as_saved
from ...matching.result import MEASURE_NAMES
from ...measures.flaws import told_apart
from ...measures.intensity import pga, pgd, pgv
from ...measures.plausibility import record_warnings
from ...measures.pulse import find_pulse, pulse_facts, pulse_words
from ...motion import Motion
from ...orientation import is_vertical
from ...record import Record, relabel
from ...selection.libraries.cache import Cache
from ...selection.libraries.flatfile import Flatfile, flatfile_in
from ...target import dampings_of
from ...units import G
from ...validation import fields_in, without_none
from ..flags.reading_flags import (
    add_record_arguments,
    add_target_file_arguments,
    target_file_options,
)
from ..output import print_json, print_text, print_warning

USAGE = "FILE... [options]"
DESCRIPTION = (
    "Use it before matching, to see that the units, the time step and the channels "
    "are what you expect. It changes none of your files."
)
EXAMPLE = "wavematch info quake.V2 target.csv"
_RULES = {"loglog": "straight on log-log axes", "linear": "straight on linear axes"}
_FLATFILE_COLUMNS = 5  # A record's header may also name an RSN, an earthquake and a station.
# For each fact of a flatfile's records: its key, its label and its unit.
_RANGES = {
    "magnitude": ("magnitude", "magnitude", ""),
    "rrup": ("rrup_km", "Rrup", " km"),
    "rjb": ("rjb_km", "Rjb", " km"),
    "vs30": ("vs30_m_s", "Vs30", " m/s"),
    "usable_period": ("usable_period_s", "usable to", " s"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="files of records, targets or flatfiles"
    )
    parser.add_argument(
        "--kind",
        choices=("record", "target"),
        help="what the files hold (default: recognised from their content)",
    )
    add_record_arguments(parser)
    add_target_file_arguments(parser)


def run(args: argparse.Namespace) -> int:
    records, targets, flatfiles, texts = [], [], [], []
    read: dict[Path, list[Record]] = {}
    for_records, for_targets = _options(args)
    for path in args.files:
        source = Source(path, read_bytes(path))
        table, sheet = source.skipping(for_targets.get("skip_lines")), for_targets.get("sheet")
        flatfile = None if args.kind else flatfile_in(source, Cache(True), sheet, _FLATFILE_COLUMNS)
        # A search's report lists records too, but is described as the target that it holds.
        if flatfile and not flatfile.is_report:
            flatfiles.append(_flatfile_facts(path, flatfile))
            texts.append(_flatfile_text(flatfiles[-1]))
            continue
        if args.kind == "target" or (args.kind is None and holds_target(table, sheet)):
            found = target_in(source, TargetOptions(**for_targets))
            targets.append(_target_facts(path, found, for_targets.get("units")))
            texts.append(_target_text(targets[-1]))
            continue
        channels = list(records_in(source, as_saved(as_path(path), ReadOptions.of(for_records))))
        read[as_path(path)] = [reading.record for reading in channels]
        for reading, name in zip(channels, told_apart(read[as_path(path)]), strict=True):
            warnings = list(record_warnings(relabel(reading.record, name=name)))
            for text in warnings:
                print_warning(text)
            records.append(_record_facts(path, reading, args) | {"warnings": warnings})
            texts.append(_record_text(records[-1], vertical=is_vertical(reading.record)))
    pairs = list(_pairs(read, ReadOptions.of(for_records))) if records[1:] else []
    if args.json:
        print_json({"records": records, "targets": targets, "pairs": pairs, "flatfiles": flatfiles})
    else:
        print_text("\n\n".join([*texts, *map(_pair_text, pairs)]))
    return 0


def _options(args: argparse.Namespace) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the options for records and for targets. The user may not know which a file holds."""
    record, target = without_none(fields_in(vars(args), ReadOptions)), target_file_options(args)
    shared = ["sheet", "skip_lines"] if args.files[1:] else ["sheet", "skip_lines", "units"]
    for_records = {"sheet": target.get("sheet")} | record
    return for_records, {key: record[key] for key in shared if key in record} | target


def _pulse(*records: Record) -> dict[str, Any] | None:
    pulse = find_pulse(*records) if any(record.acc.any() for record in records) else None
    return None if pulse is None else pulse_facts(pulse)


def _pulse_text(facts: dict[str, Any] | None, *, pair: bool) -> str:
    if facts is None:
        return "none in any direction" if pair else "none along this component"
    return pulse_words(facts, pair=pair)


def _pairs(read: dict[Path, list[Record]], reading: ReadOptions) -> Iterator[dict[str, Any]]:
    """Yield the pulse of each horizontal pair that a suite would find in the files."""
    channels = (each for path in read for each in channels_in(path, reading))
    for motion in paired(channels, print_warning):
        if isinstance(motion, Motion) and len(motion.horizontals) == 2:
            h1, h2 = (_record_of(each, read[each.path]) for each in motion.horizontals)
            if math.isclose(h1.dt, h2.dt):
                facts = {"name": motion.name, "h1": h1.name, "h2": h2.name, "pulse": _pulse(h1, h2)}
                yield facts | {"notes": list(alignment_notes(aligned(h1, h2)))}


def _record_of(component: ComponentFile, channels: Sequence[Record]) -> Record:
    """Return the component from the channels of its file, which need not be parsed again."""
    record = channels[int(component.read_options.channel or 1) - 1] if channels[1:] else channels[0]
    return replace(component, record=record).read()


def _pair_text(facts: dict[str, Any]) -> str:
    rows = {"H1": facts["h1"], "H2": facts["h2"], "pulse": _pulse_text(facts["pulse"], pair=True)}
    notes = [("note", note) for note in facts["notes"]]
    return _block(f"{facts['name']}: horizontal pair", [*rows.items(), *notes])


def _record_facts(path: str, reading: RecordInFile, args: argparse.Namespace) -> dict[str, Any]:
    record = reading.record
    return {
        "path": path,
        "format": reading.format,
        "event": record.event,
        "date": record.date,
        "station": record.station,
        "channel": record.channel,
        "file_units": reading.units or args.units or "counts",
        "samples": record.acc.size,
        "dt_s": record.dt,
        "duration_s": record.duration,
        "pga_m_s2": pga(record),
        "pgv_m_s": pgv(record),
        "pgd_m": pgd(record),
        "pulse": None if is_vertical(record) else _pulse(record),
        "notes": list(reading.notes),
    }


def _record_text(facts: dict[str, Any], *, vertical: bool) -> str:
    rows = {
        **{key: facts[key] for key in ("event", "date", "station", "channel")},
        "file units": facts["file_units"],
        "samples": "{samples} at {dt_s:.10g} s, lasting {duration_s:g} s".format(**facts),
        "PGA": f"{facts['pga_m_s2'] / G:.4g} g ({facts['pga_m_s2']:.4g} m/s2)",
        "PGV": f"{facts['pgv_m_s']:.4g} m/s",
        "PGD": f"{facts['pgd_m']:.4g} m",
        "pulse": "" if vertical else _pulse_text(facts["pulse"], pair=False),
    }
    return _text("record", facts, rows)


def _target_facts(path: str, reading: TargetInFile, units: str | None) -> dict[str, Any]:
    target = reading.target
    return {
        "path": path,
        "format": reading.format,
        "name": target.name,
        "file_units": reading.units or units,
        "damping": list(dampings_of(target)),
        "interpolation": target.interpolation,
        "periods_s": target.periods.tolist(),
        "psa_m_s2": target.psa.reshape(-1, target.periods.size).tolist(),
        "notes": list(reading.notes),
    }


def _target_text(facts: dict[str, Any]) -> str:
    periods, psa = facts["periods_s"], facts["psa_m_s2"][0]
    rows = {
        "spectrum": facts["name"],
        "file units": facts["file_units"],
        "periods": f"{len(periods)} from {periods[0]:g} to {periods[-1]:g} s",
        "damping": ", ".join(f"{100 * ratio:g}%" for ratio in facts["damping"]),
        "between": _RULES[facts["interpolation"]],
        "peak PSA": f"{max(psa) / G:.4g} g at {periods[psa.index(max(psa))]:g} s, "
        f"{100 * facts['damping'][0]:g}% damping",
    }
    return _text("target", facts, rows)


def _flatfile_facts(path: str, flatfile: Flatfile) -> dict[str, Any]:
    entries = flatfile.entries
    facts: dict[str, Any] = {"path": path, "format": flatfile.database.name}
    facts |= {"records": len(entries), "events": len({entry.event for entry in entries} - {""})}
    for field, (key, *_) in _RANGES.items():
        known = [value for entry in entries if (value := getattr(entry, field)) is not None]
        ends = {"min": min(known, default=None), "max": max(known, default=None)}
        facts[key] = ends | {"known": len(known)}
    try:
        found = flatfile.library(None)
    except WavematchError as error:
        notes = [*flatfile.notes, str(error)]
        return facts | {"measure": None, "damping": None, "periods_s": [], "notes": notes}
    facts |= {"measure": found.measure, "damping": found.damping}
    return facts | {"periods_s": found.periods.tolist(), "notes": found.notes}


def _flatfile_text(facts: dict[str, Any]) -> str:
    rows = {"records": "{records:,} of {events:,} earthquake(s)".format(**facts)}
    for key, label, unit in _RANGES.values():
        low, high, known = facts[key].values()
        some = f", known for {known:,}" * (known < facts["records"])
        rows[label] = f"{low:.4g} to {high:.4g}{unit}{some}" if known else "unknown"
    if periods := facts["periods_s"]:
        rows["spectra"] = (
            f"{MEASURE_NAMES[facts['measure']]} at {100 * facts['damping']:g}% damping"
        )
        rows["periods"] = f"{len(periods)} from {periods[0]:g} to {periods[-1]:g} s"
    return _text("flatfile", facts, rows)


def _text(kind: str, facts: dict[str, Any], rows: dict[str, str]) -> str:
    shown = [*rows.items(), *(("note", note) for note in facts["notes"])]
    return _block(f"{facts['path']}: {kind}, format {facts['format']}", shown)


def _block(heading: str, rows: Sequence[tuple[str, str]]) -> str:
    return "\n".join([heading, *(f"  {name:<11}{text}" for name, text in rows if text)])
