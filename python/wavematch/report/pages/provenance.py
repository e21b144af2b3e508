"""What is needed to repeat a result: its inputs, their hashes, the options and the version."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...formats.files import PathLike, read_bytes, sha256, stored_path
from ...record import Record
from ...target import Target, dampings_of
from ...validation import Array

_LONGEST_LIST = 12


class Hashed(NamedTuple):
    """A file, or numbers that came from no file, as the page lists it."""

    name: str
    detail: str
    sha256: str


@dataclass(kw_only=True)
class Provenance:
    """The page's last section. `seeds` stand in for `inputs` where those are not known."""

    facts: list[tuple[str, str]]
    inputs: list[Hashed] = field(default_factory=list)
    seeds: list[Hashed] = field(default_factory=list)
    targets: list[Hashed]
    outputs: list[Hashed] = field(default_factory=list)


def _sha256(*arrays: Array) -> str:
    return sha256(b"".join(a.astype("<f8").tobytes() for a in arrays))


def of_record(record: Record, name: str) -> Hashed:
    """Identify a record by its samples."""
    return Hashed(name, f"{record.acc.size:,} samples at {record.dt:g} s", _sha256(record.acc))


def of_targets(*targets: Target | None) -> list[Hashed]:
    """Identify targets by their tables."""
    return [
        Hashed(
            f"Target: {target_words(target)}",
            f"{target.periods.size:,} periods, {target.interpolation} interpolation",
            _sha256(target.periods, target.psa),
        )
        for target in targets
        if target is not None
    ]


def of_inputs(inputs: Sequence[Record | PathLike]) -> list[Hashed]:
    """Identify the records and the files that a caller names."""
    return [
        of_record(given, given.name or f"Record {number}")
        if isinstance(given, Record)
        else Hashed(stored_path(given), "", sha256(read_bytes(given)))
        for number, given in enumerate(inputs, start=1)
    ]


def files_in(summary: object) -> Iterator[Hashed]:
    """Yield every input file that a JSON summary names, at any depth."""
    if isinstance(summary, Mapping):
        if "path" in summary and "sha256" in summary:
            reading = option_words(summary.get("reading") or {})
            yield Hashed(str(summary["path"]), reading, summary["sha256"])
            if "response_sha256" in summary:
                yield Hashed(summary["reading"]["response"], "", summary["response_sha256"])
        summary = list(summary.values())
    if isinstance(summary, list | tuple):
        for part in summary:
            yield from files_in(part)


def damping_words(target: Target) -> str:
    """Return the target's dampings, in percent."""
    return ", ".join(f"{100 * damping:g}%" for damping in dampings_of(target))


def target_words(target: Target) -> str:
    """Return the target's name and dampings."""
    return f"{target.name or 'an unnamed table'}, at {damping_words(target)} damping"


def option_words(options: Mapping[str, Any]) -> str:
    """Return options as keyword arguments. A long list is given by its size and its hash."""
    return ", ".join(f"{name}={_value(value)}" for name, value in options.items())


def _value(value: Any) -> str:
    if isinstance(value, list | tuple) and np.size(value) > _LONGEST_LIST:
        return f"({np.size(value):,} values, SHA-256 {_sha256(np.array(value))[:16]}…)"
    return repr(value)
