"""`wavematch info`."""

from __future__ import annotations

import argparse
from typing import Any

from ...formats.channel import ReadOptions
from ...formats.file_spectrum import TargetOptions
from ...formats.files import read_bytes
from ...formats.records import Reading, readings
from ...formats.source import Source
from ...formats.targets import TargetReading, holds_target, target_reading
from ...measures.intensity import pga, pgd, pgv
from ...target import dampings_of
from ...units import G
from ..flags.reading_flags import (
    add_record_arguments,
    add_target_file_arguments,
    record_options,
    target_file_options,
)
from ..output import print_json, print_text

EXAMPLE = "wavematch info quake.V2 target.csv"
_RULES = {"loglog": "straight on log-log axes", "linear": "straight on linear axes"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="record or target files")
    parser.add_argument(
        "--kind", choices=("record", "target"), help="what the files hold (default: by content)"
    )
    add_record_arguments(parser)
    add_target_file_arguments(parser)


def run(args: argparse.Namespace) -> int:
    records, targets, texts = [], [], []
    for path in args.files:
        source = Source(path, read_bytes(path))
        sheet = args.sheet or args.target_sheet
        if args.kind == "target" or (args.kind is None and holds_target(source, sheet)):
            options = TargetOptions(**target_file_options(args))
            targets.append(_target_facts(path, target_reading(source, options), args))
            texts.append(_target_text(targets[-1]))
            continue
        for reading in readings(source, ReadOptions(**record_options(args))):
            records.append(_record_facts(path, reading, args))
            texts.append(_record_text(records[-1]))
    if args.json:
        print_json({"records": records, "targets": targets})
    else:
        print_text("\n\n".join(texts))
    return 0


def _record_facts(path: str, reading: Reading, args: argparse.Namespace) -> dict[str, Any]:
    record = reading.record
    return {
        "path": path,
        "format": reading.format,
        "event": record.event,
        "station": record.station,
        "channel": record.channel,
        "file_units": reading.units or args.units or "counts",
        "samples": record.acc.size,
        "dt_s": record.dt,
        "duration_s": record.duration,
        "pga_m_s2": pga(record),
        "pgv_m_s": pgv(record),
        "pgd_m": pgd(record),
        "notes": list(reading.notes),
    }


def _record_text(facts: dict[str, Any]) -> str:
    rows = {
        **{key: facts[key] for key in ("event", "station", "channel")},
        "file units": facts["file_units"],
        "samples": "{samples} at {dt_s:.10g} s, lasting {duration_s:g} s".format(**facts),
        "PGA": f"{facts['pga_m_s2'] / G:.4g} g ({facts['pga_m_s2']:.4g} m/s2)",
        "PGV": f"{facts['pgv_m_s']:.4g} m/s",
        "PGD": f"{facts['pgd_m']:.4g} m",
    }
    return _text("record", facts, rows)


def _target_facts(path: str, reading: TargetReading, args: argparse.Namespace) -> dict[str, Any]:
    target = reading.target
    return {
        "path": path,
        "format": reading.format,
        "name": target.name,
        "file_units": reading.units or args.target_units,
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


def _text(kind: str, facts: dict[str, Any], rows: dict[str, str]) -> str:
    shown = [*rows.items(), *(("note", note) for note in facts["notes"])]
    lines = [f"  {name:<11}{text}" for name, text in shown if text]
    return "\n".join([f"{facts['path']}: {kind}, format {facts['format']}", *lines])
