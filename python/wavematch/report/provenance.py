"""What is needed to repeat a result: its inputs, their hashes, the options and the version."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._version import __version__
from ..record import Record
from ..target import Target, dampings_of
from ..validation import Array

_LONGEST_LIST = 12
SAMPLES_NOTE = (
    "These hashes are of numbers in SI units, as little-endian 64-bit floats: a record's "
    "acceleration, and a target's periods followed by its ordinates."
)


class Input(NamedTuple):
    """One input, as the page lists it."""

    name: str
    detail: str
    sha256: str


class Provenance(NamedTuple):
    """The page's last section."""

    facts: list[tuple[str, str]]
    inputs: list[Input]
    note: str


def sha256_of(*arrays: Array) -> str:
    """Return the hash of the arrays' values, one array after another."""
    return hashlib.sha256(b"".join(a.astype("<f8").tobytes() for a in arrays)).hexdigest()


def record_input(record: Record, name: str) -> Input:
    """Identify a record by its samples."""
    return Input(name, f"{record.acc.size:,} samples at {record.dt:g} s", sha256_of(record.acc))


def target_input(target: Target) -> Input:
    """Identify a target by its table."""
    detail = f"{target.periods.size:,} periods, interpolation {target.interpolation}"
    return Input(f"Target {target.name}".strip(), detail, sha256_of(target.periods, target.psa))


def target_words(target: Target) -> str:
    """Return the target's name and dampings."""
    dampings = ", ".join(f"{100 * damping:g}%" for damping in dampings_of(target))
    return f"{target.name or 'an unnamed table'}, at {dampings} damping"


def option_words(options: Mapping[str, Any]) -> str:
    """Return options as keyword arguments. A long list is given by its size and its hash."""
    return ", ".join(f"{name}={_value(value)}" for name, value in options.items())


def _value(value: Any) -> str:
    if isinstance(value, list | tuple) and np.size(value) > _LONGEST_LIST:
        return f"({np.size(value):,} values, SHA-256 {sha256_of(np.array(value))[:16]}…)"
    return repr(value)


def provenance(facts: Iterable[tuple[str, str]], inputs: Iterable[Input], note: str) -> Provenance:
    """Return the section, with the version first and no input twice."""
    return Provenance(
        [("Version", f"wavematch {__version__}"), *facts], list(dict.fromkeys(inputs)), note
    )
